// Reads a model file, and tells the user of one that is not linear what to do about it.
import { readModel } from "../../../formats/model-file.ts";
import { readText } from "../../../formats/text.ts";
import { familyOf } from "../../../model/linear/families.ts";
import { UserError } from "../../../task/errors.ts";
import type { SourceFile } from "../../../task/task.ts";

const WAYS_OUT = [
  [/^quadratic terms/, "Replace each square by a few linear pieces with rising costs"],
  [/^special ordered sets/, "Leave the sets out, which changes nothing where the pieces' costs rise"],
] as const;

/** The first name with an index from this line on, after the bracket that opens any quadratic terms. */
function nameNear(file: SourceFile, line: number): string | undefined {
  const lines = readText(file)
    .split("\n", line + 3)
    .slice(line - 1);
  const words = lines
    .join(" ")
    .replace(/^.*?(?<![^\s+-])\[/, "")
    .split(/[\s^*]+/);
  return words.find((word) => /^\p{L}[^:]*[([_].*\d.*(?<!:)$/u.test(word));
}

export function readLinear(file: SourceFile): ReturnType<typeof readModel> {
  try {
    return readModel(file);
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    const { reason, place } = error.fields;
    const hint = WAYS_OUT.find(([pattern]) => pattern.test(reason))?.[1];
    if (hint === undefined) throw error;
    const name = place?.line === undefined ? undefined : nameNear(file, place.line);
    throw new UserError({ place, reason: name === undefined ? reason : `${reason}, as in "${familyOf(name)}"`, hint });
  }
}
