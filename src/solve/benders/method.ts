// Benders decomposition, which is the L-shaped method: cuts from the outcomes, on all the workers.
import type { NoOptimum, OutOfTime, Solved } from "../../model/problem.ts";
import { signOf, type Decision, type Sense } from "../../model/results.ts";
import { openProblem } from "../../problems/open.ts";
import { defineJob } from "../../task/job.ts";
import type { Ref } from "../../task/ref.ts";
import { extensive } from "../extensive/method.ts";
import type { Coordinator, Found, SolveMethod, SolveRequest, Subject } from "../method.ts";
import { failure } from "../whole.ts";
import { decompose, noDecision } from "./l-shaped.ts";
import { candidateJob, stepJob } from "./master.ts";
import { openParts } from "./parts.ts";
import { isProvable, layOut, samplesOf, suitability } from "./plan.ts";
import { allowance, type Layout } from "./search.ts";
import { givenStartJob, sampleStartJob } from "./starts.ts";
import { optimalityCutsJob, recourseJob, type Block } from "./subproblems.ts";

interface Plan {
  readonly sense: Sense;
  readonly variables: readonly string[];
  readonly layout: Layout;
  readonly samples: readonly Omit<Block, "groups">[];
  /** The extensive form may take over if the decomposition does not end. */
  readonly fits: boolean;
}

/** `auto` gives a decomposition this many passes over the outcomes, where the extensive form would fit. */
const TRIAL_ROUNDS = 600;

const planJob = defineJob<Subject, Plan>("solve/plan", async (subject, context) => {
  const { sense, variables, duals, chunkSize } = openProblem(await context.load(subject.problem));
  const parts = await openParts(subject, context);
  const layout = layOut(parts, duals?.chunkSize ?? chunkSize);
  return { sense, variables, layout, samples: samplesOf(parts, layout), fits: suitability(parts).fits };
});

const explainJob = defineJob<SolveRequest & { result: NoOptimum | OutOfTime }, never>(
  "solve/explain",
  async ({ subject, result, timeLimit }, context) => {
    const problem = openProblem(await context.load(subject.problem));
    const settings = { host: context, method: "auto", gap: 0, timeLimit } as const;
    throw await failure(problem, await context.load(subject.outcomes), result, settings);
  },
);

async function startsOf(
  task: Coordinator,
  subject: Subject,
  { samples }: Plan,
  decisions: readonly Ref<Decision>[],
): Promise<{ starts: Float64Array[]; warnings: string[] }> {
  const given = await Promise.all(decisions.map((decision) => task.run(givenStartJob, { subject, decision })));
  const points = (found: readonly { output: unknown }[]): Float64Array[] =>
    found.map(({ output }) => output).filter((output) => output instanceof Float64Array);
  const guesses = samples.length > 0 ? samples : points(given).length > 0 ? [] : [undefined];
  const guessed = await Promise.all(guesses.map((sample) => task.run(sampleStartJob, { subject, sample })));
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

async function solve(task: Coordinator, request: SolveRequest, decisions: readonly Ref<Decision>[]): Promise<Found> {
  const { subject, auto, gap, timeLimit } = request;
  const { output: plan } = await task.run(planJob, subject);
  const { sense, variables, layout, fits } = plan;
  const { starts, warnings } = await startsOf(task, subject, plan, decisions);
  const { mostRounds = auto && fits ? TRIAL_ROUNDS : undefined } = request;
  const { result, rounds, trouble } = await decompose(task, { subject, layout, starts, gap, timeLimit, mostRounds });
  if (result && !("values" in result)) return (await task.run(explainJob, { ...request, result })).output;

  const own = result && { ...result, values: result.values.slice(0, variables.length) };
  // Short of a proof, a decomposition that could have given one was stopped by rounding errors.
  const limited = request.mostRounds !== undefined;
  if (own && limited) return { ...own, sense, variables, rounds };
  if (!limited && fits && (auto || isProvable(layout.shape)) && (own?.status ?? "feasible") === "feasible") {
    const left = timeLimit && Math.max(timeLimit - task.seconds(), 0.1);
    const whole = await extensive.solve(task, { ...request, auto: false, timeLimit: left }, []);
    const found = own && whole.status !== "optimal" ? merged(own, whole, gap) : whole;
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
      isProvable(layout.shape)
        ? "Rounding errors stopped the L-shaped method short of the gap. Rescale the model, or ask for a wider gap"
        : "The L-shaped method cannot prove an optimum with integer recourse unless the first stage is binary. " +
            "The bound is that of the relaxed second stage",
    );
  }
  return { ...own, sense, variables, rounds, warnings };
}

export const benders: SolveMethod = {
  name: "l-shaped",
  jobs: [planJob, givenStartJob, sampleStartJob, optimalityCutsJob, recourseJob, stepJob, candidateJob, explainJob],
  refusal: ({ duals }) => (duals ? undefined : "A problem that your own program solves cannot be decomposed"),
  suits: async ({ duals }, subject, context) =>
    !!duals?.preferred && suitability(await openParts(subject, context)).decompose,
  solve,
};
