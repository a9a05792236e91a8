// What the user is told when every way of solving a model has failed.
import { mkdtempSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { findingOf, summarise, UserError } from "../../task/errors.ts";
import { fileOf, mpsLines } from "../../formats/mps/write.ts";
import type { Labels } from "../../formats/mps/labels.ts";
import type { LinearProgram } from "../../solver/program.ts";
import { unscalableEntry } from "../../solver/checked/scale.ts";

function saved(program: LinearProgram, labels: Labels): string {
  try {
    const path = join(mkdtempSync(join(tmpdir(), "fewcast-")), "failed.mps");
    writeFileSync(path, fileOf(mpsLines(program, labels)));
    return `That model is in ${path}`;
  } catch (thrown) {
    return `That model could not be saved (${summarise(thrown)})`;
  }
}

/** `what` names the model, as in "the second stage". With the model at hand, it is written to a file. */
export function numericalTrouble(what = "the model", model?: { program: LinearProgram; labels: Labels }): UserError {
  const entry = model && unscalableEntry(model.program);
  const cause = entry
    ? `The coefficient ${entry.value} of column "${model.labels.columns[entry.column]}" in row ` +
      `"${model.labels.rows[entry.row]}" is too far in size from the others for any scaling to help`
    : "Rescale the model so that its numbers are closer in size";
  return new UserError({
    reason: `The solver ran into numerical trouble on ${what}, and none of its methods gave an answer that holds`,
    hint: model ? `${cause}. ${saved(model.program, model.labels)}` : cause,
    finding: "numerical",
  });
}

/** The same failure, with the place where it happened before its reason. Anything else stays as it is. */
export function located(thrown: unknown, place: string): unknown {
  if (!(thrown instanceof Error) || findingOf(thrown) !== "numerical") return thrown;
  const reason = thrown.message.replace(/^./, (letter) => letter.toLowerCase());
  return new UserError({ reason: `${place}: ${reason}`, finding: "numerical" });
}
