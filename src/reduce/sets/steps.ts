// The solves and evaluations of a search. Each is a subtask, and so cached, resumed and shared between searches.
import { outcomesKind, type Outcomes } from "../../model/outcomes.ts";
import {
  costsKind,
  decisionKind,
  minimised,
  problemKind,
  relativeGap,
  totalsKind,
  type Costs,
  type Decision,
  type Totals,
} from "../../model/results.ts";
import { openProblem } from "../../problems/open.ts";
import { evaluationJobs, resultsByOutcome } from "../../solve/evaluate.ts";
import type { Subject } from "../../solve/method.ts";
import { defineStage, type Subtask } from "../../task/define.ts";
import { findingOf } from "../../task/errors.ts";
import { input } from "../../task/inputs.ts";
import { option } from "../../task/options.ts";
import type { Ref } from "../../task/ref.ts";
import type { Priced, Searcher } from "../search/parts.ts";

interface Limits {
  readonly method?: string;
  readonly gap?: number;
  readonly "work-limit"?: number;
  readonly "time-limit"?: number;
}

interface Request<Inputs> {
  readonly label: string;
  readonly inputs: Subject & Inputs;
  readonly options: Limits;
}

export type PriceRequest = Request<{ readonly decision: Ref<Decision> }>;

/** The `solve` and `evaluate` stages, which lie above this folder. */
export interface Steps {
  solve(task: Searcher, request: Request<{ readonly starts?: readonly Ref<Decision>[] }>): Promise<Subtask>;
  evaluate(task: Searcher, request: PriceRequest): Promise<Subtask>;
}

export const totalsStep = defineStage({
  name: "reduce/totals",
  version: 2,
  solves: true,
  help: "Evaluates a decision that may be infeasible in some outcomes.",
  example: "",
  options: {
    gap: option.number("As for `evaluate`.").optional(),
    "work-limit": option.number("As for `evaluate`.").optional(),
  },
  takes: { problem: input.one(problemKind), outcomes: input.one(outcomesKind), decision: input.one(decisionKind) },
  gives: [totalsKind],
  metrics: { work: "As for `evaluate`." },
  jobs: evaluationJobs,
  async coordinate(task) {
    const problem = openProblem(await task.load(task.inputs.problem));
    const firstStage = problem.firstStageCost((await task.load(task.inputs.decision)).values);
    const { gap, "work-limit": workLimit } = task.options;
    const { results, work } = await resultsByOutcome(task, { ...task.inputs, gap, workLimit });
    const totals = Float64Array.from(results, (result) => {
      if ("value" in result) return minimised(problem.sense, (result.firstStage ?? firstStage) + result.value);
      return result.status === "infeasible" ? Infinity : -Infinity;
    });
    return { outputs: [await task.save(totalsKind, totals)], metrics: { work } };
  },
});

export async function totalsOf(task: Searcher, request: PriceRequest): Promise<Totals> {
  return task.load((await task.subtask(totalsStep, request)).output(totalsKind));
}

/** A decision with its cost in each outcome. */
export interface OnOutcomes extends Priced {
  readonly totals: Totals;
  readonly stored: Ref<Totals>;
  /** What its evaluation on all the outcomes took. */
  readonly work?: number;
}

/** An outcome in which the objective has no limit is of no use as a scenario, like an infeasible one. */
export async function withTotals(task: Searcher, given: Totals): Promise<Pick<OnOutcomes, "totals" | "stored">> {
  const totals = given.map((cost) => (Number.isFinite(cost) ? cost : Infinity));
  return { totals, stored: await task.save(totalsKind, totals) };
}

export async function pricedAt(task: Searcher, costs: Ref<Costs>): Promise<OnOutcomes> {
  const { decision, firstStage, recourse, objective, bound, sense } = await task.load(costs);
  const totals = recourse.map((cost) => minimised(sense, firstStage + cost));
  const accuracy = relativeGap(objective, bound) > 0 ? "coarse" : "full";
  return { decision, costs, value: minimised(sense, objective), accuracy, ...(await withTotals(task, totals)) };
}

/** Evaluates a decision on all the outcomes. To be infeasible in some is a finding, and no error. */
export async function priceOnAll(task: Searcher, steps: Steps, request: PriceRequest): Promise<OnOutcomes> {
  const { decision } = request.inputs;
  try {
    const done = await steps.evaluate(task, request);
    return { ...(await pricedAt(task, done.output(costsKind))), decision, work: Number(done.metrics.work ?? 0) };
  } catch (thrown) {
    if (findingOf(thrown) !== "impossible") throw thrown;
    const totals = await totalsOf(task, request);
    if (!totals.includes(Infinity)) throw thrown;
    return { decision, value: Infinity, accuracy: "full", ...(await withTotals(task, totals)) };
  }
}

/** The rows of a set among the outcomes that it was chosen from. */
export const observedRows = ({ source }: Outcomes): number[] => [...(source?.rows ?? [])].filter((row) => row >= 0);
