// What each decision builds.
import { writeCsv } from "../../../formats/tables/write.ts";
import { groupBy } from "../../../math/groups.ts";
import { bars, largest, sizeOf, type Group, type Line } from "../bars.ts";
import { download, folded, html, section, type Content } from "../markup.ts";
import { familyName, indexOf } from "../names.ts";
import { precise, whole } from "../words.ts";
import { captionOf, NOISE, shownName, type Horizon } from "./plans.ts";

/** A longer list shows the largest few of each group, and folds the whole of it away. */
const MOST_LISTED = 30;
const MOST_FOLDED = 500;
const MOST_UNBUILT = 12;

/** Its name is the model's own. */
export interface Capacity extends Line {
  /** For each unit of it. */
  readonly cost: number;
}

export function capacitiesOf({ problem, plans }: Horizon): Capacity[] {
  const { names, cost } = problem.linear.model.columns;
  return names.flatMap((name, j) =>
    plans[0].values.has(name)
      ? [{ name, cost: cost[j], values: plans.map(({ values }) => values.get(name) ?? 0) }]
      : [],
  );
}

/** Units differ, so a value is noise only if its cost is negligible as well as its size. */
function cleaned(all: readonly Capacity[], objective: number): Capacity[] {
  const scale = Math.max(1, largest(all));
  const isNoise = (value: number, cost: number): boolean =>
    !Number.isInteger(value) &&
    Math.abs(value) <= NOISE * (cost === 0 ? 1 : 10 * scale) &&
    Math.abs(value * cost) <= NOISE * Math.abs(objective);
  return all.map((line) => ({ ...line, values: line.values.map((value) => (isNoise(value, line.cost) ? 0 : value)) }));
}

/** By unit where that is known, and otherwise by family. Names with no index have no family to speak of. */
function grouped({ problem }: Horizon, lines: readonly Line[]): Group[] {
  const titleOf = ({ name }: Line): string => {
    const unit = captionOf(problem, name)?.unit;
    if (unit) return `In ${unit}`;
    return familyName(name) === indexOf(name) ? "" : familyName(name);
  };
  return groupBy(lines, titleOf)
    .map((members) => ({
      title: titleOf(members[0]) || undefined,
      lines: members.map(({ name, values }) => ({ name: captionOf(problem, name)?.name ?? indexOf(name), values })),
      format: precise,
    }))
    .sort((a, b) => Number(a.title !== undefined) - Number(b.title !== undefined));
}

function largestOf(groups: readonly Group[], most: number): Group[] {
  const each = Math.max(1, Math.floor(most / groups.length));
  return groups
    .slice(0, most)
    .map((group) => ({ ...group, lines: group.lines.toSorted((a, b) => sizeOf(b) - sizeOf(a)).slice(0, each) }));
}

export function capacities(horizon: Horizon): Content {
  const { problem, plans } = horizon;
  const exact = capacitiesOf(horizon);
  if (exact.length === 0) return undefined;
  const all = cleaned(exact, plans[0].objective);
  const heads = ["Capacity", ...plans.map(({ head }) => head)];
  const rows = exact.map(({ name, values }) => [
    name,
    shownName(problem, name),
    captionOf(problem, name)?.unit ?? "",
    ...values,
  ]);
  const csv = download(
    "CSV",
    "decision.csv",
    "text/csv",
    writeCsv(["Variable", "Name", "Unit", ...heads.slice(1)], rows),
  );
  const units = problem.captions ? "" : ", in the model’s own units";
  const intro = html`<p>These are fixed once, for the whole horizon.</p>`;
  if (all.length <= MOST_LISTED)
    return section(
      "Capacities",
      intro,
      bars("decision", [`Each capacity${units}. `, csv], heads, grouped(horizon, all)),
    );

  const built = all.filter((line) => sizeOf(line) > 0);
  const unbuilt = all.filter((line) => sizeOf(line) === 0).map(({ name }) => shownName(problem, name));
  const groups = grouped(horizon, built);
  const isCut = built.length > MOST_LISTED;
  const caption = `${isCut ? "The largest in each group, of the" : "The"} ${whole(built.length)} that are built${units}. `;
  return section(
    "Capacities",
    intro,
    bars("decision", [caption, csv], heads, isCut ? largestOf(groups, MOST_LISTED) : groups),
    unbuilt.length > 0 &&
      html`<p>
        Not built: ${unbuilt.length > MOST_UNBUILT ? `${whole(unbuilt.length)} others` : unbuilt.join(", ")}.
      </p>`,
    all.length <= MOST_FOLDED &&
      folded(
        `All ${whole(all.length)} capacities`,
        bars("capacities", "In the model’s order.", heads, grouped(horizon, all)),
      ),
  );
}
