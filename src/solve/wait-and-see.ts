import { openProblem } from "../problems/open.ts";
import type { ProblemData, SolveStatus } from "../model/results.ts";
import { solveProblem } from "./whole.ts";
import { firstEqualRows, type Outcomes, pickOutcomes } from "../model/outcomes.ts";
import { total } from "../math/statistics.ts";
import type { CoordinatingTask } from "../task/define.ts";
import { defineJob, type Job } from "../task/job.ts";
import { defineKind, type Ref } from "../task/ref.ts";
import type { Bounded } from "../model/ranking.ts";

/** The expected objective when each outcome is known before deciding. No single decision does better than `bound`. */
export interface WaitAndSee extends Bounded {
  readonly problem: Ref<ProblemData>;
  readonly outcomes: Ref<Outcomes>;
  /** The worst of any outcome's solve. */
  readonly status: SolveStatus;
}

export const waitAndSeeKind = defineKind<WaitAndSee>("wait-and-see");

interface Request {
  readonly problem: Ref<ProblemData>;
  readonly outcomes: Ref<Outcomes>;
  readonly gap?: number;
  readonly timeLimit?: number;
}

/** Distinct outcomes that can happen, each with its share of the whole weight. */
type Chunk = readonly { readonly row: number; readonly share: number }[];

const planJob = defineJob<Request, Chunk[]>("wait-and-see/plan", async (request, context) => {
  const outcomes = await context.load(request.outcomes);
  const whole = total(outcomes.probabilities);
  const shares = new Float64Array(outcomes.ids.length);
  firstEqualRows(outcomes).forEach((first, row) => (shares[first] += outcomes.probabilities[row] / whole));
  const distinct = Array.from(shares, (share, row) => ({ row, share })).filter(({ share }) => share > 0);
  // A solve from cold, with the first stage free, takes many times as long as a warm evaluation.
  const size = Math.ceil(openProblem(await context.load(request.problem)).chunkSize / 16);
  return Array.from({ length: Math.ceil(distinct.length / size) }, (_, c) => distinct.slice(c * size, (c + 1) * size));
});

const chunkJob = defineJob<{ request: Request; chunk: Chunk }, (Bounded & { status: SolveStatus })[]>(
  "wait-and-see/chunk",
  async ({ request, chunk }, context) => {
    const problem = openProblem(await context.load(request.problem));
    const outcomes = await context.load(request.outcomes);
    const { gap = problem.defaultGap.solve, timeLimit } = request;
    const parts = [];
    for (const { row, share } of chunk) {
      const alone = pickOutcomes(outcomes, request.outcomes, [row], [total(outcomes.probabilities)]);
      const { objective, bound, status } = await solveProblem(problem, alone, {
        host: context,
        method: "auto",
        gap,
        timeLimit,
      });
      parts.push({ objective: share * objective, bound: share * bound, status });
    }
    return parts;
  },
);

export const waitAndSeeJobs: readonly Job[] = [planJob, chunkJob];

export async function waitAndSee(
  task: Pick<CoordinatingTask<unknown, unknown>, "run" | "progress">,
  request: Request,
): Promise<WaitAndSee> {
  const { output: chunks } = await task.run(planJob, request);
  const progress = { done: 0, total: chunks.flat().length, unit: "outcomes" };
  const solved = await Promise.all(
    chunks.map(async (chunk) => {
      const { output } = await task.run(chunkJob, { request, chunk });
      progress.done += chunk.length;
      task.progress({ ...progress });
      return output;
    }),
  );
  const parts = solved.flat();
  const statuses = new Set(parts.map(({ status }) => status));
  return {
    problem: request.problem,
    outcomes: request.outcomes,
    objective: parts.reduce((sum, { objective }) => sum + objective, 0),
    bound: parts.reduce((sum, { bound }) => sum + bound, 0),
    status: (["time-limit", "feasible"] as const).find((status) => statuses.has(status)) ?? "optimal",
  };
}
