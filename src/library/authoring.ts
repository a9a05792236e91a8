// What a user's model or stage imports from "fewcast". Workers load it, so it must not import Effect.
import evaluate from "../../stages/evaluate.ts";
import sample from "../../stages/sample.ts";
import solve from "../../stages/solve.ts";
import { costsKind, decisionKind, problemKind, solutionKind } from "../model/results.ts";
import { distancesKind } from "../reduce/distances.ts";
import { featuresKind } from "../reduce/features.ts";
import { outcomesKind } from "../model/outcomes.ts";
import { filesKind } from "../task/output.ts";

export { sum, type Comparison, type Expression, type Operand } from "../problems/code/expression.ts";
export { defineModel, type Model, type ModelDefinition, type VariableSettings } from "../problems/code/model.ts";
export { UserError } from "../task/errors.ts";
export type { Costs, Decision, Solution } from "../model/results.ts";
export { outcomeRow, pickOutcomes, type Outcomes } from "../model/outcomes.ts";
export { defineStage, type CoordinatingTask, type StageType } from "../task/define.ts";
export { input } from "../task/inputs.ts";
export { defineJob, type Job, type JobContext } from "../task/job.ts";
export { option } from "../task/options.ts";
export type { Task, TaskResult } from "../task/task.ts";
export { defineKind, type Kind, type Ref } from "../task/ref.ts";

/** The kinds of artifact that the built-in stages take and give. */
export const kinds = {
  problem: problemKind,
  outcomes: outcomesKind,
  decision: decisionKind,
  solution: solutionKind,
  costs: costsKind,
  features: featuresKind,
  distances: distancesKind,
  files: filesKind,
};

/** The stage types that a user's stage can ask for with `task.subtask`. */
export const builtIn = { sample, solve, evaluate };
