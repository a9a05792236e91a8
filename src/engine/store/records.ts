import * as Schema from "effect/Schema";

const Scalar = Schema.NullOr(Schema.Union([Schema.String, Schema.Number, Schema.Boolean]));
const Scalars = Schema.Record(Schema.String, Scalar);

export const STORE_VERSION = 1;
export const Format = Schema.Struct({ format: Schema.Literal("fewcast-store"), version: Schema.Int });

/** What a finished task left, under its key. */
export const TaskRecord = Schema.Struct({
  outputs: Schema.Array(Schema.Struct({ kind: Schema.String, hash: Schema.String })),
  /** As for a cached task: those that count effort are 0. */
  metrics: Scalars,
  tables: Schema.Array(
    Schema.Struct({
      title: Schema.String,
      columns: Schema.Array(Schema.String),
      rows: Schema.Array(Schema.Array(Scalar)),
    }),
  ),
  warnings: Schema.Array(Schema.String),
  cutShort: Schema.Boolean,
  /** The keys of the tasks that it asked for, sorted. */
  subtasks: Schema.optional(Schema.Array(Schema.String)),
});
export type TaskRecord = typeof TaskRecord.Type;

/** One run. Until it has ended, and for good if it was killed, it has no `ending`. */
export const RunRecord = Schema.Struct({
  id: Schema.String,
  started: Schema.String,
  version: Schema.String,
  pipelines: Schema.Array(Schema.Struct({ name: Schema.String, file: Schema.String })),
  tasks: Schema.Int,
  ending: Schema.optional(
    Schema.Struct({
      seconds: Schema.Number,
      interrupted: Schema.Boolean,
      counts: Schema.Record(Schema.String, Schema.Int),
    }),
  ),
});
export type RunRecord = typeof RunRecord.Type;

const Digests = Schema.Record(Schema.String, Schema.String);

/** What went into a key, with content reduced to the start of a hash. */
const KeyParts = Schema.Struct({
  type: Schema.String,
  version: Schema.Number,
  subtasks: Schema.optional(Schema.Record(Schema.String, Schema.Number)),
  code: Schema.optional(Schema.String),
  solver: Schema.String,
  options: Schema.Record(Schema.String, Schema.Unknown),
  files: Digests,
  inputs: Digests,
});
export type KeyParts = typeof KeyParts.Type;

/** What a run noted of one task. */
export const RunTask = Schema.Struct({
  /** Its place in the run, and that of its pipeline. */
  n: Schema.Int,
  plan: Schema.Int,
  stage: Schema.String,
  coords: Scalars,
  status: Schema.Literals(["ran", "cached", "failed", "skipped", "unfinished"]),
  key: Schema.NullOr(Schema.String),
  seconds: Schema.Number,
  parts: Schema.optional(KeyParts),
  metrics: Schema.optional(Scalars),
  subtasks: Schema.optional(Schema.Array(Schema.String)),
  error: Schema.optional(Schema.String),
  progress: Schema.optional(
    Schema.Struct({
      done: Schema.Number,
      total: Schema.Number,
      unit: Schema.optional(Schema.String),
      step: Schema.optional(Schema.String),
    }),
  ),
});
export type RunTask = typeof RunTask.Type;
