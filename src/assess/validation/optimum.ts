// What is known of the optimum over the data, and the two figures that are measured from it.
import { UserError } from "../../task/errors.ts";
import { type Costs, relativeGap, type Sense, type Solution } from "../../model/results.ts";
import { bestOf, type Bounded, shortfall } from "../../model/ranking.ts";
import { aversion } from "../../model/risk.ts";
import { type Context, type WithWarnings, unlessImpossible } from "./context.ts";
import { loadAll, same, type Loaded } from "../trials.ts";
import type { WaitAndSee } from "../../solve/wait-and-see.ts";

/** A figure that takes the best known decision for the optimum, and the limits that are proven for the true one. */
export interface Bracketed {
  readonly value: number;
  readonly atLeast: number;
  readonly atMost: number | null;
}

export interface Optimum {
  /** Its `bound` gives the gap within which others tie with it. */
  readonly bestKnown: Bounded;
  /** No decision does better. */
  readonly bound: number | null;
  /** Absent unless asked for. Null where the expected-value decision does not exist, or is infeasible. */
  readonly vss?: Bracketed | null;
  readonly evpi?: Bracketed;
}

/** A difference of objectives that theory says is not negative, without the rounding errors around 0. */
export function excess(sense: Sense, objective: number, other: number): number {
  return relativeGap(objective, other) === 0 ? 0 : Math.max(0, shortfall(sense, objective, other));
}

async function fullSolutions({ task, data }: Context): Promise<Solution[]> {
  const found: Solution[] = [];
  for (const { value } of await loadAll(task, task.inputs.everySolution)) {
    const { problem } = await task.load(value.decision);
    if (same(value.outcomes, data) && same(problem, task.inputs.problem)) found.push(value);
  }
  return found;
}

async function perfectInformation({ task, steps, data }: Context): Promise<WaitAndSee | undefined> {
  const ref = task.inputs.waitAndSee ?? (task.options.evpi ? await steps.waitAndSee(data) : undefined);
  if (!ref) return undefined;
  const found = await task.load(ref);
  if (same(found.problem, task.inputs.problem) && same(found.outcomes, data)) return found;
  throw new UserError({
    reason: `${task.origin(ref)} is for another problem or other outcomes than the decisions were evaluated on`,
    hint: "Give it the same problem and outcomes as `evaluate`",
  });
}

async function expectedValueCosts({ task, steps, data }: Context): Promise<WithWarnings<Costs | undefined>> {
  if (!task.options.vss) return { value: undefined, warnings: [] };
  const { scenario, rounded } = await steps.mean(data);
  const warnings =
    rounded > 0
      ? [`For the VSS, ${rounded} variables that are 0 or 1 take their likelier value in place of their mean`]
      : [];
  const solution = await unlessImpossible(steps.solve("the mean outcome", scenario));
  if ("refused" in solution) {
    return {
      value: undefined,
      warnings: [...warnings, `There is no VSS, as there is no decision for ${solution.refused}`],
    };
  }
  const costs = await unlessImpossible(steps.evaluate("the expected-value decision", solution.decision, data));
  if (!("refused" in costs)) return { value: costs, warnings };
  return { value: undefined, warnings: [...warnings, `The VSS is not finite, because of ${costs.refused}`] };
}

export async function optimumOf(context: Context, evaluated: readonly Loaded<Costs>[]): Promise<WithWarnings<Optimum>> {
  const known = evaluated.map(({ value }) => value);
  const { sense, task, steps, data } = context;
  const [solutions, perfect, { value: mean, warnings: ofMean }] = await Promise.all([
    fullSolutions(context),
    perfectInformation(context),
    expectedValueCosts(context),
  ]);
  // The gap of a solve that gave up must not turn every regret into a tie.
  const full = solutions.map(({ objective, bound, status }) => ({
    objective,
    bound: status === "optimal" ? bound : objective,
  }));
  const reached = bestOf<Bounded>(sense, [...known, ...full, ...(mean ? [mean] : [])]);
  const best = reached.objective;
  const warnings = [...ofMean];
  const bounds = [...solutions, ...(perfect ? [perfect] : [])].map(({ bound }) => bound).filter(Number.isFinite);
  const guide = aversion(known[0].risk) && evaluated[known.indexOf(bestOf(sense, known))].ref;
  const grouped = task.options.bound ? await steps.bound(data, best, guide) : undefined;
  if (grouped !== undefined) bounds.push(grouped);
  else if (task.options.bound) warnings.push("Groups of the outcomes prove no bound");
  const bound = bounds.toSorted((a, b) => shortfall(sense, b, a)).at(0) ?? null;

  const vss = mean && {
    value: excess(sense, mean.objective, best),
    atLeast: excess(sense, mean.bound, best),
    atMost: bound === null ? null : excess(sense, mean.objective, bound),
  };
  const evpi = perfect && {
    value: excess(sense, best, perfect.objective),
    atLeast: bound === null ? 0 : excess(sense, bound, perfect.objective),
    atMost: excess(sense, best, perfect.bound),
  };
  const proven =
    solutions.some(({ status }) => status === "optimal") || (bound !== null && excess(sense, best, bound) === 0);
  const caveats = [vss && "the VSS may be larger", evpi && "the EVPI may be smaller"].filter(Boolean).join(" and ");
  const caveat = `The best known decision stands in for the optimum, so ${caveats}. To settle it, put a \`solve\` over all the outcomes before the sets in \`needs\``;
  return {
    value: {
      bestKnown: { objective: best, bound: reached.bound },
      bound,
      ...(task.options.vss && { vss: vss ?? null }),
      ...(evpi && { evpi }),
    },
    warnings: proven || caveats === "" ? warnings : [...warnings, caveat],
  };
}
