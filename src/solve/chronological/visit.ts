// A decision that has been priced on the whole horizon, with all that later work takes from it.
import { dot } from "../../math/statistics.ts";
import { isChronological, WHOLE_HORIZON, type ChronologicalProblem } from "../../model/chronology.ts";
import { outcomesKind } from "../../model/outcomes.ts";
import {
  costsKind,
  decisionKind,
  toUserSense,
  type Costs,
  type Decision,
  type Minimised,
  type ProblemData,
} from "../../model/results.ts";
import { describeMisses, operationOf } from "../../problems/chronological/operation.ts";
import { WholeHorizon } from "../../problems/chronological/whole-horizon.ts";
import { openProblem } from "../../problems/open.ts";
import { loadSolver } from "../../solver/load.ts";
import type { SavedBasis } from "../../solver/warm/saved-basis.ts";
import { UserError } from "../../task/errors.ts";
import type { JobContext } from "../../task/job.ts";
import { defineKind, type Ref } from "../../task/ref.ts";
import type { Plane } from "../benders/cuts.ts";
import { sensitivityKind, sensitivityOf, type Pair } from "./sensitivity.ts";

export interface Visit {
  readonly decision: Ref<Decision>;
  /** With a penalty for the rows that it misses. */
  readonly penalised: Minimised;
  /** One of these two is present: its costs, or else what it misses. */
  readonly costs?: Ref<Costs>;
  readonly misses?: string;
  /** It touches the whole objective at this decision, and lies below it at every feasible one. */
  readonly cut: Plane;
  readonly sensitivity: Ref<readonly Pair[]>;
  /** Only the best of a series of visits keeps its basis. */
  readonly basis?: Ref<SavedBasis>;
}

export interface Visits {
  readonly visits: readonly Visit[];
  /** No decision does better. */
  readonly bound: Minimised;
}

export const visitsKind = defineKind<Visits>("visits");
const basisKind = defineKind<SavedBasis>("basis");

/** The first of the cheapest, where a feasible one goes before any other. */
export const bestOf = (visits: readonly Visit[]): Visit | undefined =>
  visits.toSorted((a, b) => Number(!a.costs) - Number(!b.costs) || a.penalised - b.penalised).at(0);

export async function loadChronological(
  context: Pick<JobContext, "load">,
  ref: Ref<ProblemData>,
): Promise<ChronologicalProblem> {
  const data = await context.load(ref);
  if (!isChronological(data)) throw new Error("the problem is not chronological");
  return data;
}

/** Prices one decision after another, each from the basis of the last. */
export class Visitor {
  readonly visits: Visit[] = [];
  readonly #context: JobContext;
  readonly #ref: Ref<ProblemData>;
  readonly #problem: ChronologicalProblem;
  readonly #horizon: WholeHorizon;
  #bestBasis: SavedBasis | undefined;

  private constructor(
    context: JobContext,
    ref: Ref<ProblemData>,
    problem: ChronologicalProblem,
    horizon: WholeHorizon,
  ) {
    this.#context = context;
    this.#ref = ref;
    this.#problem = problem;
    this.#horizon = horizon;
  }

  /** Gives the visits that `use` has made, which start from the best basis among those `known`. */
  static async during(
    context: JobContext,
    ref: Ref<ProblemData>,
    known: readonly Visit[],
    use: (visitor: Visitor) => Promise<unknown>,
  ): Promise<Visit[]> {
    const problem = await loadChronological(context, ref);
    const start = bestOf(known.filter(({ basis }) => basis))?.basis;
    const horizon = new WholeHorizon(await loadSolver(), problem, start && (await context.load(start)));
    const visitor = new Visitor(context, ref, problem, horizon);
    await use(visitor).finally(() => horizon.close());
    const best = bestOf(visitor.visits);
    const basis = visitor.#bestBasis && (await context.save(basisKind, visitor.#bestBasis));
    return visitor.visits.map((visit) => (visit === best && basis ? { ...visit, basis } : visit));
  }

  /** Unless it must be `certain`, a feasible decision may be taken for one that misses rows, if that is cheaper. */
  async visit(values: Float64Array, certain = false): Promise<Visit> {
    const [context, problem] = [this.#context, this.#problem];
    const opened = openProblem(problem);
    const operated = this.#horizon.operate(values, certain);
    if (operated === "unbounded") {
      const hint = "Look for a missing bound or a cost's wrong sign";
      throw new UserError({ reason: "The problem is unbounded", hint, finding: "impossible" });
    }
    const { sense, variables } = opened;
    const decision = await context.save(decisionKind, { problem: this.#ref, variables, values });
    const costs = async (): Promise<Ref<Costs>> => {
      const objective = toUserSense(sense, operated.value);
      const firstStage = opened.firstStageCost(values);
      const recourse = Float64Array.of(objective - firstStage);
      const outcomes = await context.save(outcomesKind, WHOLE_HORIZON);
      const figures = { firstStage, recourse, bounds: recourse, objective, bound: objective };
      return context.save(costsKind, {
        decision,
        outcomes,
        sense,
        ...figures,
        operation: operationOf(problem, operated),
      });
    };
    const visit: Visit = {
      decision,
      penalised: operated.value,
      ...(operated.misses.size > 0 ? { misses: describeMisses(problem, operated) } : { costs: await costs() }),
      cut: { constant: operated.value - dot(operated.slope, values), slope: operated.slope },
      sensitivity: await context.save(sensitivityKind, sensitivityOf(problem, operated)),
    };
    this.visits.push(visit);
    if (bestOf(this.visits) === visit) this.#bestBasis = this.#horizon.basis();
    return visit;
  }
}
