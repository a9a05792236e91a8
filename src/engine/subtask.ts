// A task that a looping stage asks for. It gets the key that the same task would have in a pipeline.
import type { InputValue, TaskCall } from "../task/call.ts";
import type { StageType, Subtask, SubtaskRequest } from "../task/define.ts";
import type { Inputs } from "../task/inputs.ts";
import type { Options } from "../task/options.ts";
import { isKind } from "../task/ref.ts";
import type { Work, WorkResult } from "./execute.ts";
import { taskKey } from "./key.ts";

/** A user's stage may ask for what its own code defines, as that is in its key already. */
export function mayAskFor(parent: StageType, asked: StageType): boolean {
  const declared = "coordinate" in parent ? (parent.subtasks ?? []) : [];
  return (
    parent.code !== undefined ||
    [parent, ...declared].some(({ name, version }) => name === asked.name && version === asked.version)
  );
}

export function subtaskWork(
  parent: Work,
  type: StageType,
  request: SubtaskRequest<Options, Inputs>,
  environment: string,
): Work {
  const options = Object.entries(type.options).map(
    ([name, option]) => [name, request.options?.[name] ?? option.default] as const,
  );
  const inputs = Object.entries(type.takes).map(([name, { count }]) => {
    // oxlint-disable-next-line typescript/no-unsafe-type-assertion -- `subtask` checked them against `takes`
    const given = request.inputs[name] as InputValue;
    return [name, given ?? (count === "one" ? undefined : [])] as const;
  });
  const call: TaskCall = {
    options: Object.fromEntries(options.filter(([, value]) => value !== undefined)),
    inputs: Object.fromEntries(inputs),
    files: [],
    origins: parent.call.origins,
  };
  return {
    task: parent.task,
    forced: parent.forced,
    step: request.label,
    type,
    call,
    key: taskKey(type, call, environment),
  };
}

export function subtaskOf({ record: { outputs, metrics, warnings, cutShort }, effort }: WorkResult): Subtask {
  return {
    metrics,
    warnings,
    effort,
    cutShort,
    output(kind) {
      const found = outputs.find((ref) => isKind(ref, kind));
      if (!found) throw new Error(`the subtask gave no ${kind.name}`);
      return found;
    },
  };
}
