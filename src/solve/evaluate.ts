// Prices a decision on every outcome.
import type { Outcomes } from "../model/outcomes.ts";
import type { NoOptimum, Recourse } from "../model/problem.ts";
import { costsKind, relativeGap, type Costs } from "../model/results.ts";
import { openProblem } from "../problems/open.ts";
import type { CoordinatingTask } from "../task/define.ts";
import { defineJob, type Job } from "../task/job.ts";
import type { Ref } from "../task/ref.ts";
import type { Budget } from "./budget.ts";
import { chunkJobs, inOrder, refusal, solveChunks } from "./chunks.ts";
import type { EvaluationRequest, Evaluator, Fault, SolvedChunk } from "./chunks.ts";
import { underRisk } from "./risk-costs.ts";

export interface Evaluation {
  readonly costs: Ref<Costs>;
  readonly objective: number;
  readonly bound: number;
  readonly outcomes: number;
  /** The expectation of each figure by which the problem explains its recourse. */
  readonly details: Readonly<Record<string, number>>;
  /** The recourse problems that this run solved: neither duplicates nor those of resumed chunks. */
  readonly solved: number;
  /** The outcomes whose recourse is not proved to the gap. */
  readonly unproved: number;
  /** The outcomes of probability 0 in which the second stage has no optimum. */
  readonly unsolved: number;
  /** The work behind the costs, in this run or an earlier one. */
  readonly work: number;
  /** With more time, the costs or their bounds might have been better. */
  readonly cutShort: boolean;
}

const workOf = (chunks: readonly SolvedChunk[]): number => chunks.reduce((sum, { work }) => sum + work, 0);

function describeFailure(outcomes: Outcomes, results: readonly (Recourse | NoOptimum)[]): Fault {
  const [only] = results;
  if (results.length === 1 && "reason" in only) {
    return {
      fault: `is infeasible: ${only.reason}`,
      hint: "Let the model fall short at a cost",
      finding: "impossible",
    };
  }
  const possible = [...results.keys()].filter((row) => outcomes.probabilities[row] !== 0);
  const infeasible = possible.some((row) => results[row].status === "infeasible");
  const status = infeasible ? "infeasible" : "unbounded";
  const rows = possible.filter((row) => results[row].status === status);
  const probability = Number(rows.reduce((sum, row) => sum + outcomes.probabilities[row], 0).toPrecision(3));
  const ids = rows.slice(0, 5).map((row) => `"${outcomes.ids[row]}"`);
  const listed = `${ids.join(", ")}${rows.length > ids.length ? ` and ${rows.length - ids.length} more` : ""}`;
  const where = `in ${rows.length} of ${results.length} outcomes, with probability ${probability}: ${listed}`;
  const hint = infeasible
    ? "Solve over these outcomes too, or let the second stage fall short at a cost with a `soften` stage"
    : "Look for a missing bound or a cost's wrong sign";
  return { fault: `leaves the second stage ${status} ${where}`, hint, finding: "impossible" };
}

/** Costs that cancel but for rounding give 0. */
const sumOf = (a: number, b: number): number => (Math.abs(a + b) <= 1e-12 * Math.abs(a) ? 0 : a + b);

const gatherJob = defineJob<
  { request: EvaluationRequest; chunks: SolvedChunk[] },
  Fault | Omit<Evaluation, "solved" | "cutShort">
>("evaluate/gather", async ({ request, chunks }, context) => {
  const problem = openProblem(await context.load(request.problem));
  const outcomes = await context.load(request.outcomes);
  const all = inOrder(outcomes, chunks);
  const results = all.filter((result) => "value" in result);
  const unsolved = Int32Array.from(all.keys()).filter((row) => !("value" in all[row]));
  if (results.length === 0 || unsolved.some((row) => outcomes.probabilities[row] !== 0)) {
    return describeFailure(outcomes, all);
  }

  const firstStage = results[0].firstStage ?? problem.firstStageCost((await context.load(request.decision)).values);
  const other = results.find((result) => relativeGap(firstStage, result.firstStage ?? firstStage) > 0);
  if (other) {
    const fault = `has a first-stage cost of ${firstStage} in one outcome and ${other.firstStage} in another`;
    return { fault, hint: "Count whatever depends on the outcome as recourse" };
  }
  // An outcome that cannot happen adds nothing, even if its bound is infinite.
  const mean = (values: Float64Array): number =>
    values.reduce((sum, value, row) => sum + (outcomes.probabilities[row] && outcomes.probabilities[row] * value), 0);
  const column = (figure: (result: Recourse) => number): Float64Array => {
    const values = Float64Array.from(all, (result) => ("value" in result ? figure(result) : 0));
    const expected = mean(values);
    for (const row of unsolved) values[row] = expected;
    return values;
  };
  const [recourse, bounds] = [column(({ value }) => value), column(({ bound }) => bound)];
  const details = Object.keys(results[0].details ?? {}).map((name) => ({
    name,
    values: column((result) => result.details?.[name] ?? NaN),
  }));
  const neutral: Costs = {
    decision: request.decision,
    outcomes: request.outcomes,
    sense: problem.sense,
    firstStage,
    recourse,
    bounds,
    objective: sumOf(firstStage, mean(recourse)),
    bound: sumOf(firstStage, mean(bounds)),
    ...(unsolved.length > 0 && { unsolved }),
    ...(details.length > 0 && { details }),
    ...(results[0].operation && { operation: results[0].operation }),
  };
  const found = underRisk(neutral, problem.risk, outcomes.probabilities);
  const [costs, totals] = [await context.save(costsKind, found), { objective: found.objective, bound: found.bound }];
  const unproved = results.filter(({ status }) => status !== "optimal").length;
  const means = Object.fromEntries(details.map(({ name, values }) => [name, mean(values)]));
  return {
    costs,
    ...totals,
    outcomes: all.length,
    details: means,
    unproved,
    unsolved: unsolved.length,
    work: workOf(chunks),
  };
});

/** A stage that calls `evaluateDecision` lists these among its jobs. */
export const evaluationJobs: readonly Job[] = [...chunkJobs, gatherJob];

/** With a `budget`, it gives the best that it has at the deadline. */
export async function evaluateDecision(
  task: Evaluator,
  { problem, outcomes, decision, gap, workLimit }: EvaluationRequest,
  budget?: Budget,
): Promise<Evaluation> {
  const request = {
    problem,
    outcomes,
    decision,
    ...(gap !== undefined && { gap }),
    ...(workLimit !== undefined && { workLimit }),
  };
  const { chunks, solved } = await solveChunks(task, request, budget);
  const { output } = await task.run(gatherJob, { request, chunks });
  if ("fault" in output) throw refusal(task, request, output);
  return { ...output, solved, cutShort: chunks.some(({ provisional }) => provisional) };
}

/** Each outcome's result, without taking an infeasible one for an error. */
export async function resultsByOutcome(
  task: Evaluator & Pick<CoordinatingTask<unknown, unknown>, "load">,
  request: EvaluationRequest,
): Promise<{ results: (Recourse | NoOptimum)[]; work: number }> {
  const { chunks } = await solveChunks(task, request);
  return { results: inOrder(await task.load(request.outcomes), chunks), work: workOf(chunks) };
}
