// Benders decomposition, which is the L-shaped method: cuts from the outcomes, on all the workers.
import type { NoOptimum, Solved } from "../../model/problem.ts";
import { relativeGap, signOf, type Decision, type Sense } from "../../model/results.ts";
import { openProblem } from "../../problems/open.ts";
import { defineJob } from "../../task/job.ts";
import type { Ref } from "../../task/ref.ts";
import { beforeDeadline, deadlineOf, outOfTime } from "../deadline.ts";
import { extensive } from "../extensive/method.ts";
import type { Coordinator, Found, SolveMethod, SolveRequest, Subject } from "../method.ts";
import { failure } from "../whole.ts";
import { decompose, noDecision } from "./l-shaped.ts";
import { candidateJob, stepJob } from "./master.ts";
import { openParts } from "./parts.ts";
import { affordsMeanStart, isProvable, layOut, samplesOf, suitability, type Suitability } from "./plan.ts";
import { probeJob } from "./probe.ts";
import type { Layout } from "./search.ts";
import { givenStartJob, sampleStartJob } from "./starts.ts";
import { batchJob, optimalityCutsJob, recourseJob, type Block } from "./subproblems.ts";

interface Plan extends Suitability {
  readonly sense: Sense;
  readonly variables: readonly string[];
  readonly provable: boolean;
  readonly meanStart: boolean;
}

interface Sharing {
  readonly layout: Layout;
  readonly samples: readonly Omit<Block, "groups">[];
}

/** `auto` gives a decomposition this many passes over the outcomes, where the extensive form would fit or is small. */
const TRIAL_ROUNDS = { fits: 600, small: 60 };

const planJob = defineJob<Subject, Plan>("solve/plan", async (subject, context) => {
  const { sense, variables } = openProblem(await context.load(subject.problem));
  const parts = await openParts(subject, context);
  return {
    sense,
    variables,
    provable: isProvable(parts.shape),
    meanStart: affordsMeanStart(parts),
    ...suitability(parts),
  };
});

const layoutJob = defineJob<Subject, Sharing>("solve/layout", async (subject, context) => {
  const { duals, chunkSize } = openProblem(await context.load(subject.problem));
  const parts = await openParts(subject, context);
  const layout = layOut(parts, duals?.chunkSize ?? chunkSize);
  return { layout, samples: samplesOf(parts, layout) };
});

const explainJob = defineJob<SolveRequest & { result: NoOptimum }, never>(
  "solve/explain",
  async ({ subject, result, timeLimit }, context) => {
    const problem = openProblem(await context.load(subject.problem));
    const settings = { host: context, method: "auto", gap: 0, timeLimit } as const;
    throw await failure(problem, await context.load(subject.outcomes), result, settings);
  },
);

async function startsOf(
  task: Coordinator,
  { subject, timeLimit }: SolveRequest,
  { samples, meanStart }: Pick<Sharing, "samples"> & Pick<Plan, "meanStart">,
  decisions: readonly Ref<Decision>[],
): Promise<{ starts: Float64Array[]; warnings: string[] }> {
  const given = await Promise.all(decisions.map((decision) => task.run(givenStartJob, { subject, decision })));
  const points = (found: readonly { output: unknown }[]): Float64Array[] =>
    found.map(({ output }) => output).filter((output) => output instanceof Float64Array);
  const guesses = samples.length > 0 ? samples : points(given).length > 0 || !meanStart ? [] : [undefined];
  // Half of the time is kept for evaluating them.
  const share = timeLimit && deadlineOf(timeLimit) / 2 / guesses.length;
  const guessed = await Promise.all(
    guesses.map((sample) => task.run(sampleStartJob, { subject, sample, timeLimit: share })),
  );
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
  const proved = relativeGap(objective, bound) <= gap;
  return { ...later, values, objective, bound, status: proved ? "optimal" : later.status };
}

/** The extensive form takes over. If it runs out of time, what was found before stands. */
async function handOver(task: Coordinator, request: SolveRequest, earlier: Found | undefined): Promise<Found> {
  try {
    const whole = await extensive.solve(task, { ...request, auto: false }, []);
    return earlier && whole.status !== "optimal" ? merged(earlier, whole, request.gap) : whole;
  } catch (thrown) {
    if (earlier && task.seconds() >= (request.timeLimit ?? Infinity)) return { ...earlier, status: "time-limit" };
    throw thrown;
  }
}

async function solve(task: Coordinator, request: SolveRequest, decisions: readonly Ref<Decision>[]): Promise<Found> {
  const { subject, auto, gap, timeLimit } = request;
  const inTime = <T>(work: Promise<T>): Promise<T> => beforeDeadline(task, timeLimit, work);
  const { output: plan } = await inTime(task.run(planJob, subject));
  const { sense, variables, fits, provable, meanStart } = plan;
  const named = (solved: Solved): Found => ({
    ...solved,
    values: solved.values.slice(0, variables.length),
    sense,
    variables,
  });

  const probed = auto && plan.probe ? (await inTime(task.run(probeJob, request))).output : undefined;
  if (probed === null) return handOver(task, request, undefined);
  if (probed && probed.status !== "feasible") return named(probed);
  // Only samples need the layout. Other starts are found beside it, which also gets a second worker going.
  const sharing = task.run(layoutJob, subject);
  const starting = async (): Promise<{ starts: Float64Array[]; warnings: string[] }> => {
    if (probed) return { starts: [probed.values], warnings: [] };
    return startsOf(task, request, { meanStart, samples: provable ? [] : (await sharing).output.samples }, decisions);
  };
  const [
    {
      output: { layout },
    },
    { starts, warnings },
  ] = await inTime(Promise.all([sharing, starting()]));
  const { mostRounds = auto && fits ? TRIAL_ROUNDS[probed ? "small" : "fits"] : undefined } = request;
  const { result, rounds, trouble } = await decompose(task, { subject, layout, starts, gap, timeLimit, mostRounds });
  if (result?.status === "out-of-time") {
    if (probed) return { ...named(probed), status: "time-limit" };
    throw outOfTime(timeLimit);
  }
  if (result && !("values" in result)) {
    const left = timeLimit && Math.max(timeLimit - task.seconds(), 0);
    return (await task.run(explainJob, { ...request, timeLimit: left, result })).output;
  }

  const own = result && (probed ? merged(named(probed), named(result), gap) : named(result));
  // Short of a proof, a decomposition that could have given one was stopped by rounding errors.
  const limited = request.mostRounds !== undefined;
  if (own && limited) return { ...own, rounds };
  if (!limited && fits && (auto || provable) && (own?.status ?? "feasible") === "feasible") {
    const found = await handOver(task, request, own);
    const handedOver = "Rounding errors stopped the L-shaped method, so the extensive form finished the solve";
    return auto ? found : { ...found, rounds, warnings: [...warnings, handedOver] };
  }
  if (!own) throw trouble ?? noDecision(layout);
  if (trouble) warnings.push(trouble.message);
  if (own.status === "feasible" && !Number.isFinite(own.bound)) {
    warnings.push("The L-shaped method found no finite bound, so the problem may be unbounded");
  }
  if (own.status === "feasible") {
    warnings.push(
      provable
        ? "Rounding errors stopped the L-shaped method short of the gap. Rescale the model, or ask for a wider gap"
        : "The L-shaped method cannot prove an optimum with integer recourse unless the first stage is binary. " +
            "The bound is that of the relaxed second stage",
    );
  }
  return { ...own, rounds, warnings };
}

export const benders: SolveMethod = {
  name: "l-shaped",
  jobs: [
    planJob,
    layoutJob,
    probeJob,
    givenStartJob,
    sampleStartJob,
    optimalityCutsJob,
    batchJob,
    recourseJob,
    stepJob,
    candidateJob,
    explainJob,
  ],
  refusal: ({ duals }) => (duals ? undefined : "A problem that your own program solves cannot be decomposed"),
  suits: async ({ duals }, subject, context) =>
    !!duals?.preferred && suitability(await openParts(subject, context)).decompose,
  solve,
};
