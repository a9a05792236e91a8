import type { LinearProgram } from "./program.ts";

/** The share of the rows that must go to pay for reading and checking a program twice. */
const WORTHWHILE = 0.25;
/** Bounds that cross by this share of their size differ only by rounding. */
const ROUNDING = 1e-9;

/** How many entries each row has. An entry of 0 counts, since the next program may have another number there. */
export function rowLengths({ rows, matrix }: LinearProgram): Int32Array {
  const lengths = new Int32Array(rows.lower.length);
  for (let e = 0; e < matrix.rows.length; e++) lengths[matrix.rows[e]]++;
  return lengths;
}

/**
 * Turns the rows with one entry into bounds on their columns, and drops the empty rows, in LPs that differ only in their
 * numbers. Once the first stage is fixed, every limit such as `output <= capacity` is such a row. See Andersen and
 * Andersen, "Presolving in linear programming" (1995). Answers must be checked on the whole program.
 */
export class Singletons {
  readonly #reduced: LinearProgram;
  /** Where the reduced program's rows and entries are in the whole. */
  readonly #keptRows: Int32Array;
  readonly #keptEntries: Int32Array;
  /** The entries that are alone in their rows, and their columns. */
  readonly #entries: Int32Array;
  readonly #columns: Int32Array;
  /** For each column, the entry whose row gave its bound, or -1 if the bound is its own. */
  readonly #lowerFrom: Int32Array;
  readonly #upperFrom: Int32Array;
  readonly #duals: Float64Array;

  static areMany(program: LinearProgram): boolean {
    const lengths = rowLengths(program);
    return lengths.filter((length) => length <= 1).length > WORTHWHILE * lengths.length;
  }

  constructor(program: LinearProgram) {
    const { starts, rows } = program.matrix;
    const n = starts.length - 1;
    const lengths = rowLengths(program);
    const placeOf = new Int32Array(lengths.length);
    const keptRows: number[] = [];
    for (let i = 0; i < lengths.length; i++) if (lengths[i] > 1) placeOf[i] = keptRows.push(i) - 1;
    const [kept, entries, columns]: number[][] = [[], [], []];
    const keptStarts = new Int32Array(n + 1);
    for (let j = 0; j < n; j++) {
      for (let e = starts[j]; e < starts[j + 1]; e++) {
        if (lengths[rows[e]] > 1) kept.push(e);
        else columns[entries.push(e) - 1] = j;
      }
      keptStarts[j + 1] = kept.length;
    }
    this.#keptRows = Int32Array.from(keptRows);
    this.#keptEntries = Int32Array.from(kept);
    this.#entries = Int32Array.from(entries);
    this.#columns = Int32Array.from(columns);
    this.#lowerFrom = new Int32Array(n);
    this.#upperFrom = new Int32Array(n);
    this.#duals = new Float64Array(lengths.length);
    this.#reduced = {
      ...program,
      columns: { ...program.columns, lower: new Float64Array(n), upper: new Float64Array(n) },
      rows: { lower: new Float64Array(keptRows.length), upper: new Float64Array(keptRows.length) },
      matrix: {
        starts: keptStarts,
        rows: this.#keptEntries.map((e) => placeOf[rows[e]]),
        values: new Float64Array(kept.length),
      },
    };
  }

  /** The program without those rows, or nothing if its bounds cross. Each call overwrites the last one's arrays. */
  reduce(whole: LinearProgram): LinearProgram | undefined {
    if (!this.#readBounds(whole)) return undefined;
    const { columns, rows, matrix } = this.#reduced;
    const [keptRows, keptEntries] = [this.#keptRows, this.#keptEntries];
    for (let i = 0; i < keptRows.length; i++) {
      rows.lower[i] = whole.rows.lower[keptRows[i]];
      rows.upper[i] = whole.rows.upper[keptRows[i]];
    }
    for (let e = 0; e < keptEntries.length; e++) matrix.values[e] = whole.matrix.values[keptEntries[e]];
    return { ...whole, columns: { ...whole.columns, lower: columns.lower, upper: columns.upper }, rows, matrix };
  }

  /** Takes the tightest bounds on each column, and says whether they leave it a value. */
  #readBounds({ columns, rows, matrix }: LinearProgram): boolean {
    const { lower, upper } = this.#reduced.columns;
    const [lowerFrom, upperFrom] = [this.#lowerFrom.fill(-1), this.#upperFrom.fill(-1)];
    lower.set(columns.lower);
    upper.set(columns.upper);
    const { lower: rowLower, upper: rowUpper } = rows;
    const { rows: rowOf, values } = matrix;
    const entries = this.#entries;
    const columnOf = this.#columns;
    for (let k = 0; k < entries.length; k++) {
      const e = entries[k];
      const j = columnOf[k];
      const value = values[e];
      if (value === 0) continue;
      const i = rowOf[e];
      const low = (value > 0 ? rowLower[i] : rowUpper[i]) / value;
      const high = (value > 0 ? rowUpper[i] : rowLower[i]) / value;
      if (low > lower[j]) {
        lower[j] = low;
        lowerFrom[j] = e;
      }
      if (high < upper[j]) {
        upper[j] = high;
        upperFrom[j] = e;
      }
    }
    for (let j = 0; j < lower.length; j++) {
      if (lower[j] <= upper[j]) continue;
      if (!(lower[j] - upper[j] < ROUNDING * (1 + Math.abs(lower[j])))) return false;
      lower[j] = upper[j] = upperFrom[j] < 0 ? upper[j] : lower[j];
    }
    return true;
  }

  /** The duals of all rows, from those of the last reduced program. A bound's row takes its column's reduced cost. */
  duals(whole: LinearProgram, ofKept: Float64Array): Float64Array {
    const { starts, rows, values } = this.#reduced.matrix;
    const { cost } = whole.columns;
    const duals = this.#duals.fill(0);
    for (let i = 0; i < ofKept.length; i++) duals[this.#keptRows[i]] = ofKept[i];
    for (let j = 0; j < cost.length; j++) {
      let reduced = cost[j];
      for (let e = starts[j]; e < starts[j + 1]; e++) reduced -= ofKept[rows[e]] * values[e];
      const from = reduced > 0 ? this.#lowerFrom[j] : this.#upperFrom[j];
      if (from >= 0) duals[whole.matrix.rows[from]] = reduced / whole.matrix.values[from];
    }
    return duals;
  }
}
