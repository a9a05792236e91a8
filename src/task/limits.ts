// Every limit on the size of a job. docs/reference/limits.md states them, and a test holds it to these values.
import { type Place, UserError } from "./errors.ts";

export const limits = {
  /** After decompression. A little under the longest string that Node can hold. */
  fileBytes: 500_000_000,
  fileLines: 50_000_000,
  /** Rows of any table, and so of outcomes. */
  outcomes: 5_000_000,
  variables: 1_000_000,
  /** Cells of a table, and values in a set of outcomes, where they take 400 MB. */
  cells: 50_000_000,
  /** A workbook's cells cost several times what a CSV file's do. */
  workbookCells: 5_000_000,
  /** Outcomes made by listing every combination of independent distributions. */
  combinations: 100_000,
  pipelineCharacters: 1_000_000,
  /** Aliases of aliases grow exponentially, so the values that they repeat are counted. */
  aliasedValues: 100_000,
  tasks: 1_000_000,
  gatheredInputs: 10_000_000,
  /** The triangle of their distances takes 1.25 GB in single precision. */
  distanceOutcomes: 25_000,
  /** Where the heap of HiGHS's WebAssembly build ends. */
  solverGigabytes: 2,
} as const;

const SMALLER = "Keep only the rows and columns that you need";

/** The limits on what is read: what each counts, and what to do past it. */
const REFUSALS = {
  fileBytes: ["bytes, uncompressed", "Keep only the part that you need"],
  fileLines: ["lines", "Keep only the part that you need"],
  outcomes: ["rows", "Use a sample of them"],
  variables: ["variables", 'Choose those that you need with "columns"'],
  cells: ["cells", SMALLER],
  workbookCells: ["cells in a workbook", "Save the sheet as CSV, or clear stray cells far from the table"],
} as const;

export function pastLimit(limit: keyof typeof REFUSALS, place: Place): UserError {
  const [unit, hint] = REFUSALS[limit];
  return new UserError({
    place,
    reason: `this is over the limit of ${limits[limit].toLocaleString("en")} ${unit}`,
    hint,
  });
}

/** Call it with a size that is known before the memory for it is taken. */
export function requireWithin(limit: keyof typeof REFUSALS, size: number, file: string): void {
  if (size > limits[limit]) throw pastLimit(limit, { file });
}
