// One `Highs` object in native code. C trusts the length of every array, so those that a caller sized are checked here.
import { STATUS } from "../highs/api.ts";
import type {
  HighsApi,
  HighsInstance,
  IndexRange,
  IndexSet,
  Lines,
  Matrix,
  MipState,
  ModelData,
  OptionValue,
  Statuses,
} from "../highs/api.ts";
import { refusal } from "../highs/refusal.ts";
import type { Functions, Integers, Pointer } from "./functions.ts";
import type { Library } from "./library.ts";

// The constants of highs_c_api.h.
const ERROR = -1;
const TYPE = { bool: 0, int: 1, double: 2 } as const;
const COLUMN_WISE = 1;
const MIP_INTERRUPT = 6;
const LONGEST_TEXT = 512;

function check(what: string, status: number): void {
  if (status === ERROR) throw refusal(`${what} failed`);
}

function sized<T extends ArrayLike<number>>(values: T, length: number): T {
  if (values.length !== length) throw refusal(`${values.length} numbers were given in place of ${length}`);
  return values;
}

// HiGHS does not look for NaN, and takes an infinite cost as an order to fix the column.
function bound(value: number): number {
  if (Number.isNaN(value)) throw refusal("a bound is not a number");
  return value;
}

function finite(value: number): number {
  if (!Number.isFinite(value)) throw refusal(`a cost or coefficient is ${value}`);
  return value;
}

function each(rule: (value: number) => number, values: Float64Array, length: number): Float64Array {
  for (const value of sized(values, length)) rule(value);
  return values;
}

export class NativeHighs implements HighsApi, HighsInstance {
  readonly api: HighsApi = this;
  readonly #library: Library;
  readonly #c: Functions;
  #pointer: Pointer | null;

  constructor(library: Library) {
    this.#library = library;
    this.#c = library.functions;
    this.#pointer = this.#c.create();
    // Each thread has a scheduler of its own, sized by the first run on it. With one thread it starts no others, so
    // results repeat, callbacks stay on this thread, and there is nothing to shut down.
    this.options.set({ output_flag: false, threads: 1 });
  }

  get #highs(): Pointer {
    if (this.#pointer === null) throw new Error("the model is closed");
    return this.#pointer;
  }

  #zeros(length: number): Integers {
    return this.#library.wide ? new BigInt64Array(length) : new Int32Array(length);
  }

  #integers(values: Int32Array): Integers {
    return this.#library.wide ? BigInt64Array.from(values, BigInt) : values;
  }

  #integer(what: string, read: (into: Integers) => number): number {
    const into = this.#zeros(1);
    check(what, read(into));
    return Number(into[0]);
  }

  #double(what: string, read: (into: Float64Array) => number): number {
    const into = new Float64Array(1);
    check(what, read(into));
    return into[0];
  }

  #entries({ starts, indices, values }: Matrix<"csc" | "csr">, lines: number): [Integers, Integers, Float64Array] {
    const count = sized(starts, lines + 1)[lines];
    return [this.#integers(starts), this.#integers(sized(indices, count)), each(finite, values, count)];
  }

  #optionType(name: string): number {
    return this.#integer(name, (into) => this.#c.getOptionType(this.#highs, name, into));
  }

  #setOption(name: string, value: OptionValue): number {
    const [c, highs] = [this.#c, this.#highs];
    if (typeof value === "string") return c.setStringOptionValue(highs, name, value);
    if (typeof value === "boolean") return c.setBoolOptionValue(highs, name, Number(value));
    return (this.#optionType(name) === TYPE.int ? c.setIntOptionValue : c.setDoubleOptionValue)(highs, name, value);
  }

  readonly options: HighsApi["options"] = {
    get: (name) => {
      const [c, highs, type] = [this.#c, this.#highs, this.#optionType(name)];
      if (type === TYPE.bool) return this.#integer(name, (into) => c.getBoolOptionValue(highs, name, into)) !== 0;
      if (type === TYPE.int) return this.#integer(name, (into) => c.getIntOptionValue(highs, name, into));
      if (type === TYPE.double) return this.#double(name, (into) => c.getDoubleOptionValue(highs, name, into));
      const text = Buffer.alloc(LONGEST_TEXT);
      check(name, c.getStringOptionValue(highs, name, text));
      return text.toString("utf8", 0, text.indexOf(0));
    },
    set: (values) => {
      for (const [name, value] of Object.entries(values)) check(name, this.#setOption(name, value));
    },
  };

  readonly info: HighsApi["info"] = {
    get: (name) => {
      const [c, highs] = [this.#c, this.#highs];
      return this.#integer(name, (into) => c.getInfoType(highs, name, into)) === TYPE.double
        ? this.#double(name, (into) => c.getDoubleInfoValue(highs, name, into))
        : this.#integer(name, (into) => c.getIntInfoValue(highs, name, into));
    },
  };

  passModel(data: ModelData): void {
    const { numCols, numRows, matrix, integrality } = data;
    const status = this.#c.passMip(
      this.#highs,
      numCols,
      numRows,
      matrix.values.length,
      COLUMN_WISE,
      data.sense,
      finite(data.offset),
      each(finite, data.colCost, numCols),
      each(bound, data.colLower, numCols),
      each(bound, data.colUpper, numCols),
      each(bound, data.rowLower, numRows),
      each(bound, data.rowUpper, numRows),
      ...this.#entries(matrix, numCols),
      integrality ? this.#integers(sized(integrality, numCols)) : null,
    );
    check("passModel", status);
  }

  getDimensions(): { numCols: number; numRows: number } {
    return { numCols: this.#c.getNumCol(this.#highs), numRows: this.#c.getNumRow(this.#highs) };
  }

  changeColBounds(column: number, lower: number, upper: number): void {
    check("changeColBounds", this.#c.changeColBounds(this.#highs, column, bound(lower), bound(upper)));
  }

  changeRowBounds(row: number, lower: number, upper: number): void {
    check("changeRowBounds", this.#c.changeRowBounds(this.#highs, row, bound(lower), bound(upper)));
  }

  changeColCost(column: number, cost: number): void {
    check("changeColCost", this.#c.changeColCost(this.#highs, column, finite(cost)));
  }

  changeColsCost({ from, to }: IndexRange, costs: Float64Array): void {
    check("changeColsCost", this.#c.changeColsCostByRange(this.#highs, from, to, each(finite, costs, to - from + 1)));
  }

  changeCoefficient(row: number, column: number, value: number): void {
    check("changeCoefficient", this.#c.changeCoeff(this.#highs, row, column, finite(value)));
  }

  #lines({ lower, upper, matrix }: Lines<"csc" | "csr">, count: number) {
    const bounds = [each(bound, lower, count), each(bound, upper, count)] as const;
    return [...bounds, matrix.values.length, ...this.#entries(matrix, count)] as const;
  }

  addCols(columns: Lines<"csc"> & { readonly cost: Float64Array }): void {
    const count = columns.matrix.numCols;
    const cost = each(finite, columns.cost, count);
    check("addCols", this.#c.addCols(this.#highs, count, cost, ...this.#lines(columns, count)));
  }

  addRows(rows: Lines<"csr">): void {
    const count = rows.matrix.numRows;
    check("addRows", this.#c.addRows(this.#highs, count, ...this.#lines(rows, count)));
  }

  deleteCols({ indices }: IndexSet): void {
    check("deleteCols", this.#c.deleteColsBySet(this.#highs, indices.length, this.#integers(Int32Array.from(indices))));
  }

  deleteRows({ indices }: IndexSet): void {
    check("deleteRows", this.#c.deleteRowsBySet(this.#highs, indices.length, this.#integers(Int32Array.from(indices))));
  }

  getCols({ from, to }: IndexRange): { cost: Float64Array } {
    const [cost, count, entries] = [new Float64Array(to - from + 1), this.#zeros(1), this.#zeros(1)];
    check("getCols", this.#c.getColsByRange(this.#highs, from, to, count, cost, null, null, entries, null, null, null));
    return { cost };
  }

  getLp(): { rowLower: Float64Array; rowUpper: Float64Array; offset: number } {
    const [c, highs, { numRows }] = [this.#c, this.#highs, this.getDimensions()];
    const [rowLower, rowUpper] = [new Float64Array(numRows), new Float64Array(numRows)];
    const [count, entries] = [this.#zeros(1), this.#zeros(1)];
    if (numRows > 0) {
      check("getRows", c.getRowsByRange(highs, 0, numRows - 1, count, rowLower, rowUpper, entries, null, null, null));
    }
    return { rowLower, rowUpper, offset: this.#double("getOffset", (into) => c.getObjectiveOffset(highs, into)) };
  }

  getBasis(): Statuses {
    const { numCols, numRows } = this.getDimensions();
    const both = [this.#zeros(numCols), this.#zeros(numRows)];
    check("getBasis", this.#c.getBasis(this.#highs, both[0], both[1]));
    const [colStatus, rowStatus] = both.map((side) =>
      side instanceof Int32Array ? side : Int32Array.from(side, Number),
    );
    return { colStatus, rowStatus };
  }

  setBasis({ colStatus, rowStatus }: Statuses): void {
    const { numCols, numRows } = this.getDimensions();
    const [columns, rows] = [this.#integers(sized(colStatus, numCols)), this.#integers(sized(rowStatus, numRows))];
    check("setBasis", this.#c.setBasis(this.#highs, columns, rows));
  }

  getSolution(): { colValue: Float64Array; rowDual: Float64Array } {
    const { numCols, numRows } = this.getDimensions();
    const [colValue, rowDual] = [new Float64Array(numCols), new Float64Array(numRows)];
    check("getSolution", this.#c.getSolution(this.#highs, colValue, null, null, rowDual));
    return { colValue, rowDual };
  }

  setSolution({ colValue }: { readonly colValue: Float64Array }): void {
    const values = each(finite, colValue, this.getDimensions().numCols);
    check("setSolution", this.#c.setSolution(this.#highs, values, null, null, null));
  }

  getDualRay(): { values: Float64Array } | undefined {
    const values = new Float64Array(this.getDimensions().numRows);
    const found = this.#integer("getDualRay", (into) => this.#c.getDualRay(this.#highs, into, values));
    return found ? { values } : undefined;
  }

  getObjectiveValue(): number {
    return this.#c.getObjectiveValue(this.#highs);
  }

  getObjectiveSense(): number {
    return this.#integer("getObjectiveSense", (into) => this.#c.getObjectiveSense(this.#highs, into));
  }

  clearSolver(): void {
    check("clearSolver", this.#c.clearSolver(this.#highs));
  }

  zeroAllClocks(): void {
    check("zeroAllClocks", this.#c.zeroAllClocks(this.#highs));
  }

  run(stops?: (state: MipState) => boolean): number {
    const [c, highs, library] = [this.#c, this.#highs, this.#library];
    if (!stops) return c.run(highs) === ERROR ? STATUS.solveError : c.getModelStatus(highs);
    const item = (data: Pointer, name: string, type: "double" | "int64_t"): number =>
      library.read(c.getCallbackDataOutItem(data, name), type);
    return library.withCallback(
      (data) =>
        stops({
          objective: item(data, "mip_primal_bound", "double"),
          bound: item(data, "mip_dual_bound", "double"),
          nodes: item(data, "mip_node_count", "int64_t"),
          iterations: item(data, "mip_total_lp_iterations", "int64_t"),
        }),
      (callback) => {
        check("setCallback", c.setCallback(highs, callback, null));
        check("startCallback", c.startCallback(highs, MIP_INTERRUPT));
        try {
          return this.run();
        } finally {
          c.stopCallback(highs, MIP_INTERRUPT);
        }
      },
    );
  }

  /** Refusals are thrown as they should be, and a crash ends the process. */
  guarded<T>(call: () => T): T {
    return call();
  }

  dispose(): void {
    if (this.#pointer !== null) this.#c.destroy(this.#pointer);
    this.#pointer = null;
  }
}
