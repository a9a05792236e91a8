// Runs `reduce` on a case, and finds the optimum that its regret is measured against. Every case minimises.
import type { TaskReport } from "../../src/engine/events.ts";
import { distinctWeights } from "../../src/model/outcomes.ts";
import { costsKind } from "../../src/model/results.ts";
import { cachingLoader } from "../../src/engine/store/loader.ts";
import { scratch, type Measured } from "../harness.ts";
import type { Case, Instance } from "./cases.ts";
import { effort, seeds } from "./settings.ts";

export interface Trial {
  readonly seed: number;
  readonly objective: number;
  /** The least that any decision of the search cost. */
  readonly best: number;
  readonly evaluations: number;
  readonly recourseSolves: number;
  /** The recourse solves that one evaluation takes. */
  readonly outcomes: number;
  /** Null if the store already held the result. */
  readonly seconds: number | null;
}

export const pipeline = (stages: readonly string[], matrix: object = {}): string =>
  [
    ...(Object.keys(matrix).length > 0 ? [`matrix: ${JSON.stringify(matrix)}`] : []),
    "stages:",
    ...stages.map((stage) => `  ${stage}`),
  ].join("\n");

/** Runs more stages after the instance's own. */
export const runOn = ({ files, stages }: Instance, more: readonly string[], matrix?: object): Promise<Measured> =>
  scratch({ ...files, "pipeline.yaml": pipeline([...stages, ...more], matrix) }).resumable();

export const objectives = ({ tasks }: Measured, stage: string): number[] =>
  tasks.filter((task) => task.stage === stage).map(({ metrics }) => Number(metrics.objective));

export const regret = (objective: number, optimum: number): number => (100 * (objective - optimum)) / Math.abs(optimum);

export const reduceOptions = (size: number, seed: number): string =>
  `with: { size: ${size}, seed: ${seed}${effort ? `, effort: ${effort}` : ""} }`;

export function proved({ stage, metrics }: TaskReport): number {
  if (metrics.status !== "optimal")
    throw new Error(`the stage "${stage}" did not prove its optimum: it ended as ${metrics.status}`);
  return Number(metrics.objective);
}

export async function trialOf(run: Measured, size: number, seed: number): Promise<Trial> {
  const { metrics, status } = run.task("reduced");
  if (Number(metrics.size) > size) throw new Error(`the set has ${metrics.size} scenarios, and not at most ${size}`);
  return {
    seed,
    objective: Number(metrics.objective),
    best: Number(metrics.best),
    evaluations: Number(metrics.evaluations),
    recourseSolves: Number(metrics["recourse-solves"]),
    outcomes: distinctWeights(await cachingLoader(run.store)(run.artifact("reduced", costsKind).outcomes)).size,
    seconds: status === "cached" ? null : run.seconds,
  };
}

function runReduce(instance: Instance, size: number, seed: number): Promise<Measured> {
  if (!instance.args)
    return runOn(instance, [`reduced: { uses: reduce, needs: [problem], ${reduceOptions(size, seed)} }`]);
  const flags = ["--size", `${size}`, "--seed", `${seed}`, ...(effort ? ["--effort", effort] : []), "--out", "out"];
  return scratch(instance.files ?? {}).resumable(["reduce", ...instance.args, ...flags]);
}

/** A known optimum is also a check: a search that contradicts it has solved another problem, or has a fault. */
async function optimumOf(instance: Instance, run: Measured): Promise<number> {
  const solve = async (): Promise<{ value: number; tolerance: number }> => {
    const value = proved((await runOn(instance, ["optimum: { uses: solve, needs: [problem] }"])).task("optimum"));
    return { value, tolerance: 1e-6 * Math.abs(value) };
  };
  const { value, tolerance } = instance.known ?? (await solve());
  const { best, bound } = run.task("reduced").metrics;
  const beaten = tolerance !== undefined && Number(best) < value - tolerance;
  if (beaten || (bound !== null && Number(bound) > value + (tolerance ?? 0))) {
    throw new Error(`reduce put the optimum between ${bound} and ${best}, but it is known to be ${value}`);
  }
  return value;
}

/** One trial for each seed. Where no optimum is proved, the best value that any seed found stands in if it is better. */
export async function measure(one: Case): Promise<(Trial & { optimum: number })[]> {
  const trials = [];
  for (const seed of seeds) {
    const instance = one.instance(seed);
    const run = await runReduce(instance, one.size, seed);
    trials.push({ ...(await trialOf(run, one.size, seed)), optimum: await optimumOf(instance, run) });
  }
  const { known } = one.instance(seeds[0]);
  if (!known || known.tolerance !== undefined) return trials;
  const optimum = Math.min(known.value, ...trials.map(({ best }) => best));
  return trials.map((trial) => ({ ...trial, optimum }));
}
