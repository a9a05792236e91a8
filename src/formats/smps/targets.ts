// What the names at the start of a stoch file's line refer to in the core model.
import { suggest } from "../../task/suggest.ts";
import { BOUND_TYPES } from "../mps/bounds.ts";
import { type Card, fail } from "../mps/cards.ts";
import { columnAt, FREE_ROW, OBJECTIVE, rowAt } from "../mps/names.ts";
import type { Mps } from "../mps/read.ts";
import type { Time } from "./time.ts";

/** One number of the core model. */
export interface Target {
  /** The outcomes' variable, such as `rhs:ROW`. */
  readonly name: string;
  readonly core: number;
  /** It limits the decision. A first-stage cost does not: it can be paid once the outcome is known. */
  readonly firstStage: boolean;
  /** The variable is this times the number in the file: -1 for the objective's constant. */
  readonly sign: 1 | -1;
}

/** Gives the same object whenever the same number is named. */
export class Targets {
  readonly #core: Mps;
  readonly #time: Time;
  readonly #warnings: Set<string>;
  readonly #known = new Map<string, Target>();
  #rhsSet: string | undefined;

  constructor(core: Mps, time: Time, warnings: Set<string>) {
    this.#core = core;
    this.#time = time;
    this.#warnings = warnings;
    this.#rhsSet = core.rhsSets[0] || undefined;
  }

  /** Whether the line starts with one of these codes, rather than with a column that has such a name. */
  startsWith({ fields }: Card, codes: readonly string[]): boolean {
    if (fields[0].length !== 2 || !codes.includes(fields[0].toUpperCase())) return false;
    return !(this.#core.columns.has(fields[0]) && this.#core.rows.has(fields[1]));
  }

  /** The targets of a line's first value, and the field that holds that value. */
  first(card: Card): { targets: readonly Target[]; field: number } {
    if (card.fields.length < 3)
      fail(card, `expected a column, a row and a value, but found "${card.fields.join(" ")}"`);
    return this.startsWith(card, BOUND_TYPES) ? this.#bound(card) : { targets: this.inRow(card, 1), field: 2 };
  }

  /** What the line's first field and the row in `field` name. None, with a warning, if that is not in the model. */
  inRow(card: Card, field: number): readonly Target[] {
    const { model, columns, rhsSets } = this.#core;
    const [first, rowName] = [card.fields[0], card.fields[field]];
    const column = columns.get(first);
    if (column === undefined) this.#checkRhsSet(card);
    else if (first === rhsSets[0]) fail(card, `"${first}" names both a column and the right-hand side`, "Rename one");

    const row = rowAt(this.#core, card, field);
    if (row === FREE_ROW) {
      this.#warnings.add(`Random values in the N row "${rowName}" are left out with it.`);
      return [];
    }
    const { firstStageRows } = this.#time;
    if (column === undefined) {
      if (row === OBJECTIVE) return [this.#target("offset", model.offset, 0, -1)];
      if (!Number.isFinite(model.rows.rhs[row]))
        fail(card, `row "${rowName}" needs a finite right-hand side in the core`);
      return [this.#target(`rhs:${rowName}`, model.rows.rhs[row], firstStageRows[row])];
    }
    if (row === OBJECTIVE) return [this.#target(`cost:${first}`, model.columns.cost[column], 0)];
    const { starts, rows, values } = model.matrix;
    const at = rows.subarray(starts[column], starts[column + 1]).indexOf(row);
    return [this.#target(`coef:${rowName}:${first}`, at < 0 ? 0 : values[starts[column] + at], firstStageRows[row])];
  }

  /** Any other name may be a misspelt column, which must not become a right-hand side. */
  #checkRhsSet(card: Card): void {
    const { columns, rhsSets, rangeSets } = this.#core;
    const [written] = card.fields;
    const name = written.toUpperCase();
    if (name === this.#rhsSet) return;
    if (rangeSets.includes(name)) fail(card, "random ranges are not supported");
    if (rhsSets.includes(name)) fail(card, `"${written}" is not the core file's first RHS set, which is the one used`);
    if (/^(RHS\d*|RIGHT)$/.test(name)) return;
    if (this.#rhsSet !== undefined) {
      const hint = suggest(written, [this.#rhsSet, ...columns.keys()]);
      fail(card, `"${written}" is neither a column nor the right-hand side`, hint);
    }
    this.#rhsSet = name;
    this.#warnings.add(`"${written}" is not a column, so it is read as the name of the right-hand side.`);
  }

  #bound(card: Card): { targets: readonly Target[]; field: number } {
    const { columns, model } = this.#core;
    const type = card.fields[0].toUpperCase();
    const field = columns.has(card.fields[1]) && !columns.has(card.fields[2]) ? 1 : 2;
    const column = columnAt(this.#core, card, field);
    const name = card.fields[field];
    if (!["LO", "UP", "FX", "LI", "UI"].includes(type)) {
      fail(card, `random bounds of type ${type} are not supported`, "Use LO, UP or FX");
    }
    if (type.endsWith("I") && !model.columns.integer[column]) {
      fail(card, `a random ${type} bound needs "${name}" to be an integer in the core file`);
    }
    if (card.fields.length === field + 1) fail(card, "this bound has no value");
    const sides = type === "FX" ? (["lower", "upper"] as const) : ([type[0] === "L" ? "lower" : "upper"] as const);
    const firstStage = this.#time.firstStageColumns[column];
    const targets = sides.map((side) => this.#target(`${side}:${name}`, model.columns[side][column], firstStage));
    return { targets, field: field + 1 };
  }

  #target(name: string, core: number, firstStage: number, sign: 1 | -1 = 1): Target {
    let target = this.#known.get(name);
    if (!target) this.#known.set(name, (target = { name, core, firstStage: firstStage === 1, sign }));
    return target;
  }
}
