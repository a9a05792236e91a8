import { extensiveForm } from "../../model/linear/extensive.ts";
import type { LinearProblem } from "../../model/linear/model.ts";
import { realisationOf } from "../../model/linear/realisation.ts";
import type { Outcomes } from "../../model/outcomes.ts";
import { wholeBounds } from "../../solver/program.ts";
import { fileOf, mpsLines, tooLarge } from "./write.ts";
import { extensiveLabels } from "./labels.ts";

const MOST_NAMES = 5_000_000;
const MOST_ENTRIES = 20_000_000;

/** The extensive form as MPS. */
export function writeExtensiveForm(
  problem: LinearProblem,
  outcomes: Outcomes,
): { mps: Uint8Array; warnings: string[] } {
  const realisation = realisationOf(problem, outcomes.variables);
  const program = extensiveForm(realisation, outcomes, ({ columns, rows, entries }) => {
    if (columns + rows <= MOST_NAMES && entries <= MOST_ENTRIES) return;
    const [names, numbers] = [columns + rows, entries].map((count) => count.toLocaleString("en"));
    throw tooLarge(`An extensive form of ${names} rows and columns with ${numbers} entries`);
  });
  const { warnings, ...labels } = extensiveLabels(problem, outcomes.ids);
  const rounded = { ...program, columns: { ...program.columns, ...wholeBounds(program) } };
  return { mps: fileOf(mpsLines(rounded, labels)), warnings };
}
