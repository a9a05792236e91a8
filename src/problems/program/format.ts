import type { UserError } from "../../task/errors.ts";
import type { Sense } from "../../model/results.ts";
import type { ReadAnswer } from "./run.ts";

/** What a program is asked. With a decision it is to evaluate, and with probabilities to solve. */
export interface Request {
  readonly sense: Sense;
  readonly firstStage: readonly string[];
  readonly variables: readonly string[];
  /** An outcome's id is its place here, from 1: users' own ids need not survive a CSV library. */
  readonly outcomes: readonly Float64Array[];
  readonly probabilities?: Float64Array;
  readonly decision?: Float64Array;
}

export type Field = "id" | "status" | "objective" | "bound" | "recourse" | "first_stage" | "variable" | "value";

/** A row or an object of an answer. A field that is absent, empty or null is undefined. */
export interface Entry {
  text(field: Field): string | undefined;
  /** Refuses what is not a finite number. */
  number(field: Field): number | undefined;
  error(reason: string, hint?: string): UserError;
}

export interface Format {
  /** The text of each file, by name. */
  request(request: Request): Record<string, string>;
  /** The decision is read only when it is asked for, since an infeasible problem has none. */
  solved(read: ReadAnswer): Promise<{ summary: Entry; decision(): Promise<Entry[]> }>;
  evaluated(read: ReadAnswer): Promise<Entry[]>;
}
