// The command `fewcast reduce` as a function.
import { dirname, resolve } from "node:path";
import { outcomeRow, outcomesKind } from "../../model/outcomes.ts";
import { decisionKind, type Decision } from "../../model/results.ts";
import { reductionKind } from "../../reduce/search/result.ts";
import { cachingLoader } from "../../engine/store/loader.ts";
import { UserError } from "../../task/errors.ts";
import type { Metrics } from "../../task/task.ts";
import type { RunSettings } from "../experiment.ts";
import { runPipeline } from "../run.ts";
import { reword, type Naming, type ReduceRequest } from "./request.ts";

type ByName = Readonly<Record<string, number>>;

/** As the `reduce` stage names them. Regrets are fractions: 0.01 is 1%. `holdOut` and `cvar` add more. */
export interface ReduceMetrics extends Metrics {
  readonly objective: number;
  readonly best: number;
  readonly bound: number | null;
  readonly regret: number | null;
  readonly "regret-bound": number | null;
  /** The relative gap to which the chosen set was solved. Null if that is unknown. */
  readonly gap: number | null;
  readonly size: number;
  readonly evaluations: number;
}

export interface Reduced {
  readonly scenarios: readonly { readonly id: string; readonly values: ByName }[];
  /** One for each scenario. They sum to 1. */
  readonly weights: readonly number[];
  /** The first-stage values that the set leads to. */
  readonly decision: ByName;
  /** The best ones found by any means. */
  readonly bestDecision: ByName;
  readonly metrics: ReduceMetrics;
  /** Absolute paths. */
  readonly files: Readonly<
    Record<"pipeline" | "scenarios" | "decision" | "bestDecision" | "membership" | "report", string>
  >;
  readonly warnings: readonly string[];
  /** The time limit ended the search. */
  readonly cutShort: boolean;
}

const property: Naming = (field) => `"${field}"`;
const orNull = (value: unknown): number | null => (typeof value === "number" ? value : null);

function byName({ variables, values }: Pick<Decision, "variables" | "values">): ByName {
  return Object.fromEntries(variables.map((name, j) => [name, values[j]]));
}

function typed(metrics: Metrics): ReduceMetrics {
  return {
    ...metrics,
    objective: Number(metrics.objective),
    best: Number(metrics.best),
    bound: orNull(metrics.bound),
    regret: orNull(metrics.regret),
    "regret-bound": orNull(metrics["regret-bound"]),
    gap: orNull(metrics.gap),
    size: Number(metrics.size),
    evaluations: Number(metrics.evaluations),
  };
}

/**
 * Finds the few scenarios that lead to the best decision, and leaves the same files as `fewcast reduce`. It rejects with
 * a `UserError` for a mistake or a failed task, and with the signal's reason if it is stopped.
 */
export async function reduce(request: ReduceRequest & RunSettings): Promise<Reduced> {
  // Models and stages import this package on workers, which must not load the engine.
  const [{ writePipeline }, { FILES, STAGE }, { storeFolder }] = await Promise.all([
    import("./prepare.ts"),
    import("./pipeline.ts"),
    import("../experiment.ts"),
  ]);
  const pipeline = resolve(writePipeline(request, [], property));
  const run = await runPipeline(pipeline, request);
  if (run.interrupted) request.signal?.throwIfAborted();
  const failed = run.tasks.find(({ status }) => status === "failed");
  const task = run.tasks.find(({ stage }) => stage === STAGE);
  if (failed || !task) throw new UserError({ reason: reword(failed?.error ?? "the search did not run", property) });

  const [set, reduction] = await Promise.all([run.read(task, outcomesKind), run.read(task, reductionKind)]);
  const beside = (name: string): string => resolve(dirname(pipeline), name);
  return {
    scenarios: set.ids.map((id, s) => ({ id, values: byName({ ...set, values: outcomeRow(set, s) }) })),
    weights: [...set.probabilities],
    decision: byName(await run.read(task, decisionKind)),
    bestDecision: byName(await cachingLoader(storeFolder(request.store))(reduction.bestDecision)),
    metrics: typed(task.metrics),
    files: {
      pipeline,
      scenarios: beside(FILES.scenarios),
      decision: beside(FILES.decision),
      bestDecision: beside(FILES.bestDecision),
      membership: beside(FILES.membership),
      report: beside(FILES.report),
    },
    warnings: run.tasks.flatMap(({ warnings = [] }) => warnings),
    cutShort: task.cutShort ?? false,
  };
}
