// Nothing has type-checked a user's stage, so what the engine relies on is checked here.
import { UserError } from "../errors.ts";
import { outcomesKind } from "../../model/outcomes.ts";
import type { StageType } from "../define.ts";
import type { JobContext } from "../job.ts";
import type { TaskResult } from "../task.ts";

const isObject = (value: unknown): value is Record<string, unknown> => typeof value === "object" && value !== null;
const has = (field: string) => (value: unknown) => isObject(value) && value[field] !== undefined;
const listOf = (value: unknown, test: (item: unknown) => boolean): boolean => Array.isArray(value) && value.every(test);
const mapOf = (value: unknown, test: (item: unknown) => boolean): boolean =>
  isObject(value) && !Array.isArray(value) && Object.values(value).every(test);
const isText = (value: unknown): boolean => typeof value === "string";

function demand(holds: boolean, reason: string, hint?: string): asserts holds {
  if (!holds) throw new UserError({ reason, hint });
}

export function checkStage(stage: unknown): asserts stage is StageType {
  demand(isObject(stage), "the file exports no stage", "Write: export default defineStage({ … })");
  const field = (name: string, holds: boolean, example: string): void =>
    demand(holds, `the stage's "${name}" is missing or malformed`, `Write, for example, ${name}: ${example}`);
  field("name", isText(stage.name), '"my-stage"');
  field("options", mapOf(stage.options, has("shape")), '{ size: option.integer("How many.") }');
  field("takes", mapOf(stage.takes, has("count")), "{ outcomes: input.one(kinds.outcomes) }");
  field("gives", listOf(stage.gives, has("name")), "[kinds.outcomes]");
  field("metrics", mapOf(stage.metrics, isText), '{ size: "What it means." }');
  const ways = [stage.compute, stage.coordinate].filter((way) => typeof way === "function");
  demand(ways.length === 1, 'a stage has either "compute" or "coordinate"');
  if (!stage.coordinate) return;
  field("jobs", listOf(stage.jobs, has("run")), "[myJob]");
}

export function checkResult(result: TaskResult): TaskResult {
  const valid = isObject(result) && listOf(result.outputs, has("hash"));
  demand(valid, "the stage must return its outputs", "Write: return { outputs: [await task.save(kind, value)] }");
  return result;
}

function checkOutcomes(outcomes: unknown): void {
  const { ids, variables, probabilities, values } = isObject(outcomes) ? outcomes : {};
  demand(Array.isArray(ids) && Array.isArray(variables), 'outcomes need lists of "ids" and "variables"');
  demand(
    probabilities instanceof Float64Array && probabilities.length === ids.length,
    'the "probabilities" of outcomes must be a Float64Array with one for each id',
  );
  demand(
    values instanceof Float64Array && values.length === ids.length * variables.length && !values.some(Number.isNaN),
    'the "values" of outcomes must be a Float64Array with a number for each id and variable',
  );
  const total = probabilities.reduce((sum, probability) => sum + probability, 0);
  demand(Math.abs(total - 1) <= 1e-6, `the probabilities of the outcomes sum to ${total}, not 1`);
  demand(!probabilities.some((probability) => probability < 0), "an outcome has a negative probability");
}

/** Later stages would turn malformed outcomes into wrong numbers without a word. */
export function checkingSaves<Context extends JobContext>(context: Context): Context {
  const save: JobContext["save"] = (kind, value) => {
    if (kind.name === outcomesKind.name) checkOutcomes(value);
    return context.save(kind, value);
  };
  return { ...context, save };
}
