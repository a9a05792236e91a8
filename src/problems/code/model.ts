// The builder that a model in a TypeScript file is written with.
import { UserError } from "../../task/errors.ts";
import type { Binding, LinearProblem } from "../../model/linear/model.ts";
import type { Sense } from "../../model/results.ts";
import { ProgramBuilder, type ColumnSpec } from "../../solver/builder.ts";
import { Comparison, Expression, expressionOf, type Named, type Operand, type Term } from "./expression.ts";

export interface VariableSettings {
  /** Default: 0. */
  readonly lower?: Operand;
  /** Default: 1 for a binary variable, and otherwise Infinity. */
  readonly upper?: Operand;
  /** Default: continuous. */
  readonly type?: "continuous" | "integer" | "binary";
}

export interface Model {
  /** A variable that is chosen before the outcome is known. */
  firstStage(name: string, settings?: VariableSettings): Expression;
  /** A variable that is chosen for each outcome. */
  secondStage(name: string, settings?: VariableSettings): Expression;
  /** The number in the outcomes' column of this name. It is `fallback` if they have no such column. */
  random(name: string, fallback: number): Expression;
  constraint(name: string, comparison: Comparison): void;
  minimise(objective: Operand): void;
  maximise(objective: Operand): void;
}

export type ModelDefinition = (model: Model) => void | Promise<void>;

export function defineModel(definition: ModelDefinition): ModelDefinition {
  return definition;
}

function refuse(reason: string, hint?: string): never {
  throw new UserError({ reason, hint });
}

function claim(taken: { has(name: string): boolean }, what: string, name: string): void {
  if (typeof name !== "string" || name === "") refuse(`a ${what} takes its name first`);
  if (taken.has(name)) refuse(`there is already a ${what} named "${name}"`);
}

function grouped(terms: readonly Term[], by: "variable" | "parameter"): Map<Named | undefined, Term[]> {
  const groups = new Map<Named | undefined, Term[]>();
  for (const term of terms) {
    const group = groups.get(term[by]) ?? [];
    group.push(term);
    groups.set(term[by], group);
  }
  return groups;
}

const totalWeight = (terms: readonly Term[] = []): number => terms.reduce((total, { weight }) => total + weight, 0);

export class ModelRecorder implements Model {
  readonly #columns = new Map<string, ColumnSpec & { readonly first: boolean }>();
  readonly #rows = new Map<string, { relation: string; rhs: number; entries: [string, number][]; first: boolean }>();
  readonly #parameters = new Map<string, { fallback: number; targets: Binding["targets"][number][] }>();
  #objective: { sense: Sense; offset: number; costs: Map<string, number> } | undefined;
  /** How many of the model's numbers are random so far. */
  #bound = 0;

  firstStage(name: string, settings: VariableSettings = {}): Expression {
    return this.#variable(name, true, settings);
  }

  secondStage(name: string, settings: VariableSettings = {}): Expression {
    return this.#variable(name, false, settings);
  }

  random(name: string, fallback: number): Expression {
    claim(this.#parameters, "random parameter", name);
    if (!Number.isFinite(fallback)) refuse(`"${name}" needs a number for outcomes that have no such column`);
    this.#parameters.set(name, { fallback, targets: [] });
    return new Expression([{ weight: 1, parameter: { name } }]);
  }

  constraint(name: string, comparison: Comparison): void {
    claim(this.#rows, "constraint", name);
    if (!(comparison instanceof Comparison)) refuse(`"${name}" compares nothing`, "Use atMost, atLeast or equals");
    const before = this.#bound;
    const { constant, weights } = this.#split(comparison.difference, (column) => `coef:${name}:${column}`);
    const moved = constant.map((term) => ({ ...term, weight: -term.weight }));
    const rhs = this.#number(`rhs:${name}`, moved);
    const entries = [...weights].filter(([, weight]) => weight !== 0);
    const first = this.#bound === before && entries.every(([column]) => this.#columns.get(column)?.first);
    this.#rows.set(name, { relation: comparison.relation, rhs, entries, first });
  }

  minimise(objective: Operand): void {
    this.#aim("minimise", objective);
  }

  maximise(objective: Operand): void {
    this.#aim("maximise", objective);
  }

  problem(): LinearProblem {
    const { sense, offset, costs } =
      this.#objective ?? refuse("the model has no objective", "Call minimise or maximise");
    const firstStageColumns = Uint8Array.from(this.#columns.values(), ({ first }) => Number(first));
    if (!firstStageColumns.includes(1)) refuse("the model has no first-stage variable");
    if (!firstStageColumns.includes(0)) refuse("the model has no second-stage variable");
    const builder = new ProgramBuilder();
    const positions = new Map<string, number>();
    for (const [name, spec] of this.#columns) positions.set(name, builder.column({ ...spec, cost: costs.get(name) }));
    for (const { relation, rhs, entries } of this.#rows.values()) {
      const placed = entries.map(([name, weight]) => [positions.get(name) ?? -1, weight] as const);
      builder.row(relation === "<=" ? -Infinity : rhs, relation === ">=" ? Infinity : rhs, placed);
    }
    const { columns, rows, ...rest } = builder.build(sense, offset);
    const rhs = Float64Array.from(this.#rows.values(), (row) => row.rhs);
    return {
      type: "linear",
      model: {
        ...rest,
        columns: { ...columns, names: [...this.#columns.keys()] },
        rows: { ...rows, names: [...this.#rows.keys()], rhs },
      },
      firstStageColumns,
      firstStageRows: Uint8Array.from(this.#rows.values(), ({ first }) => Number(first)),
      bindings: [...this.#parameters]
        .map(([variable, { targets }]) => ({ variable, targets }))
        .sort((a, b) => (a.variable < b.variable ? -1 : 1)),
    };
  }

  #variable(name: string, first: boolean, settings: VariableSettings): Expression {
    claim(this.#columns, "variable", name);
    const { type = "continuous", lower = 0, upper = type === "binary" ? 1 : Infinity, ...others } = settings;
    const [stray] = Object.keys(others);
    if (stray) refuse(`a variable has no setting "${stray}"`, "It has lower, upper and type");
    if (!["continuous", "integer", "binary"].includes(type)) refuse('"type" is continuous, integer or binary');
    const limit = (side: string, operand: Operand, open: number): number => {
      if (operand === open) return open;
      const terms = expressionOf(operand).terms();
      if (terms.some(({ variable }) => variable)) refuse(`a bound of "${name}" holds a variable`, "Write a constraint");
      if (first && terms.some(({ parameter }) => parameter)) refuse(`a bound of the first-stage "${name}" is random`);
      return this.#number(`${side}:${name}`, terms);
    };
    const bounds = { lower: limit("lower", lower, -Infinity), upper: limit("upper", upper, Infinity) };
    if (typeof lower === "number" && typeof upper === "number") {
      if (lower > upper) refuse(`the lower bound of "${name}" is above its upper bound`);
      if (type === "binary" && (lower < 0 || upper > 1)) refuse(`the binary "${name}" has a bound beyond 0 and 1`);
    }
    this.#columns.set(name, { ...bounds, integer: type !== "continuous", first });
    return new Expression([{ weight: 1, variable: { name } }]);
  }

  #aim(sense: Sense, objective: Operand): void {
    if (this.#objective) refuse("the model already has an objective");
    const { constant, weights } = this.#split(expressionOf(objective), (column) => `cost:${column}`);
    this.#objective = { sense, offset: this.#number("offset", constant), costs: weights };
  }

  #split(of: Expression, targetOf: (column: string) => string): { constant: Term[]; weights: Map<string, number> } {
    const groups = grouped(of.terms(), "variable");
    const weights = new Map<string, number>();
    for (const [variable, terms] of groups) {
      if (variable) weights.set(variable.name, this.#number(targetOf(variable.name), terms));
    }
    return { constant: groups.get(undefined) ?? [], weights };
  }

  /** One number of the model, at the parameters' fallbacks. If it is random, its parameter is bound to `target`. */
  #number(target: string, terms: readonly Term[]): number {
    const groups = grouped(terms, "parameter");
    const offset = totalWeight(groups.get(undefined));
    const [random, other] = [...groups].flatMap(([parameter, group]) => {
      const scale = totalWeight(group);
      return parameter && scale !== 0 ? [{ name: parameter.name, scale }] : [];
    });
    if (other) {
      const hint = "One number takes one parameter: give the outcomes a column that combines them";
      refuse(`${target} depends on both "${random.name}" and "${other.name}"`, hint);
    }
    const parameter = random && this.#parameters.get(random.name);
    if (!parameter) return offset;
    parameter.targets.push({ target, scale: random.scale, offset });
    this.#bound++;
    return offset + random.scale * parameter.fallback;
  }
}
