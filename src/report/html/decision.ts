// The set's decision beside the best known: by variable, or in summary when there are too many to read.
import { writeCsv } from "../../formats/tables/write.ts";
import { groupBy } from "../../math/groups.ts";
import { total } from "../../math/statistics.ts";
import { familyOf } from "../../model/linear/families.ts";
import { bars, largest, sizeOf, type Group, type Line } from "./bars.ts";
import { download, html, section, table, type Content, type Markup } from "./markup.ts";
import { familyName, indexOf, readable } from "./names.ts";
import type { ShownStudy } from "./shown.ts";
import { capitalised, count, formatLike, whole } from "./words.ts";

const MOST_LISTED = 40;
const MOST_FAMILIES = 15;
const MOST_SINGLED_OUT = 12;

const apart = ({ values }: Line): number => Math.abs(values[0] - values[values.length - 1]);

/** Those that differ by over 1%, and by enough to show beside the largest of their family. */
function differing(lines: readonly Line[]): Line[] {
  return groupBy(lines, ({ name }) => familyOf(name)).flatMap((members) => {
    const visible = 1e-4 * largest(members) + 1e-9;
    return members.filter((line) => apart(line) > Math.max(0.01 * sizeOf(line), visible));
  });
}

function byFamily(lines: readonly Line[]): Group[] {
  const families = groupBy(lines, ({ name }) => familyOf(name));
  const named = (members: readonly Line[], nameOf: (name: string) => string): Line[] => {
    const short = members.map((line) => ({ ...line, name: nameOf(line.name) }));
    return new Set(short.map(({ name }) => name)).size === short.length ? short : [...members];
  };
  const alone = families.filter((members) => members.length === 1).flat();
  const grouped = families.filter((members) => members.length > 1);
  return [
    ...(alone.length > 0 ? [{ lines: named(alone, readable) }] : []),
    ...grouped.map((members) => ({ title: familyName(members[0].name), lines: named(members, indexOf) })),
  ];
}

/** How many items move by each number of steps. */
function movesOf(lines: readonly Line[], minutes: number): Line[] {
  return [...new Set(lines.flatMap(({ values }) => values.map(Math.round)))]
    .filter((shift) => shift !== 0)
    .sort((a, b) => a - b)
    .map((shift) => ({
      name: `${minutes * Math.abs(shift)} minutes ${shift < 0 ? "earlier" : "later"}`,
      values: lines[0].values.map((_, d) => lines.filter(({ values }) => Math.round(values[d]) === shift).length),
    }));
}

function summary(lines: readonly Line[], heads: readonly string[], csv: Markup): Content {
  const all = groupBy(lines, ({ name }) => familyOf(name)).sort((a, b) => b.length - a.length);
  const families = all.slice(0, MOST_FAMILIES).map((members) => ({ name: familyName(members[0].name), members }));
  if (all.length > MOST_FAMILIES) families.push({ name: "All others", members: all.slice(MOST_FAMILIES).flat() });
  const unlike = differing(lines);
  const singled = (
    unlike.length > 0 ? unlike.sort((a, b) => apart(b) - apart(a)) : lines.toSorted((a, b) => sizeOf(b) - sizeOf(a))
  ).slice(0, MOST_SINGLED_OUT);
  const sum = (value: number): string =>
    (Number.isInteger(value) && Math.abs(value) < 1e7 ? whole : formatLike(value, 4))(value);
  type Family = (typeof families)[number];
  return [
    table("families", "The variables by family: those whose names differ only in their indices.", families, [
      { name: "Family", value: ({ name }) => name },
      { name: "Variables", value: ({ members }) => members.length, format: whole },
      ...heads.map((head, d) => ({
        name: `${head}, total`,
        value: ({ members }: Family) => total(Float64Array.from(members, ({ values }) => values[d])),
        format: sum,
      })),
      {
        name: "Differing",
        value: ({ members }) => (heads.length > 1 ? differing(members).length : null),
        format: whole,
      },
    ]),
    bars(
      "decision",
      [`The variables that ${unlike.length > 0 ? "differ most" : "are largest"}. The file has them all. `, csv],
      ["Variable", ...heads],
      byFamily(singled),
    ),
  ];
}

export function decision({ decisions, data, traits: { shifts }, chosen }: ShownStudy): Content {
  // A table of costs has decisions in name only.
  if (data.variables.length === 0 || decisions[0].variables.length === 0) return undefined;
  const lookups = decisions.map(({ variables, values }) => new Map(variables.map((name, v) => [name, values[v]])));
  const lines = decisions[0].variables.map((name) => ({ name, values: lookups.map((each) => each.get(name) ?? 0) }));
  const heads = [chosen ? "This set" : "Value", "Best known"].slice(0, decisions.length);
  const rows = lines.map(({ name, values }) => [name, ...values]);
  const csv = download("CSV", "decision.csv", "text/csv", writeCsv(["Variable", ...heads], rows));
  const noun = shifts?.item ?? "variable";
  const unlike = differing(lines).length;
  const comparison =
    decisions.length > 1 &&
    (unlike === 0
      ? "Every value is within 1% of that in the best known decision."
      : `It differs ${shifts ? "" : "by more than 1% "}from the best known decision in ${whole(unlike)} of ${count(lines.length, noun)}.`);
  if (shifts) {
    const moved = lines.filter(({ values }) => Math.round(values[0]) !== 0).length;
    const moves = movesOf(lines, shifts.minutes);
    return section(
      "The decision",
      html`<p>
        The schedule moves ${whole(moved)} of ${count(lines.length, noun)} before the future is known, and leaves the
        rest as they are. ${comparison}
      </p>`,
      moves.length > 0 &&
        bars(
          "decision",
          [`How many ${noun}s move. The file has each ${noun}’s shift, in steps of ${shifts.minutes} minutes. `, csv],
          [`${capitalised(noun)}s moved`, ...heads],
          [{ lines: moves }],
        ),
    );
  }
  return section(
    "The decision",
    html`<p>This is what has to be fixed before the future is known. ${comparison}</p>`,
    lines.length > MOST_LISTED
      ? summary(lines, heads, csv)
      : bars("decision", ["Each variable, in the model’s own units. ", csv], ["Variable", ...heads], byFamily(lines)),
  );
}
