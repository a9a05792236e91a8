// What the command `reduce` and the function `reduce` are asked for.

export interface ReduceRequest {
  /** SMPS (a stem, a core file or a `.smps`), an LP or MPS file, a TypeScript model, a folder of scenario files, or an air-traffic folder. */
  readonly model: string;
  /** Tables of outcomes, or patterns. SMPS and air traffic have outcomes of their own, which these replace. */
  readonly history?: string | readonly string[];
  /** For a history that is a time series: what makes one outcome. A number counts rows. */
  readonly period?: "day" | "week" | "year" | number;
  /** The rows of the history, or the scenario files, are periods that were already cut from a time series. */
  readonly separatePeriods?: boolean;
  /** With `period`: whether a time marks the start or the end of its step, where the history does not show it. */
  readonly stamps?: "start" | "end";
  /** For LP and MPS: the columns that are decided before the outcome is known. `*` stands for any text. */
  readonly firstStage?: readonly string[];
  /** For LP and MPS: a YAML or JSON file that says what each variable of the history sets. */
  readonly random?: string;
  /** For SMPS: draw this many outcomes. */
  readonly sampleSize?: number;
  /** The most scenarios that the set may hold. */
  readonly size?: number;
  /** Find a small set whose regret is at most this: `0.01` or `"1%"`. Without `size` too, it is 1%. */
  readonly within?: number | `${number}%`;
  /** Ids of outcomes that must be in the set. */
  readonly keep?: readonly string[];
  /** Allow scenarios that were never observed. */
  readonly invent?: boolean;
  /** Plan for mean-CVaR, where CVaR is the mean cost beyond this level of probability, such as 0.95. */
  readonly cvar?: number;
  /** With `cvar`: how much CVaR counts beside the mean, from 0 to 1. Default: 0.5. */
  readonly riskWeight?: number;
  /** How many sets to try. */
  readonly effort?: number;
  /** Solve each set to this relative gap: `0.01` or `"1%"`. By default the search chooses. */
  readonly gap?: number | `${number}%`;
  /** Seconds after which to take the best set so far. */
  readonly timeLimit?: number;
  /** Of the search. It changes neither the sample nor the outcomes that are held out. */
  readonly seed?: number;
  /** The share of the outcomes to hide from the search, and to judge its decision on. */
  readonly holdOut?: number;
  /** The folder for the pipeline and its files. Default: `results`. */
  readonly out?: string;
}

export type Field = keyof ReduceRequest;

/** What the caller knows a field as: a flag, or a property. */
export type Naming = (field: Field) => string;

const FIELD_OF_OPTION = new Map<string, Field>([
  ["first-stage", "firstStage"],
  ["period", "period"],
  ["stamps", "stamps"],
  ["random", "random"],
  ["sample-size", "sampleSize"],
  ["size", "size"],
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
