// Solves a problem over its outcomes: whole on one worker, or decomposed on all of them.
import { isLinear } from "../problems/linear/problem.ts";
import { openProblem } from "../problems/open.ts";
import { solvedBy } from "../problems/program/data.ts";
import { signOf, type Decision, type Sense } from "../model/results.ts";
import { distinctWeights, failure, solveProblem } from "./whole.ts";
import type { NoOptimum, OutOfTime, Solved } from "../model/problem.ts";
import type { CoordinatingTask } from "../task/define.ts";
import { defineJob, type Job } from "../task/job.ts";
import type { Ref } from "../task/ref.ts";
import { decompose, noDecision, type Coordinator } from "./benders/l-shaped.ts";
import { candidateJob, stepJob } from "./benders/master.ts";
import { openParts, type Subject } from "./benders/parts.ts";
import { choose, isProvable, layOut, samplesOf } from "./benders/plan.ts";
import { allowance, type Layout } from "./benders/search.ts";
import { givenJob, guessJob } from "./benders/starts.ts";
import { recourseJob, tangentsJob, type Block } from "./benders/subproblems.ts";

export interface SolveRequest {
  readonly subject: Subject;
  readonly method: "auto" | "extensive" | "l-shaped";
  /** The problem's own default applies when it is absent. */
  readonly gap?: number;
  readonly timeLimit?: number;
}

export interface Found extends Solved {
  readonly sense: Sense;
  readonly variables: readonly string[];
  /** Present if the problem was decomposed. */
  readonly rounds?: number;
  readonly warnings?: readonly string[];
}

interface Plan {
  readonly sense: Sense;
  readonly variables: readonly string[];
  readonly gap: number;
  readonly layout: Layout;
  readonly samples: readonly Omit<Block, "groups">[];
  /** The extensive form may take over if the decomposition does not end. */
  readonly fits: boolean;
}

/** `auto` gives a decomposition this many passes over the outcomes, where the extensive form would fit. */
const TRIAL_ROUNDS = 600;

const beginJob = defineJob<SolveRequest, Found | Plan>("solve/begin", async (request, context) => {
  const data = await context.load(request.subject.problem);
  const outcomes = await context.load(request.subject.outcomes);
  const problem = openProblem(data);
  const { sense, variables } = problem;
  const { method, timeLimit, gap = problem.defaultGap.solve } = request;
  if (method === "l-shaped" || (method === "auto" && isLinear(solvedBy(data)))) {
    const parts = await openParts(request.subject, context);
    const { decompose: better, fits } = choose(parts, distinctWeights(outcomes).size);
    if (method === "l-shaped" || better) {
      const layout = layOut(parts, openProblem(solvedBy(data)).chunkSize);
      return { sense, variables, gap, layout, samples: samplesOf(parts, layout), fits };
    }
  }
  const solved = await solveProblem(problem, outcomes, {
    host: context,
    method: method === "extensive" ? method : "auto",
    gap,
    timeLimit,
    progress: (progress) => context.progress(progress),
  });
  return { ...solved, sense, variables };
});

const blameJob = defineJob<SolveRequest & { result: NoOptimum | OutOfTime }, never>(
  "solve/blame",
  async ({ subject, result, timeLimit }, context) => {
    const problem = openProblem(await context.load(subject.problem));
    const settings = { host: context, method: "auto", gap: 0, timeLimit } as const;
    throw await failure(problem, await context.load(subject.outcomes), result, settings);
  },
);

/** A stage that calls `findDecision` lists these among its jobs. */
export const solveJobs: readonly Job[] = [
  beginJob,
  givenJob,
  guessJob,
  tangentsJob,
  recourseJob,
  stepJob,
  candidateJob,
  blameJob,
];

type Task = Coordinator & Pick<CoordinatingTask<unknown, unknown>, "origin">;

async function startsOf(
  task: Task,
  subject: Subject,
  { samples }: Plan,
  decisions: readonly Ref<Decision>[],
): Promise<{ starts: Float64Array[]; warnings: string[] }> {
  const given = await Promise.all(decisions.map((decision) => task.run(givenJob, { subject, decision })));
  const points = (found: readonly { output: unknown }[]): Float64Array[] =>
    found.map(({ output }) => output).filter((output) => output instanceof Float64Array);
  const guesses = samples.length > 0 ? samples : points(given).length > 0 ? [] : [undefined];
  const guessed = await Promise.all(guesses.map((sample) => task.run(guessJob, { subject, sample })));
  return {
    starts: points([...given, ...guessed]),
    warnings: given.flatMap(({ output }, k) =>
      typeof output === "string" ? [`The decision from ${task.origin(decisions[k])} is no start: it ${output}`] : [],
    ),
  };
}

/** The better decision and the better bound of two solves, of which the later was cut short. */
function merged(earlier: Solved, later: Found, gap: number): Found {
  const sign = signOf(later.sense);
  const { values, objective } = sign * earlier.objective < sign * later.objective ? earlier : later;
  const bound = sign * Math.min(Math.max(sign * earlier.bound, sign * later.bound), sign * objective);
  const proved = Math.abs(objective - bound) <= allowance(objective, gap);
  return { ...later, values, objective, bound, status: proved ? "optimal" : later.status };
}

/** The best decision over the outcomes. A decomposition starts from `decisions`. */
export async function findDecision(
  task: Task,
  request: SolveRequest,
  decisions: readonly Ref<Decision>[],
): Promise<Found> {
  const { output: plan } = await task.run(beginJob, request);
  if ("values" in plan) return plan;
  const { subject, timeLimit } = request;
  const { sense, variables, gap, layout, fits } = plan;
  const auto = request.method === "auto";
  const { starts, warnings } = await startsOf(task, subject, plan, decisions);
  const mostRounds = auto && fits ? TRIAL_ROUNDS : undefined;
  const { result, rounds, trouble } = await decompose(task, { subject, layout, starts, gap, timeLimit, mostRounds });
  if (result && !("values" in result)) return (await task.run(blameJob, { ...request, result })).output;

  const own = result && { ...result, values: result.values.slice(0, variables.length) };
  // Short of a proof, a decomposition that could have given one was stopped by rounding errors.
  if (fits && (auto || isProvable(layout.shape)) && (own?.status ?? "feasible") === "feasible") {
    const left = timeLimit && Math.max(timeLimit - task.seconds(), 0.1);
    const { output: whole } = await task.run(beginJob, { ...request, method: "extensive", timeLimit: left });
    if ("values" in whole) {
      const found = own && whole.status !== "optimal" ? merged(own, whole, gap) : whole;
      const handedOver = "Rounding errors stopped the L-shaped method, so the extensive form finished the solve";
      return auto ? found : { ...found, rounds, warnings: [...warnings, handedOver] };
    }
  }
  if (!own) throw trouble ?? noDecision(layout);
  if (trouble) warnings.push(trouble.message);
  if (own.status === "feasible" && !Number.isFinite(own.bound)) {
    warnings.push("The L-shaped method found no finite bound, so the problem may be unbounded");
  }
  if (own.status === "feasible") {
    warnings.push(
      isProvable(layout.shape)
        ? "Rounding errors stopped the L-shaped method short of the gap. Rescale the model, or ask for a wider gap"
        : "The L-shaped method cannot prove an optimum with integer recourse unless the first stage is binary. " +
            "The bound is that of the relaxed second stage",
    );
  }
  return { ...own, sense, variables, rounds, warnings };
}
