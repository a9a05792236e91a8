/** Where in a user's file something is wrong. Lines and columns count from 1; a table's column may be its name. */
export interface Place {
  readonly file: string;
  readonly line?: number;
  readonly column?: number | string;
}

/**
 * A failure that a stage may carry on from, unlike a crash or a full disk: the model has no answer to what was asked
 * (`impossible`), or the solver lost its way (`numerical`).
 */
export type Finding = "impossible" | "numerical";

export interface UserErrorFields {
  readonly reason: string;
  readonly place?: Place;
  /** What to do about it. */
  readonly hint?: string;
  readonly finding?: Finding;
}

function describePlace({ file, line, column }: Place): string {
  const row = line === undefined ? file : `${file}:${line}`;
  if (column === undefined) return row;
  return typeof column === "number" ? `${row}:${column}` : `${row}, column "${column}"`;
}

/**
 * Something that the user can mend: a bad file, an impossible request, an infeasible model. Code that runs on a
 * worker has no Effect, so it throws this; the worker turns it into data, and the engine into a failed task.
 */
export class UserError extends Error {
  override readonly name = "UserError";
  readonly fields: UserErrorFields;
  readonly finding: Finding | undefined;

  constructor(fields: UserErrorFields) {
    const { reason, place, hint } = fields;
    super(`${place ? `${describePlace(place)}: ` : ""}${reason}${hint ? `. ${hint}` : ""}`);
    this.fields = fields;
    this.finding = fields.finding;
  }
}

/** The worker that throws this can no longer be trusted, as after a solver abort. Its job is retried on a new one. */
export class WorkerCrash extends Error {
  override readonly name = "WorkerCrash";
}

/** The engine's failures keep the finding of the `UserError` behind them. */
export function findingOf(thrown: unknown): Finding | undefined {
  const finding = thrown instanceof Error && "finding" in thrown ? thrown.finding : undefined;
  return finding === "impossible" || finding === "numerical" ? finding : undefined;
}

/** Whether a job or a subtask failed with a `UserError` of its own, and not by a bug, a crash, the store or a queue. */
export function isRefusal(thrown: unknown): thrown is Error {
  return thrown instanceof Error && "refused" in thrown && thrown.refused === true;
}

/** The first line of whatever was thrown, short enough for a terminal. */
export function summarise(thrown: unknown): string {
  const [line] = (thrown instanceof Error ? thrown.message : String(thrown)).split("\n", 1);
  return line.length > 300 ? `${line.slice(0, 300)}…` : line;
}

/** What to tell the user about anything thrown. Only a bug has a stack worth seeing, and only on request. */
export function explain(thrown: unknown): string {
  if (thrown instanceof UserError || thrown instanceof WorkerCrash) return thrown.message;
  if (process.env.FEWCAST_DEBUG && thrown instanceof Error && thrown.stack) return thrown.stack;
  return `unexpected error: ${summarise(thrown)} (FEWCAST_DEBUG=1 shows where)`;
}
