// Matches each file's rows and columns to those of the first file, by name.
import type { LinearModel } from "../../model/linear/model.ts";
import { UserError } from "../../task/errors.ts";
import { isFromPyomo } from "./pyomo.ts";

export interface Column {
  readonly name: string;
  readonly cost: number;
  readonly lower: number;
  readonly upper: number;
  readonly integer: boolean;
}

/** For each of a file's rows and columns, its place among those of all files. */
export interface Places {
  readonly rows: Int32Array;
  readonly columns: Int32Array;
}

/** A row with no finite side fits any sense, and an equation is a range of no width. */
function senseOf({ rows }: LinearModel, i: number): string | undefined {
  const [below, above] = [rows.lower[i] > -Infinity, rows.upper[i] < Infinity];
  return below && above ? "an equation or a range" : below ? 'a ">=" row' : above ? 'a "<=" row' : undefined;
}

function columnOf({ columns }: LinearModel, j: number): Column {
  const { names, cost, lower, upper, integer } = columns;
  return { name: names[j], cost: cost[j], lower: lower[j], upper: upper[j], integer: integer[j] === 1 };
}

const indexOf = (names: readonly string[]): Map<string, number> => new Map(names.map((name, n) => [name, n]));

export class Structure {
  readonly first: LinearModel;
  /** Those of the first file, and then those that it lacks, which cost nothing there. */
  readonly columns: Column[];
  /** For each column that some file lacks, the first such file. */
  readonly lackedBy = new Map<number, string>();
  readonly #file: string;
  readonly #rowAt: ReadonlyMap<string, number>;
  readonly #columnAt: Map<string, number>;

  constructor(file: string, first: LinearModel) {
    this.first = first;
    this.columns = first.columns.names.map((_, j) => columnOf(first, j));
    this.#file = file;
    this.#rowAt = indexOf(first.rows.names);
    this.#columnAt = indexOf(first.columns.names);
  }

  /** Throws at the first difference that is not one of numbers. */
  match(file: string, model: LinearModel): Places {
    const differ = (what: string, here: string, there: string): UserError =>
      new UserError({
        place: { file },
        reason: `${what} is ${here} here, but ${there} in ${this.#file}`,
        hint: "The files may differ only in their numbers",
      });
    if (model.sense !== this.first.sense) throw differ("the objective", `${model.sense}d`, `${this.first.sense}d`);

    const rows = Int32Array.from(model.rows.names, (name, i) => {
      const at = this.#rowAt.get(name);
      if (at === undefined) throw differ(`the row "${name}"`, "present", "missing");
      const [here, there] = [senseOf(model, i), senseOf(this.first, at)];
      if (here && there && here !== there) throw differ(`the row "${name}"`, here, there);
      return at;
    });
    if (rows.length < this.#rowAt.size) {
      const present = new Set(model.rows.names);
      throw differ(`the row "${this.first.rows.names.find((name) => !present.has(name))}"`, "missing", "present");
    }

    const known = this.columns.length;
    const columns = Int32Array.from(model.columns.names, (name, j) => {
      let at = this.#columnAt.get(name);
      if (at === undefined) {
        at = this.columns.push({ ...columnOf(model, j), cost: 0 }) - 1;
        this.#columnAt.set(name, at);
        this.lackedBy.set(at, this.#file);
      }
      const integer = model.columns.integer[j] === 1;
      if (integer === this.columns[at].integer) return at;
      const [here, there] = integer ? ["an integer", "continuous"] : ["continuous", "an integer"];
      throw differ(`the column "${name}"`, here, there);
    });
    if (columns.length === known && this.columns.length === known) return { rows, columns };

    // Pyomo leaves out a column whose numbers are all 0. In any other file, another set of columns is another model.
    const present = new Set(columns);
    const lacking = [...this.columns.keys()].filter((j) => !present.has(j));
    if (!isFromPyomo(model)) {
      const added = this.columns.at(known);
      if (added) throw differ(`the column "${added.name}"`, "present", "missing");
      throw differ(`the column "${this.columns[lacking[0]].name}"`, "missing", "present");
    }
    for (const j of lacking) if (!this.lackedBy.has(j)) this.lackedBy.set(j, file);
    return { rows, columns };
  }
}
