// Finds rows that sum or average the others. An honest row may do so by chance, so each match is weighed by how
// likely that chance is.
import { isDate } from "../csv/cells.ts";
import { judgeSum } from "../../probabilities.ts";

/** A table of numbers, in which NaN stands for a cell that holds none. */
export interface Grid {
  readonly columns: readonly Float64Array[];
  readonly probabilities: Float64Array | undefined;
  label(row: number): string;
  /** Every number that a cell could be, whichever its decimal mark. */
  readings(row: number, column: number): readonly number[];
}

interface Summary {
  readonly row: number;
  readonly of: "sum" | "mean";
  /** Otherwise the row may be an outcome, and stays. */
  readonly certain: boolean;
}

export const SUMMARY_LABEL = /^((grand |sub-?)?totals?|sum|mean|average|avg)[:.]?$/i;

/** A sum and a mean may follow one another, above the outcomes or below them. */
const BLOCKS = [
  [0, 3],
  [0, 2],
  [2, 0],
  [1, 1],
  [0, 1],
  [1, 0],
];
/** The chance of a coincidence below which a row is left out: whatever its label, and if its label is unlike the rest. */
const [CERTAIN, CERTAIN_IF_ODD] = [1e-6, 1e-2];
/** Below this chance, a row that stays gets a warning. */
const SUSPECT = 1e-4;
/** What a column that does not match multiplies the chance by. A row of totals often has one, such as a flag. */
const MISMATCH = 30;
/** A match that is likelier than this says nothing, however many columns have one. */
const COMMONPLACE = 0.2;

/** The place value of a number's last digit that is not 0. */
function lastPlace(value: number): number {
  if (value === 0) return Infinity;
  const [digits, exponent] = Math.abs(value).toExponential().split("e");
  return 10 ** (Number(exponent) - Math.max(0, digits.length - 2));
}

interface Match {
  readonly of: Summary["of"];
  readonly chance: number;
}

/** How a cell sums up a column's other values. "silent" is for a column that cannot show it either way. */
function match(readings: readonly number[], values: Float64Array): Match | "differs" | "silent" {
  let [sum, least, most] = [0, Infinity, -Infinity];
  for (const value of values) {
    sum += value;
    if (value < least) least = value;
    if (value > most) most = value;
  }
  if (readings.length === 0 || !Number.isFinite(sum)) return "silent";
  const [count, mean, largest] = [values.length, sum / values.length, Math.max(-least, most)];
  if (least === most) return readings.some((cell) => cell === least) ? "silent" : constantSum(readings, sum);
  for (const cell of readings) {
    const rounding = Math.min(1, lastPlace(cell)) / 2 + 1e-12 * count * largest;
    if (Math.min(Math.abs(cell - sum), Math.abs(cell - mean)) > rounding + Math.sqrt(count) / 2) continue;
    const step = Math.min(...Array.from(values.subarray(0, 20), lastPlace));
    // The values may have been rounded for display after they were summed.
    const slack = rounding + (step < 1 ? (step * Math.sqrt(count)) / 2 : 0);
    if (Math.abs(cell - sum) <= slack && Math.abs(sum) > largest) {
      const width = Math.max(2 * slack, Math.min(step, largest));
      return { of: "sum", chance: count < 3 ? 1 : (width / Math.abs(sum)) * (largest / sum) ** 2 };
    }
    const isMean = Math.abs(cell - mean) <= rounding;
    if (!isMean && Math.abs(cell - sum) > slack) continue;
    // A base case lies halfway between its variations by design.
    const designed = count < 4 || (isMean && Math.abs(mean - (least + most) / 2) <= 1e-9 * largest);
    const width = Math.max(2 * (isMean ? rounding : slack), Math.min(step, lastPlace(cell), largest));
    const near = values.reduce((share, value) => share + Number(Math.abs(value - cell) <= width / 2) / count, 0);
    return { of: isMean ? "mean" : "sum", chance: designed ? 1 : Math.max(near, (2 * width) / (most - least)) };
  }
  return "differs";
}

/** A multiple of a constant is as likely a peak as a sum. */
function constantSum(readings: readonly number[], sum: number): Match | "differs" {
  return readings.some((cell) => Math.abs(cell - sum) <= 1e-9 * Math.abs(sum)) ? { of: "sum", chance: 1 } : "differs";
}

const shape = (label: string): string => (isDate(label) ? "date" : label.replace(/\d+/g, "0"));

function judge(grid: Grid, row: number, [from, to]: readonly [number, number]): Summary | undefined {
  if (grid.probabilities && !Number.isNaN(grid.probabilities[row])) {
    const others = grid.probabilities.subarray(from, to).reduce((sum, probability) => sum + probability, 0);
    if (judgeSum(others) === "refuse" || judgeSum(others + grid.probabilities[row]) !== "refuse") return undefined;
  }
  const matches: Match[] = [];
  const seen = new Set<number>();
  let [differing, logChance] = [0, 0];
  for (const [c, values] of grid.columns.entries()) {
    const found = match(grid.readings(row, c), values.subarray(from, to));
    if (found === "silent") continue;
    if (found === "differs") {
      if (++differing > 2 + grid.columns.length / 2) return undefined;
      continue;
    }
    matches.push(found);
    // Copies of a column are one piece of evidence.
    if (found.chance < COMMONPLACE && !seen.has(values[row])) logChance += Math.log(found.chance);
    seen.add(values[row]);
  }
  if (matches.length === 0) return undefined;
  const chance = Math.exp(logChance + differing * Math.log(MISMATCH));
  const { of } = matches.reduce((best, some) => (some.chance < best.chance ? some : best));
  const [label, count] = [grid.label(row), to - from];
  const shapes = new Set(Array.from({ length: Math.min(count, 50) }, (_, n) => shape(grid.label(from + n))));
  const odd = count >= 5 && shapes.size === 1 && !shapes.has(shape(label));
  const says = SUMMARY_LABEL.test(label) && matches.length >= differing && (of === "sum" || count >= 5);
  // A gap in a history is often filled with the mean.
  const filledIn = of === "mean" && isDate(label);
  const certain = says || (!filledIn && chance < (odd ? CERTAIN_IF_ODD : CERTAIN));
  return certain || chance < SUSPECT ? { row, of, certain } : undefined;
}

/** The rows at either end of a table that sum up the rest, or may. */
export function summaryRows(grid: Grid): Summary[] {
  const count = grid.columns[0]?.length ?? 0;
  const suspects: Summary[] = [];
  for (const [top, bottom] of BLOCKS) {
    if (count - top - bottom < 2) continue;
    const found: Summary[] = [];
    for (let n = 0; n < top + bottom && found.length === n; n++) {
      const summary = judge(grid, n < top ? n : count - 1 - (n - top), [top, count - bottom]);
      if (summary) found.push(summary);
    }
    if (found.length < top + bottom) continue;
    if (found.every(({ certain }) => certain)) return found.sort((a, b) => a.row - b.row);
    if (found.length === 1) suspects.push(found[0]);
  }
  return suspects;
}
