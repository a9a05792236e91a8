export { kMedian, type KMedianRequest } from "./library/k-median.ts";
export type { Medians } from "./reduce/k-median/solve.ts";
export {
  evaluate,
  reduce,
  type Evaluated,
  type EvaluateMetrics,
  type Reduced,
  type ReduceMetrics,
} from "./library/reduce/index.ts";
export type { EvaluateRequest, ReduceRequest } from "./library/reduce/request.ts";
export { runPipeline, type PipelineResult, type PipelineSettings } from "./library/run.ts";
export type { RunEvent, TaskReport } from "./engine/events.ts";
export { chooseScenarios, type ScenarioRequest, type Scenarios } from "./library/scenarios.ts";
export * from "./library/authoring.ts";
