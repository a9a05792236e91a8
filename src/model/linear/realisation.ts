import { UserError } from "../../task/errors.ts";
import type { LinearProgram } from "../../solver/program.ts";
import { arranged, type Arranged } from "./arranged.ts";
import type { Binding, LinearProblem } from "./model.ts";
import { targetHint } from "./target-hint.ts";
import { entryAt, exactTarget, namesOf, type Target } from "./targets.ts";

export type { Target };

/**
 * The model under one outcome at a time. First-stage columns and rows come first, and the matrix has a place for every
 * random entry, so that only numbers change.
 */
export interface Realisation {
  readonly problem: LinearProblem;
  readonly firstColumns: number;
  readonly firstRows: number;
  /** The model without any outcome. */
  readonly base: LinearProgram;
  /** What `under` overwrites and returns. */
  readonly current: LinearProgram;
  /** The places in the matrix that an outcome sets. */
  readonly randomEntries: readonly number[];
  /** The model under an outcome. Its arrays are overwritten by the next call. */
  under(outcome: Float64Array): LinearProgram;
}

/** One number of the model that the variable at position `k` of an outcome sets. */
type Effect = Binding["targets"][number] & { readonly k: number };

function effectsOf({ bindings = [] }: LinearProblem, variables: readonly string[]): Effect[] {
  const bound = new Map<string, Binding["targets"]>();
  for (const { variable, targets } of bindings) bound.set(variable, targets);
  const effects: Effect[] = [];
  variables.forEach((variable, k) => {
    const targets = bound.get(variable) ?? [{ target: variable, scale: 1, offset: 0 }];
    for (const { target, scale, offset } of targets) effects.push({ target, scale, offset, k });
  });
  const setBy = new Map<string, number>();
  for (const { target, k } of effects) {
    const other = setBy.get(target);
    if (other !== undefined) {
      throw new UserError({ reason: `The variables "${variables[other]}" and "${variables[k]}" both set "${target}"` });
    }
    setBy.set(target, k);
  }
  return effects;
}

/** All that the variables of an outcome set: each effect, and the number of the model that it names. */
interface Wiring {
  readonly variables: readonly string[];
  readonly effects: readonly Effect[];
  readonly targets: readonly Target[];
}

const lastWiring = new WeakMap<LinearProblem, Wiring>();

/** Samples of one history have the same variables, so they share this work. */
export function wiringOf(
  problem: LinearProblem,
  variables: readonly string[],
  unknown = (name: string): string => `The outcomes have a variable "${name}" that is not in the problem`,
): Wiring {
  const last = lastWiring.get(problem);
  if (last?.variables.length === variables.length && last.variables.every((name, k) => name === variables[k])) {
    return last;
  }
  const names = namesOf(problem.model);
  const effects = effectsOf(problem, variables);
  const targets = effects.map(({ target: name }) => {
    const target = exactTarget(names, name);
    if (target) return target;
    const bound = (problem.bindings ?? []).map((binding) => binding.variable);
    throw new UserError({ reason: unknown(name), hint: targetHint(names, name, bound) });
  });
  const wiring = { variables: [...variables], effects, targets };
  lastWiring.set(problem, wiring);
  return wiring;
}

const arrangements = new WeakMap<Wiring, Arranged>();

/** All that a realisation needs and never changes. */
function prepare(problem: LinearProblem, variables: readonly string[]): Wiring & Arranged {
  const wiring = wiringOf(problem, variables);
  const entries = (): Target[] => wiring.targets.filter(({ part }) => part === "coef");
  const arrangement = arrangements.get(wiring) ?? arranged(problem, entries());
  arrangements.set(wiring, arrangement);
  return { ...wiring, ...arrangement };
}

export function realisationOf(problem: LinearProblem, variables: readonly string[]): Realisation {
  const { model } = problem;
  const { effects, targets, byColumn, byRow, base } = prepare(problem, variables);
  const current = { ...structuredClone(base) };
  const { columns, rows, matrix } = current;

  const randomEntries: number[] = [];
  const setters = targets.map(({ part, row, column }, n): ((value: number) => void) => {
    if (part === "offset") return (value) => (current.offset = value);
    const [i, j] = [byRow.placeOf[row], byColumn.placeOf[column]];
    const entry = part === "coef" ? entryAt(matrix, i, j) : -1;
    if (entry >= 0) randomEntries.push(entry);
    const stated = part === "rhs" ? model.rows.rhs[row] : part === "coef" ? matrix.values[entry] : columns[part][j];

    if (row >= 0 ? i < byRow.count : part !== "cost" && j < byColumn.count) {
      return (value) => {
        if (value === stated) return;
        throw new UserError({
          reason: `"${variables[effects[n].k]}" limits the first-stage decision, so it cannot depend on the outcome`,
          hint:
            row >= 0 ? 'With "uses: model", list the outcomes in its "needs" to make the row second-stage' : undefined,
        });
      };
    }
    if (part !== "rhs") {
      const [array, at] = part === "coef" ? [matrix.values, entry] : [columns[part], j];
      return (value) => (array[at] = value);
    }
    const moved = (bound: number, value: number): number =>
      bound === stated ? value : Number.isFinite(bound) ? value + (bound - stated) : bound;
    return (value) => {
      rows.lower[i] = moved(base.rows.lower[i], value);
      rows.upper[i] = moved(base.rows.upper[i], value);
    };
  });

  return {
    problem,
    firstColumns: byColumn.count,
    firstRows: byRow.count,
    base,
    current,
    randomEntries,
    under(outcome) {
      for (let n = 0; n < effects.length; n++) setters[n](effects[n].offset + effects[n].scale * outcome[effects[n].k]);
      return current;
    },
  };
}
