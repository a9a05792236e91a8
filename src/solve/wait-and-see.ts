import { openProblem } from "../problems/open.ts";
import { signOf, type ProblemData, type Sense, type SolveStatus } from "../model/results.ts";
import { measured, type Risk } from "../model/risk.ts";
import { OutOfTime, solveProblem } from "./whole.ts";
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

const planJob = defineJob<Request, { chunks: Chunk[]; sense: Sense; risk?: Risk }>(
  "wait-and-see/plan",
  async (request, context) => {
    const outcomes = await context.load(request.outcomes);
    const whole = total(outcomes.probabilities);
    const shares = new Float64Array(outcomes.ids.length);
    firstEqualRows(outcomes).forEach((first, row) => (shares[first] += outcomes.probabilities[row] / whole));
    const distinct = Array.from(shares, (share, row) => ({ row, share })).filter(({ share }) => share > 0);
    // A solve from cold, with the first stage free, takes many times as long as a warm evaluation.
    const { chunkSize, sense, risk } = openProblem(await context.load(request.problem));
    const size = Math.ceil(chunkSize / 16);
    const count = Math.ceil(distinct.length / size);
    const chunks = Array.from({ length: count }, (_, c) => distinct.slice(c * size, (c + 1) * size));
    return { chunks, sense, ...(risk && { risk }) };
  },
);

const chunkJob = defineJob<{ request: Request; chunk: Chunk }, (Bounded & { status: SolveStatus })[]>(
  "wait-and-see/chunk",
  async ({ request, chunk }, context) => {
    const problem = openProblem(await context.load(request.problem));
    const outcomes = await context.load(request.outcomes);
    const { gap = problem.defaultGap.solve, timeLimit } = request;
    const parts = [];
    for (const { row } of chunk) {
      const alone = pickOutcomes(outcomes, request.outcomes, [row], [total(outcomes.probabilities)]);
      const solved = await solveProblem(problem, alone, {
        host: context,
        method: "auto",
        gap,
        timeLimit,
        // One outcome is its own tail.
        risk: undefined,
      });
      if (!solved) throw new OutOfTime(timeLimit);
      const { objective, bound, status } = solved;
      parts.push({ objective, bound, status });
    }
    return parts;
  },
);

export const waitAndSeeJobs: readonly Job[] = [planJob, chunkJob];

export async function waitAndSee(
  task: Pick<CoordinatingTask<unknown, unknown>, "run" | "progress">,
  request: Request,
): Promise<WaitAndSee> {
  const { chunks, sense, risk } = (await task.run(planJob, request)).output;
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
  const shares = Float64Array.from(chunks.flat(), ({ share }) => share);
  const over = (figure: keyof Bounded): number =>
    measured(
      risk,
      Float64Array.from(parts, (part) => part[figure]),
      shares,
      signOf(sense),
    );
  const statuses = new Set(parts.map(({ status }) => status));
  return {
    problem: request.problem,
    outcomes: request.outcomes,
    objective: over("objective"),
    bound: over("bound"),
    status: (["time-limit", "feasible"] as const).find((status) => statuses.has(status)) ?? "optimal",
  };
}
