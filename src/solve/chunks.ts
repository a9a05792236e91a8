// Solves a decision's second stages. Duplicates are removed, and the rest are ordered by similarity and cut into chunks.
// Each chunk starts from a new solver state, or its results would depend on what its worker did before. For the same
// reason, the searches within it count arithmetic and never time.
import { firstEqualRows, outcomeRow, type Outcomes } from "../model/outcomes.ts";
import type { NoOptimum, Recourse } from "../model/problem.ts";
import { signOf, type Decision, type ProblemData, type Sense } from "../model/results.ts";
import { located } from "../problems/linear/failure.ts";
import { openProblem } from "../problems/open.ts";
import { workDone } from "../solver/work.ts";
import { unlessCancelled } from "../task/deadline.ts";
import type { CoordinatingTask } from "../task/define.ts";
import { UserError, type Finding } from "../task/errors.ts";
import { defineJob, type Job } from "../task/job.ts";
import type { Ref } from "../task/ref.ts";
import type { Budget } from "./budget.ts";
import { nearestFirst, similarGroups } from "./similarity.ts";

export interface EvaluationRequest {
  readonly problem: Ref<ProblemData>;
  readonly outcomes: Ref<Outcomes>;
  readonly decision: Ref<Decision>;
  /** The problem's own default applies when it is absent. */
  readonly gap?: number;
  /** For each outcome's integer recourse, in the units of `workDone`. */
  readonly workLimit?: number;
}

/** What is wrong with the decision, as the rest of a sentence that starts with its name. */
export interface Fault {
  readonly fault: string;
  readonly hint?: string;
  readonly finding?: Finding;
}

interface Plan {
  /** `covers` is how many outcomes the rows stand for, with their duplicates. */
  readonly chunks: readonly { readonly rows: Int32Array; readonly covers: number }[];
  readonly sense: Sense;
  readonly integerRecourse: boolean;
}

export interface SolvedChunk {
  readonly rows: Int32Array;
  readonly results: readonly (Recourse | NoOptimum)[];
  readonly work: number;
  /** A deadline, or a lower work limit than the request's, may have changed its results. */
  readonly provisional: boolean;
}

/** A limit on work says that outcomes may be slow. Then even a few make many chunks, to keep the workers busy. */
const SLOW = { chunks: 8, leastSize: 4 };

/** Many decisions are evaluated on the same outcomes, so a worker finds their duplicates once. */
const duplicates = new WeakMap<Outcomes, Int32Array>();

function representatives(outcomes: Outcomes): Int32Array {
  const first = duplicates.get(outcomes) ?? firstEqualRows(outcomes);
  duplicates.set(outcomes, first);
  return first;
}

const planJob = defineJob<EvaluationRequest, Fault | Plan>("evaluate/plan", async (request, context) => {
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
  const { sense, integerRecourse = false } = problem;
  const slow = integerRecourse && request.workLimit !== undefined;
  const least = slow ? Math.min(SLOW.chunks, distinct.length / SLOW.leastSize) : 1;
  const needed = Math.ceil(Math.max(distinct.length / problem.chunkSize, least));
  // An even number of chunks keeps a pair of workers level to the end.
  const groups = similarGroups(outcomes, distinct, needed === 1 ? 1 : needed + (needed % 2));
  const chunks = groups.map((rows) => ({ rows, covers: rows.reduce((sum, row) => sum + copies[row], 0) }));
  return { chunks, sense, integerRecourse };
});

interface ChunkRequest {
  readonly request: EvaluationRequest;
  readonly rows: Int32Array;
  /** A work limit for each outcome that is lower than the request's. */
  readonly lowerLimit?: number;
  /** Its outcomes have results already, so it leaves out those that it has not reached at the deadline. */
  readonly isRepeat?: boolean;
}

const chunkJob = defineJob<ChunkRequest, SolvedChunk>(
  "evaluate/chunk",
  async ({ request, rows, lowerLimit, isRepeat }, context) => {
    const problem = openProblem(await context.load(request.problem));
    const outcomes = await context.load(request.outcomes);
    const { values } = await context.load(request.decision);
    const path = nearestFirst(outcomes, rows).map((k) => rows[k]);
    const gap = request.gap ?? problem.defaultGap.evaluate;
    const start = workDone();
    const session = await problem.recourse(values, outcomes.variables, gap, context, lowerLimit ?? request.workLimit);
    const results: (Recourse | NoOptimum)[] = [];
    let reachedLimit = false;
    try {
      for (const batch of problem.integerRecourse ? Array.from(path, (row) => [row]) : [Array.from(path)]) {
        if (isRepeat && context.timeLeft() <= 0) break;
        const before = workDone();
        const ids = batch.map((row) => outcomes.ids[row]);
        for (const result of await session.solve(
          batch.map((row) => outcomeRow(outcomes, row)),
          ids,
        ))
          results.push(result);
        reachedLimit ||= workDone() - before >= (lowerLimit ?? Infinity);
      }
    } finally {
      session.close();
    }
    return { rows: path, results, work: workDone() - start, provisional: reachedLimit || results.length < path.length };
  },
  ({ rows, results }) => results.length < rows.length,
);

export const chunkJobs: readonly Job[] = [planJob, chunkJob];

export function inOrder(outcomes: Outcomes, chunks: readonly SolvedChunk[]): (Recourse | NoOptimum)[] {
  const byRow: (Recourse | NoOptimum)[] = [];
  for (const { rows, results } of chunks) rows.forEach((row, k) => (byRow[row] = results[k]));
  return Array.from(representatives(outcomes), (row) => byRow[row]);
}

export type Evaluator = Pick<CoordinatingTask<unknown, unknown>, "run" | "progress" | "origin">;

export const refusal = (task: Evaluator, { decision }: EvaluationRequest, { fault, ...rest }: Fault): UserError =>
  new UserError({ reason: `The decision from ${task.origin(decision)} ${fault}`, ...rest });

/** Each outcome's better second stage and better bound, unless the later chunk is what the request would give. */
function merged(sense: Sense, earlier: SolvedChunk, later: SolvedChunk): SolvedChunk {
  if (!later.provisional) return later;
  const sign = signOf(sense);
  const results = earlier.results.map((old, k) => {
    const next = later.results.at(k) ?? old;
    if (!("value" in old && "value" in next)) return old;
    const best = sign * next.value <= sign * old.value ? next : old;
    const bound = sign * Math.min(Math.max(sign * old.bound, sign * next.bound), sign * best.value) + 0;
    return { ...best, bound, status: old.status === "optimal" ? old.status : next.status };
  });
  return { ...later, results, work: earlier.work + later.work };
}

/** The first round may take about this share of the time on one worker, and each later one this share of what is left. */
const ROUND = { first: 1 / 8, later: 0.8 };
/** A round's work limit is so many times the last one's. Time grows with it too unevenly to foresee any further. */
const GROWTH = { least: 1.5, most: 16 };

/**
 * Solves the second stages on the workers. The chunks depend on the request alone. Under a `budget` with a deadline,
 * integer recourse is solved in rounds of rising work limits, until no chunk reaches its limit or the time is up.
 */
export async function solveChunks(
  task: Evaluator,
  request: EvaluationRequest,
  budget?: Budget,
): Promise<{ chunks: SolvedChunk[]; solved: number }> {
  const { output: plan } = await task.run(planJob, request);
  if ("fault" in plan) throw refusal(task, request, plan);

  const { chunks: planned, sense } = plan;
  const total = planned.reduce((sum, { covers }) => sum + covers, 0);
  const distinct = planned.reduce((sum, { rows }) => sum + rows.length, 0);
  const timeLeft = budget && plan.integerRecourse ? budget.task.timeLeft() : Infinity;
  // A power of two, so that a resumed task is likely to find its checkpoints.
  let limit = 2 ** Math.floor(Math.log2((ROUND.first * Math.max(timeLeft, 1e-3)) / distinct));
  const chunks: SolvedChunk[] = [];
  const fresh = new Set<number>();

  async function round(runner: Evaluator, isRepeat: boolean): Promise<void> {
    const limits = {
      ...(limit < (request.workLimit ?? Infinity) && { lowerLimit: limit }),
      ...(isRepeat && { isRepeat }),
    };
    const open = Array.from(planned.entries()).filter(([c]) => !isRepeat || chunks[c].provisional);
    let done = open.reduce((sum, [, { covers }]) => sum - covers, total);
    task.progress({ done, total, unit: "outcomes" });
    const solving = open.map(async ([c, { rows, covers }]) => {
      const { output, resumed } = await runner.run(chunkJob, { request, rows, ...limits }).catch((thrown: unknown) => {
        throw located(thrown, `Under the decision from ${task.origin(request.decision)}`);
      });
      chunks[c] = isRepeat ? merged(sense, chunks[c], output) : output;
      if (!resumed) fresh.add(c);
      task.progress({ done: (done += covers), total, unit: "outcomes" });
    });
    await Promise.all(isRepeat ? solving.map(unlessCancelled) : solving);
  }

  let began = budget?.task.seconds() ?? 0;
  await round(task, false);
  budget?.secure();
  while (budget && !budget.isLate && chunks.some(({ provisional }) => provisional)) {
    const now = budget.task.seconds();
    const affordable = (ROUND.later * budget.task.timeLeft()) / (now - began);
    limit *= Math.min(Math.max(affordable, GROWTH.least), GROWTH.most);
    began = now;
    await round(budget.task, true);
  }
  return { chunks, solved: Array.from(fresh).reduce((sum, c) => sum + chunks[c].rows.length, 0) };
}
