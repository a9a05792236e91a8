import * as Data from "effect/Data";
import { Cancelled } from "../task/deadline.ts";
import { explain, findingOf, type Finding } from "../task/errors.ts";
import type { Failure } from "./workers/protocol.ts";
import { failureOf } from "./workers/serve.ts";

interface Fields {
  readonly failure: Failure;
  readonly reason: string;
  readonly finding?: Finding;
  /** The job crashed a second worker too. */
  readonly retried?: boolean;
  /** The labels of the subtasks that it happened in, outermost first. */
  readonly subtasks?: readonly string[];
}

function describe({ reason, retried, subtasks = [] }: Fields): string {
  return [...subtasks, retried ? `${reason} (again, on a fresh worker)` : reason].join(": ");
}

/** Why a task, one of its jobs or its use of the store failed. Stages read `refused` through `isRefusal`. */
export class TaskError extends Data.TaggedError("TaskError")<Fields & { message: string; refused: boolean }> {
  constructor(fields: Fields) {
    super({ ...fields, message: describe(fields), refused: fields.failure === "refused" });
  }

  inSubtask(label: string): TaskError {
    const { failure, reason, finding, retried, subtasks = [] } = this;
    return new TaskError({ failure, reason, finding, retried, subtasks: [label, ...subtasks] });
  }
}

export function taskError(thrown: unknown): TaskError {
  if (thrown instanceof TaskError) return thrown;
  if (thrown instanceof Cancelled) return new TaskError({ failure: "refused", reason: thrown.message });
  return new TaskError({ failure: failureOf(thrown), reason: explain(thrown), finding: findingOf(thrown) });
}
