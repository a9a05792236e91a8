// Gives columns their steps and families, and rows their families, from the names in a model.
import { columnLabels } from "./axes.ts";
import { noMembers, type Grouping, type Indexed, type Matrix } from "./indexed.ts";
import { Spelling, type Shape } from "./names.ts";
import { TimeFinder } from "./time-index.ts";

/** Without what linopy puts round a period and its timestamp, and PuLP round a timestamp. */
const tidied = (name: string): string => name.replace(/(?<=[(,])\(\*\)|Timestamp\('\*'\)/, "*");

/** One family for each value of the indices that are not at a shape's `slots`. */
function grouping(
  names: readonly string[],
  spelling: Spelling,
  timed: ReadonlyMap<Shape, readonly number[]>,
): Grouping {
  const families: string[] = [];
  const family = noMembers(names.length);
  for (const [{ members, values }, slots] of timed) {
    const others = values.filter((_, slot) => !slots.includes(slot));
    const known = new Map<string, number>();
    for (const [n, position] of members.entries()) {
      const key = others.map((index) => index[n]).join();
      if (!known.has(key)) known.set(key, families.push(tidied(spelling.marked(names[position], slots, "*"))) - 1);
      family[position] = known.get(key) ?? -1;
    }
  }
  return { names: families, family };
}

/** The position of the index in a shape of rows that has the labels of the rows' columns, or is next to them. */
function rowSlot({ byRow }: Matrix, shape: Shape, labels: Float64Array, taken: readonly number[]): number {
  const { starts, ends, columns } = byRow;
  const exact = shape.values.map(() => 0);
  const near = shape.values.map(() => 0);
  let timed = 0;
  for (const [n, i] of shape.members.entries()) {
    let [low, high] = [Infinity, -Infinity];
    for (let e = starts[i]; e < ends[i]; e++) {
      if (labels[columns[e]] < low) low = labels[columns[e]];
      if (labels[columns[e]] > high) high = labels[columns[e]];
    }
    if (low > high) continue;
    timed++;
    for (let slot = 0; slot < exact.length; slot++) {
      const label = shape.values[slot][n];
      if (label === low || label === high) exact[slot]++;
      if (label >= low - 1 && label <= high + 1) near[slot]++;
    }
  }
  const scores = exact.map((count, slot) =>
    taken.includes(slot) || near[slot] < 0.9 * timed ? 0 : count + near[slot],
  );
  const best = Math.max(...scores);
  return best > 0 ? scores.indexOf(best) : -1;
}

function rowGrouping(matrix: Matrix, spelling: Spelling, labels: readonly Float64Array[]): Grouping {
  const { names } = matrix.model.rows;
  const timed = new Map<Shape, number[]>();
  for (const shape of spelling.shapes(names)) {
    const slots: number[] = [];
    for (const level of labels.toReversed()) slots.push(rowSlot(matrix, shape, level, slots));
    if (slots[0] >= 0) timed.set(shape, slots);
  }
  return grouping(names, spelling, timed);
}

/** `decided` flags the columns that have no step, whatever their names say. */
export function indexByNames(matrix: Matrix, time: string | undefined, decided: Uint8Array | undefined): Indexed {
  const { names } = matrix.model.columns;
  const spelling = new Spelling(names);
  const { axes, periods } = new TimeFinder(matrix, spelling, spelling.shapes(names, decided)).find(time);
  const levels = axes.map((axis) => columnLabels(matrix, axis));
  const timed = new Map([...axes[0].keys()].map((shape) => [shape, axes.map((axis) => axis.get(shape) ?? -1)]));

  const keyOf = (j: number): number | string =>
    levels.length === 1 ? levels[0][j] : levels.map((level) => level[j]).join();
  const firsts = new Map<number | string, { column: number; shape: Shape; slots: number[] }>();
  for (const [shape, slots] of timed) {
    for (const column of shape.members)
      if (!firsts.has(keyOf(column))) firsts.set(keyOf(column), { column, shape, slots });
  }
  const steps = [...firsts.values()].sort((a, b) =>
    levels.reduce((order, level) => order || level[a.column] - level[b.column], 0),
  );
  const stepOf = new Map(steps.map(({ column }, t) => [keyOf(column), t]));
  const step = noMembers(names.length);
  for (const shape of timed.keys()) for (const j of shape.members) step[j] = stepOf.get(keyOf(j)) ?? -1;

  const inner = levels.length - 1;
  const dated = steps[0].shape.isDate[steps[0].slots[inner]];
  return {
    labels: steps.map(({ column, slots }) => spelling.label(names[column], slots)),
    times: dated ? Float64Array.from(steps, ({ column }) => levels[inner][column]) : undefined,
    breaks: [...steps.keys()].filter(
      (t) => periods && t > 0 && levels[0][steps[t].column] !== levels[0][steps[t - 1].column],
    ),
    columns: { ...grouping(names, spelling, timed), step },
    rows: rowGrouping(matrix, spelling, levels),
  };
}
