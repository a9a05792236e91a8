// Outcomes that are pieces of one time series are solved apart, which the whole series may not allow.
import { option } from "../task/options.ts";
import type { Metrics } from "../task/task.ts";

export const separatePeriodsOption = option
  .boolean("The outcomes are periods that you cut from a time series yourself. The answer and the report then say so.")
  .optional();

export const separatePeriodsMetric = {
  "separate-periods": "Present, and true, if the outcomes are periods of a time series, each operated separately.",
};

export const markSeparate = (separate: boolean | undefined): Metrics => (separate ? { "separate-periods": true } : {});

export const SEPARATE_PERIODS =
  "The proof is for periods operated separately: nothing is carried between them, and no limit is shared over them";
