// How a task is handed to its stage type, on whichever thread it runs.
import { defineKind, type Ref } from "./ref.ts";
import type { StageType } from "./define.ts";
import type { GivenTask, TracedTask } from "./inputs.ts";
import { defineJob, type Job, type JobContext } from "./job.ts";
import type { Task, TaskResult } from "./task.ts";

/** A copy of a user's file, so that a task reads exactly the bytes that its key was made from. */
export const fileKind = defineKind<Uint8Array>("file");

export type InputValue = Ref | readonly Ref[] | readonly GivenTask[] | readonly TracedTask[] | undefined;

export interface StoredFile {
  readonly content: Ref<Uint8Array>;
  readonly sourceMap?: Ref<string>;
}

export interface TaskCall {
  readonly options: Readonly<Record<string, unknown>>;
  readonly inputs: Readonly<Record<string, InputValue>>;
  readonly files: readonly (StoredFile & { readonly role: string; readonly name: string })[];
  /** For each input's hash, the label of a task that gave it. */
  readonly origins: Readonly<Record<string, string>>;
}

export function openTask(call: TaskCall, context: JobContext): Task<TaskCall["options"], TaskCall["inputs"]> {
  return {
    ...context,
    options: call.options,
    inputs: call.inputs,
    roles: call.files.map(({ role }) => role),
    async read(role) {
      const file = call.files.find((declared) => declared.role === role);
      if (!file) throw new Error(`the stage declared no file as "${role}"`);
      const sourceMap = file.sourceMap && (await context.load(file.sourceMap));
      return { name: file.name, bytes: await context.load(file.content), sourceMap };
    },
    origin: ({ kind, hash }) => call.origins[hash] ?? `${kind} ${hash.slice(0, 8)}`,
  };
}

/** The one job that is the whole of a task that runs on a worker. */
export function wholeTaskJob(type: Extract<StageType, { compute: unknown }>): Job<TaskCall, TaskResult> {
  return defineJob(
    type.name,
    (call, context) => type.compute(openTask(call, context)),
    ({ cutShort = false }) => cutShort,
  );
}

/** These stage types, and all that they may ask for, directly or not. */
export function withSubtasks(types: readonly StageType[]): Set<StageType> {
  const reached = new Set(types);
  for (const each of reached) if ("coordinate" in each) for (const asked of each.subtasks ?? []) reached.add(asked);
  return reached;
}

/** Everything that a worker may be asked to do for these stage types. */
export function jobsOf(types: readonly StageType[]): Job[] {
  return types.flatMap((type) => ("compute" in type ? [wholeTaskJob(type)] : type.jobs));
}
