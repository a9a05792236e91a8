// The scenarios that were chosen, and the decision that they lead to.
import type { Reader } from "../../assess/trials.ts";
import { groupBy } from "../../math/groups.ts";
import { total } from "../../math/statistics.ts";
import type { Outcomes } from "../../model/outcomes.ts";
import type { Decision } from "../../model/results.ts";
import { traitsOf } from "../../problems/open.ts";
import type { Ref } from "../../task/ref.ts";
import { figure, list, percent, prose, several } from "./layout.ts";

const MOST_VALUES = 20;
const MOST_FAMILIES = 4;

const rounded = (days: number): number => (days >= 10 ? Math.round(days) : Number(days.toPrecision(2)));

/** The heaviest come first, so that a list that is cut keeps what matters. */
export async function scenarioLines(reader: Reader, { ids, probabilities, source }: Outcomes): Promise<string[]> {
  const history = source && (await reader.load(source.outcomes));
  const days = history?.periods?.days;
  const items = [...ids.keys()]
    .sort((a, b) => probabilities[b] - probabilities[a])
    .map((s) => {
      const span = days === undefined ? "" : `, ${several(rounded(days * probabilities[s]), "day")}`;
      return `${ids[s]} (${percent(probabilities[s])}${span})`;
    });
  return list("Scenarios", `${figure(ids.length)}${history ? ` of ${figure(history.ids.length)}` : ""}:`, items, 4);
}

interface Value {
  readonly name: string;
  readonly value: number;
}

/** `flow[a,b]`, `flow(a)#3`, `flow_a` and `flow12` are all of the family `flow`. */
function familyOf({ name }: Value): string {
  return (/^(.+?)[[(]/.exec(name) ?? /^(.+?)[_.-]?\d/.exec(name) ?? /^(.+)_/.exec(name))?.[1] ?? name;
}

const written = ({ name, value }: Value): string => `${name} = ${figure(value, 4)}`;
const isSet = ({ value }: Value): boolean => value !== 0;

function summary(members: readonly Value[]): string {
  const set = members.filter(isSet);
  const share = `${figure(set.length)} of ${figure(members.length)}`;
  if (set.length === 0) return `all ${figure(members.length)} are 0`;
  if (set.every(({ value }) => value === set[0].value)) return `${share} at ${figure(set[0].value, 4)}`;
  const largest = set.reduce((most, next) => (Math.abs(next.value) > Math.abs(most.value) ? next : most));
  const sum = total(Float64Array.from(set, ({ value }) => value));
  return `${share} not 0, total ${figure(sum, 4)}, largest ${written(largest)}`;
}

/** Each family of bracketed names is named once, and its members go by their indices. */
function namedLines(set: readonly Value[], zeros: number): string[] {
  const parts = set.map(({ name, value }) => {
    const [, family = "", index = name] = /^([^[(]+)[[(](.+)[\])](?:#\d+)?$/.exec(name) ?? [];
    return { family, text: written({ name: index, value }) };
  });
  const families = groupBy(parts, ({ family }) => family);
  const groups =
    families.length > MOST_FAMILIES ? [set.map((each) => ({ family: "", text: written(each) }))] : families;
  return groups.flatMap((members, n) => {
    const [{ family }] = members;
    const items = members.map(({ text }) => text);
    if (n === groups.length - 1 && zeros > 0) items[items.length - 1] += `; ${several(zeros, "other value")} at 0`;
    return list(n === 0 ? "Decision" : "", family && `${family}:`, items, MOST_VALUES);
  });
}

function valueLines(all: readonly Value[]): string[] {
  const set = all.filter(isSet);
  if (all.length === 0) return [];
  if (all.length <= 6) return list("Decision", "", all.map(written));
  if (set.length === 0) return prose("Decision", summary(all));
  if (set.length <= MOST_VALUES) return namedLines(set, all.length - set.length);
  const families = groupBy(all, familyOf).sort((a, b) => b.length - a.length);
  if (families.length > all.length / 2) return prose("Decision", summary(all));
  const rest = families.length > MOST_FAMILIES ? families.splice(MOST_FAMILIES - 1).flat() : [];
  return prose(
    "Decision",
    ...families.map((family) =>
      family.length > 1 ? `${familyOf(family[0])}: ${summary(family)}` : written(family[0]),
    ),
    ...(rest.length > 0 ? [`the others: ${summary(rest)}`] : []),
  );
}

export async function decisionLines(reader: Reader, ref: Ref<Decision>): Promise<string[]> {
  const { problem, variables, values } = await reader.load(ref);
  const { shifts, chronological } = traitsOf(await reader.load(problem));
  if (shifts) {
    const earlier = values.filter((shift) => shift < 0).length;
    const later = values.filter((shift) => shift > 0).length;
    const moved = `${figure(earlier + later)} of ${several(values.length, shifts.item)}`;
    return prose("Decision", `Move ${moved}: ${figure(earlier)} earlier and ${figure(later)} later`);
  }
  // A solver leaves rounding errors where it means 0.
  const noise = 1e-12 * values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  return valueLines(
    variables.map((name, v) => ({
      name: chronological?.captions?.[name]?.name ?? name,
      value: Math.abs(values[v]) <= noise ? 0 : values[v],
    })),
  );
}
