// What `reduce` and `evaluate` are asked for, as commands and as functions.

interface ModelRequest {
  /** SMPS (a stem, a core file or a `.smps`), an LP or MPS file, a TypeScript model, a folder of scenario files, or an air-traffic folder. */
  readonly model: string;
  /** Tables of outcomes, or patterns. SMPS and air traffic have outcomes of their own, which these replace. An LP or MPS file without them is a chronological model. */
  readonly history?: string | readonly string[];
  /** For a history that is a time series: what makes one outcome. A number counts rows. */
  readonly period?: "day" | "week" | "year" | number;
  /** The rows of the history, or the scenario files, are periods that were already cut from a time series. */
  readonly separatePeriods?: boolean;
  /** With `period`: whether a time marks the start or the end of its step, where the history does not show it. */
  readonly stamps?: "start" | "end";
  /** For LP and MPS: the columns that are decided before the outcome is known. `*` stands for any text. */
  readonly firstStage?: readonly string[];
  /** For a chronological model: a pattern for the time index in the names, where two indexes could be it. */
  readonly time?: string;
  /** For LP and MPS: a YAML or JSON file that says what each variable of the history sets. */
  readonly random?: string;
  /** For SMPS: draw this many outcomes. */
  readonly sampleSize?: number;
  /** Plan for mean-CVaR, where CVaR is the mean cost beyond this level of probability, such as 0.95. */
  readonly cvar?: number;
  /** With `cvar`: how much CVaR counts beside the mean, from 0 to 1. Default: 0.5. */
  readonly riskWeight?: number;
  /** Solve each small model to this relative gap: `0.01` or `"1%"`. By default the search chooses. */
  readonly gap?: number | `${number}%`;
  /** Seconds after which to take the best found so far. */
  readonly timeLimit?: number;
  /** Of the search. It changes neither the sample nor the outcomes that are held out. */
  readonly seed?: number;
}

export interface ReduceRequest extends ModelRequest {
  /** For a chronological model: the most segments that its steps are merged into. */
  readonly segments?: number;
  /** The most scenarios that the set may hold. */
  readonly size?: number;
  /** Find a small set whose regret is at most this: `0.01` or `"1%"`. Without `size` too, it is 1%. */
  readonly within?: number | `${number}%`;
  /** Ids of outcomes that must be in the set. */
  readonly keep?: readonly string[];
  /** Allow scenarios that were never observed. */
  readonly invent?: boolean;
  /** How many sets to try. */
  readonly effort?: number;
  /** The share of the outcomes to hide from the search, and to judge its decision on. */
  readonly holdOut?: number;
  /** The folder for the pipeline and its files. Default: `results`. */
  readonly out?: string;
}

/** It names one file: `decision`, `scenarios` or `segments`. */
export interface EvaluateRequest extends ModelRequest {
  /** A table of `variable` and `value`. */
  readonly decision?: string;
  /** A table of `id` and perhaps `probability` or `weight`, such as `scenarios.csv`. */
  readonly scenarios?: string;
  /** For a chronological model: a table of `start`, `steps` or both, such as `segments.csv`. */
  readonly segments?: string;
  /** The folder for the pipeline and its files. Default: `results`, or `results/evaluated` if `reduce` has used that. */
  readonly out?: string;
}

export type Request =
  (ReduceRequest & { readonly command: "reduce" }) | (EvaluateRequest & { readonly command: "evaluate" });

export type Field = keyof ReduceRequest | keyof EvaluateRequest;

/** Whether the request sets a field, which it may not even have. */
export const isGiven = (request: Partial<Record<Field, unknown>>, field: Field): boolean =>
  [request[field] ?? []].flat().some((value) => value !== false);

/** What the caller knows a field as: a flag, or a property. */
export type Naming = (field: Field) => string;

const FIELD_OF_OPTION = new Map<string, Field>([
  ["first-stage", "firstStage"],
  ["period", "period"],
  ["stamps", "stamps"],
  ["random", "random"],
  ["sample-size", "sampleSize"],
  ["size", "size"],
  ["segments", "segments"],
  ["time", "time"],
  ["within", "within"],
  ["keep", "keep"],
  ["invent", "invent"],
  ["effort", "effort"],
  ["gap", "gap"],
  ["time-limit", "timeLimit"],
  ["seed", "seed"],
  ["fraction", "holdOut"],
  ["level", "cvar"],
  ["weight", "riskWeight"],
]);

/** Stages name their options in quotes or backticks. A name after "variable" and the like is the user's own. */
export function reword(message: string, nameOf: Naming): string {
  return message.replaceAll(
    /(?<!(?:variable|column|row|outcome|binds|mean|to) )["`]([a-z-]+)["`]/g,
    (whole, name: string) => {
      const field = FIELD_OF_OPTION.get(name);
      return field ? nameOf(field) : whole;
    },
  );
}
