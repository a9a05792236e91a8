// The commands `fewcast reduce` and `fewcast evaluate` as functions.
import { resolve } from "node:path";
import { outcomeRow, outcomesKind } from "../../model/outcomes.ts";
import { decisionKind, type Decision } from "../../model/results.ts";
import type { Segment } from "../../report/export/small-model.ts";
import { reductionKind } from "../../reduce/search/result.ts";
import { cachingLoader } from "../../engine/store/loader.ts";
import { UserError } from "../../task/errors.ts";
import type { Metrics } from "../../task/task.ts";
import type { RunSettings } from "../experiment.ts";
import { runPipeline } from "../run.ts";
import { reword, type Naming, type EvaluateRequest, type ReduceRequest, type Request } from "./request.ts";

type ByName = Readonly<Record<string, number>>;

/** As the `grade` stage names them. Regrets are fractions: 0.01 is 1%. A small model and `cvar` add more. */
export interface EvaluateMetrics extends Metrics {
  readonly objective: number;
  readonly best: number;
  readonly bound: number | null;
  readonly regret: number | null;
  readonly "regret-bound": number | null;
}

/** As the `reduce` stage names them. `holdOut` and `cvar` add more. */
export interface ReduceMetrics extends EvaluateMetrics {
  /** The relative gap to which the chosen set was solved. Null if that is unknown. */
  readonly gap: number | null;
  readonly size: number;
  readonly evaluations: number;
}

export interface Evaluated {
  /** None for a chronological model, or if a decision was given. */
  readonly scenarios: readonly { readonly id: string; readonly values: ByName }[];
  /** One for each scenario. They sum to 1. */
  readonly weights: readonly number[];
  /** For a small chronological model: each segment's first label and its length, in order. */
  readonly segments?: readonly Segment[];
  /** The first-stage values that the small model leads to, or that were given. */
  readonly decision: ByName;
  /** The best ones found by any means. */
  readonly bestDecision: ByName;
  readonly metrics: EvaluateMetrics;
  /** Absolute paths. `smallModel` is `reduced.lp` or `reduced.mps`. */
  readonly files: Readonly<
    Record<"pipeline" | "decision" | "bestDecision" | "report", string> &
      Partial<Record<"scenarios" | "membership" | "segments" | "smallModel", string>>
  >;
  readonly warnings: readonly string[];
  /** The time limit ended the search. */
  readonly cutShort: boolean;
}

export interface Reduced extends Evaluated {
  readonly metrics: ReduceMetrics;
  /** For a chronological model, `scenarios` and `membership` are both `segments.csv`, which serves for either. */
  readonly files: Evaluated["files"] & Readonly<Record<"scenarios" | "membership", string>>;
}

const property: Naming = (field) => `"${field}"`;
const orNull = (value: unknown): number | null => (typeof value === "number" ? value : null);

function byName({ variables, values }: Pick<Decision, "variables" | "values">): ByName {
  return Object.fromEntries(variables.map((name, j) => [name, values[j]]));
}

async function answer(request: Request & RunSettings): Promise<Evaluated> {
  // Models and stages import this package on workers, which must not load the engine.
  const [{ writePipeline }, { STAGES }, { storeFolder }, { smallModelOf }] = await Promise.all([
    import("./prepare.ts"),
    import("./pipeline.ts"),
    import("../experiment.ts"),
    import("../../report/export/small-model.ts"),
  ]);
  const pipeline = resolve(writePipeline(request, [], property));
  const run = await runPipeline(pipeline, request);
  if (run.interrupted) request.signal?.throwIfAborted();
  const failed = run.tasks.find(({ status }) => status === "failed");
  const task = run.tasks.find(({ stage }) => stage === STAGES[request.command]);
  if (failed || !task) throw new UserError({ reason: reword(failed?.error ?? "the search did not run", property) });

  const load = cachingLoader(storeFolder(request.store));
  const reduction = await run.read(task, reductionKind);
  const small = await smallModelOf({ load }, reduction);
  const fileOf = (name: string): string | undefined => run.tasks.find(({ stage }) => stage === name)?.written?.at(0);
  const set = fileOf("scenarios") === undefined ? undefined : await run.read(task, outcomesKind);
  const { metrics } = task;
  return {
    scenarios: set?.ids.map((id, s) => ({ id, values: byName({ ...set, values: outcomeRow(set, s) }) })) ?? [],
    weights: [...(set?.probabilities ?? [])],
    ...(small && { segments: small.segments }),
    decision: byName(await run.read(task, decisionKind)),
    bestDecision: byName(await load(reduction.bestDecision)),
    metrics: {
      ...metrics,
      objective: Number(metrics.objective),
      best: Number(metrics.best),
      bound: orNull(metrics.bound),
      regret: orNull(metrics.regret),
      "regret-bound": orNull(metrics["regret-bound"]),
    },
    files: {
      pipeline,
      decision: written(fileOf("decision")),
      bestDecision: written(fileOf("best-decision")),
      report: written(fileOf("report")),
      ...(set && { scenarios: fileOf("scenarios"), membership: fileOf("membership") }),
      ...(small && { segments: fileOf("segments"), smallModel: fileOf("small-model") }),
    },
    warnings: run.tasks.flatMap(({ warnings = [] }) => warnings),
    cutShort: task.cutShort ?? false,
  };
}

function written(path: string | undefined): string {
  if (path === undefined) throw new Error("a stage that succeeded did not write its file");
  return path;
}

/**
 * Finds the few scenarios or segments that lead to the best decision, and leaves the same files as `fewcast reduce`. It
 * rejects with a `UserError` for a mistake or a failed task, and with the signal's reason if it is stopped.
 */
export async function reduce(request: ReduceRequest & RunSettings): Promise<Reduced> {
  const { metrics, files, ...rest } = await answer({ ...request, command: "reduce" });
  const { gap, size, evaluations } = metrics;
  return {
    ...rest,
    metrics: { ...metrics, gap: orNull(gap), size: Number(size), evaluations: Number(evaluations) },
    files: {
      ...files,
      scenarios: written(files.scenarios ?? files.segments),
      membership: written(files.membership ?? files.segments),
    },
  };
}

/** Grades a decision, scenarios or segments that you have, as `fewcast evaluate` does. It rejects as `reduce` does. */
export function evaluate(request: EvaluateRequest & RunSettings): Promise<Evaluated> {
  return answer({ ...request, command: "evaluate" });
}
