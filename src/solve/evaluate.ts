// Prices a decision on every outcome. Duplicates are removed, and the rest are ordered by similarity and cut into chunks.
// Each chunk starts from a new solver state, or its results would depend on what its worker did before. For the same
// reason, the searches within it count arithmetic and never time.
import { UserError, type Finding } from "../task/errors.ts";
import { firstEqualRows, outcomeRow, type Outcomes } from "../model/outcomes.ts";
import { underRisk } from "./risk-costs.ts";
import { nearestFirst, similarGroups } from "./similarity.ts";
import type { CoordinatingTask } from "../task/define.ts";
import { defineJob, type Job } from "../task/job.ts";
import type { Ref } from "../task/ref.ts";
import { located } from "../problems/linear/failure.ts";
import { openProblem } from "../problems/open.ts";
import { costsKind, relativeGap, type Costs, type Decision, type ProblemData } from "../model/results.ts";
import type { NoOptimum, Recourse } from "../model/problem.ts";
import { workDone } from "../solver/work.ts";

export interface EvaluationRequest {
  readonly problem: Ref<ProblemData>;
  readonly outcomes: Ref<Outcomes>;
  readonly decision: Ref<Decision>;
  /** The problem's own default applies when it is absent. */
  readonly gap?: number;
  /** For each outcome's integer recourse, in the units of `workDone`. */
  readonly workLimit?: number;
}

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
}

/** What is wrong with the decision, as the rest of a sentence that starts with its name. */
interface Fault {
  readonly fault: string;
  readonly hint?: string;
  readonly finding?: Finding;
}

interface Chunk {
  readonly rows: Int32Array;
  /** How many outcomes the rows stand for, with their duplicates. */
  readonly covers: number;
}

interface SolvedChunk {
  readonly rows: Int32Array;
  readonly results: readonly (Recourse | NoOptimum)[];
  readonly work: number;
}

const workOf = (chunks: readonly SolvedChunk[]): number => chunks.reduce((sum, { work }) => sum + work, 0);

/** Many decisions are evaluated on the same outcomes, so a worker finds their duplicates once. */
const duplicates = new WeakMap<Outcomes, Int32Array>();

function representatives(outcomes: Outcomes): Int32Array {
  const first = duplicates.get(outcomes) ?? firstEqualRows(outcomes);
  duplicates.set(outcomes, first);
  return first;
}

const planJob = defineJob<EvaluationRequest, Fault | { chunks: Chunk[] }>("evaluate/plan", async (request, context) => {
  const problem = openProblem(await context.load(request.problem));
  const decision = await context.load(request.decision);
  if (![request.problem, ...problem.originals].some(({ hash }) => hash === decision.problem.hash)) {
    return { fault: "was made for another problem", hint: "Put the same problem in `needs` of both stages" };
  }
  const violation = problem.check(decision.values);
  if (violation !== undefined) return { fault: `breaks the first stage: ${violation.reason}` };

  const outcomes = await context.load(request.outcomes);
  const copies = new Int32Array(outcomes.ids.length);
  for (const row of representatives(outcomes)) copies[row]++;
  const distinct = Int32Array.from(copies.keys()).filter((row) => copies[row] > 0);
  const needed = Math.ceil(distinct.length / problem.chunkSize);
  // An even number of chunks keeps a pair of workers level to the end.
  const groups = similarGroups(outcomes, distinct, needed === 1 ? 1 : needed + (needed % 2));
  return { chunks: groups.map((rows) => ({ rows, covers: rows.reduce((sum, row) => sum + copies[row], 0) })) };
});

const chunkJob = defineJob<{ request: EvaluationRequest; rows: Int32Array }, SolvedChunk>(
  "evaluate/chunk",
  async ({ request, rows }, context) => {
    const problem = openProblem(await context.load(request.problem));
    const outcomes = await context.load(request.outcomes);
    const { values } = await context.load(request.decision);
    const path = nearestFirst(outcomes, rows).map((k) => rows[k]);
    const gap = request.gap ?? problem.defaultGap.evaluate;
    const before = workDone();
    const session = await problem.recourse(values, outcomes.variables, gap, context, request.workLimit);
    try {
      const ids = Array.from(path, (row) => outcomes.ids[row]);
      return {
        rows: path,
        results: await session.solve(
          Array.from(path, (row) => outcomeRow(outcomes, row)),
          ids,
        ),
        work: workDone() - before,
      };
    } finally {
      session.close();
    }
  },
);

function inOrder(outcomes: Outcomes, chunks: readonly SolvedChunk[]): (Recourse | NoOptimum)[] {
  const byRow: (Recourse | NoOptimum)[] = [];
  for (const { rows, results } of chunks) rows.forEach((row, k) => (byRow[row] = results[k]));
  return Array.from(representatives(outcomes), (row) => byRow[row]);
}

function describeFailure(outcomes: Outcomes, results: readonly (Recourse | NoOptimum)[]): Fault {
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

const gatherJob = defineJob<{ request: EvaluationRequest; chunks: SolvedChunk[] }, Fault | Omit<Evaluation, "solved">>(
  "evaluate/gather",
  async ({ request, chunks }, context) => {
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
  },
);

/** A stage that calls `evaluateDecision` lists these among its jobs. */
export const evaluationJobs: readonly Job[] = [planJob, chunkJob, gatherJob];

type Evaluator = Pick<CoordinatingTask<unknown, unknown>, "run" | "progress" | "origin">;

const refusal = (task: Evaluator, { decision }: EvaluationRequest, { fault, ...rest }: Fault): UserError =>
  new UserError({ reason: `The decision from ${task.origin(decision)} ${fault}`, ...rest });

/** Solves the second stages on the workers, chunk by chunk. The chunks depend on the request alone. */
async function solveChunks(
  task: Evaluator,
  request: EvaluationRequest,
): Promise<{ chunks: SolvedChunk[]; solved: number }> {
  const { output: plan } = await task.run(planJob, request);
  if ("fault" in plan) throw refusal(task, request, plan);

  const total = plan.chunks.reduce((sum, { covers }) => sum + covers, 0);
  let [done, solved] = [0, 0];
  task.progress({ done, total, unit: "outcomes" });
  const chunks = await Promise.all(
    plan.chunks.map(async ({ rows, covers }) => {
      const { output, resumed } = await task.run(chunkJob, { request, rows }).catch((thrown: unknown) => {
        throw located(thrown, `Under the decision from ${task.origin(request.decision)}`);
      });
      if (!resumed) solved += rows.length;
      task.progress({ done: (done += covers), total, unit: "outcomes" });
      return output;
    }),
  );

  return { chunks, solved };
}

export async function evaluateDecision(
  task: Evaluator,
  { problem, outcomes, decision, gap, workLimit }: EvaluationRequest,
): Promise<Evaluation> {
  const request = {
    problem,
    outcomes,
    decision,
    ...(gap !== undefined && { gap }),
    ...(workLimit !== undefined && { workLimit }),
  };
  const { chunks, solved } = await solveChunks(task, request);
  const { output } = await task.run(gatherJob, { request, chunks });
  if ("fault" in output) throw refusal(task, request, output);
  return { ...output, solved };
}

/** Each outcome's result, without taking an infeasible one for an error. */
export async function resultsByOutcome(
  task: Evaluator & Pick<CoordinatingTask<unknown, unknown>, "load">,
  request: EvaluationRequest,
): Promise<{ results: (Recourse | NoOptimum)[]; work: number }> {
  const { chunks } = await solveChunks(task, request);
  return { results: inOrder(await task.load(request.outcomes), chunks), work: workOf(chunks) };
}
