import type { Metrics } from "../../task/task.ts";
import type { LinearProblem } from "../../model/linear/model.ts";

const count = (flags: Uint8Array): number => flags.reduce((sum, flag) => sum + flag, 0);

export function modelMetrics({ model, firstStageColumns, firstStageRows }: LinearProblem): Metrics {
  return {
    sense: model.sense,
    "first-stage": count(firstStageColumns),
    "second-stage": firstStageColumns.length - count(firstStageColumns),
    integers: count(model.columns.integer),
    "first-stage-rows": count(firstStageRows),
    "second-stage-rows": firstStageRows.length - count(firstStageRows),
  };
}
