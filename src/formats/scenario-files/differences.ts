// Keeps, of each file, only the numbers that differ between files.
import type { LinearModel } from "../../model/linear/model.ts";
import { UserError } from "../../task/errors.ts";
import { limits } from "../../task/limits.ts";
import type { Structure } from "./structure.ts";

const PARTS = ["offset", "row-lower", "row-upper", "cost", "lower", "upper", "coef"] as const;
export type Part = (typeof PARTS)[number];

/** A number of the model that is not the same in all files. It has 0 for a row or column that it lacks. */
export interface Difference {
  readonly part: Part;
  readonly row: number;
  readonly column: number;
  /** Its value in the first file. */
  readonly stated: number;
  /** Its place in each file's values. */
  readonly slot: number;
}

export class Differences {
  readonly structure: Structure;
  readonly all: Difference[] = [];
  readonly #byKey = new Map<number, Difference>();
  /** For each file, the values of the differences that were known once it was read. */
  readonly #values: Float64Array[] = [];

  constructor(structure: Structure) {
    this.structure = structure;
  }

  get files(): number {
    return this.#values.length;
  }

  valueIn(file: number, { slot, stated }: Difference): number {
    return slot < this.#values[file].length ? this.#values[file][slot] : stated;
  }

  /** Frees the values of a file that is no longer needed. */
  release(file: number): void {
    this.#values[file] = new Float64Array(0);
  }

  find(part: Part, row: number, column: number): Difference | undefined {
    return this.#byKey.get(this.#key(part, row, column));
  }

  #key(part: Part, row: number, column: number): number {
    return (column * (this.structure.first.rows.names.length + 1) + row) * PARTS.length + PARTS.indexOf(part);
  }

  add(file: string, model: LinearModel): void {
    const { first, columns } = this.structure;
    const places = this.structure.match(file, model);
    const values = this.all.map(({ stated }) => stated);
    const compare = (part: Part, row: number, column: number, stated: number, value: number): void => {
      if (value === stated) return;
      let difference = this.find(part, row, column);
      if (!difference) {
        difference = { part, row, column, stated, slot: this.all.length };
        this.all.push(difference);
        this.#byKey.set(this.#key(part, row, column), difference);
      }
      values[difference.slot] = value;
    };

    compare("offset", 0, 0, first.offset, model.offset);
    places.rows.forEach((row, i) => {
      compare("row-lower", row, 0, first.rows.lower[row], model.rows.lower[i]);
      compare("row-upper", row, 0, first.rows.upper[row], model.rows.upper[i]);
    });
    const own = new Int32Array(columns.length).fill(-1);
    places.columns.forEach((column, j) => (own[column] = j));
    const entries = new Float64Array(places.rows.length);
    own.forEach((j, column) => {
      const { cost, lower, upper } = columns[column];
      compare("cost", 0, column, cost, j < 0 ? 0 : model.columns.cost[j]);
      if (j >= 0) {
        compare("lower", 0, column, lower, model.columns.lower[j]);
        compare("upper", 0, column, upper, model.columns.upper[j]);
      }
      const [begin, end] = j < 0 ? [0, 0] : [model.matrix.starts[j], model.matrix.starts[j + 1]];
      for (let e = begin; e < end; e++) entries[places.rows[model.matrix.rows[e]]] = model.matrix.values[e];
      if (column < first.columns.names.length) {
        for (let e = first.matrix.starts[column]; e < first.matrix.starts[column + 1]; e++) {
          const row = first.matrix.rows[e];
          compare("coef", row, column, first.matrix.values[e], entries[row]);
          entries[row] = 0;
        }
      }
      // What is left are the entries that the first file lacks.
      for (let e = begin; e < end; e++) {
        const row = places.rows[model.matrix.rows[e]];
        compare("coef", row, column, 0, entries[row]);
        entries[row] = 0;
      }
    });

    if (this.#values.push(Float64Array.from(values)) * values.length <= limits.cells) return;
    const [count, most] = [values.length, limits.cells].map((size) => size.toLocaleString("en"));
    const reason = `${count} numbers differ between the first ${this.files} files, which is over the limit of ${most} values`;
    throw new UserError({ place: { file }, reason, hint: "Use a sample of the files" });
  }
}
