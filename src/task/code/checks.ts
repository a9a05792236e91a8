// Nothing has type-checked a user's stage, so what the engine relies on is checked here.
import { UserError } from "../errors.ts";
import type { StageType } from "../define.ts";
import type { JobContext } from "../job.ts";
import type { TaskResult } from "../task.ts";
import type { Host } from "./host.ts";

export const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null;
const has = (field: string) => (value: unknown) => isObject(value) && value[field] !== undefined;
const listOf = (value: unknown, test: (item: unknown) => boolean): boolean => Array.isArray(value) && value.every(test);
const mapOf = (value: unknown, test: (item: unknown) => boolean): boolean =>
  isObject(value) && !Array.isArray(value) && Object.values(value).every(test);
const isText = (value: unknown): boolean => typeof value === "string";

export function demand(holds: boolean, reason: string, hint?: string): asserts holds {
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

/** A context whose `save` first has the host check the value. */
export function checkingSaves<Context extends JobContext>(context: Context, host: Host): Context {
  const save: JobContext["save"] = (kind, value) => {
    host.checkArtifact(kind, value);
    return context.save(kind, value);
  };
  return { ...context, save };
}
