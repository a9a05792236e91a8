import { UserError } from "../../task/errors.ts";
import { suggest } from "../../task/suggest.ts";

/** Taking each piece at its first place never loses a match, so nothing is tried twice. */
function fits(name: string, pieces: readonly string[]): boolean {
  if (pieces.length === 1) return name === pieces[0];
  const [head, tail] = [pieces[0], pieces[pieces.length - 1]];
  if (!name.startsWith(head) || !name.endsWith(tail)) return false;
  let at = head.length;
  for (const piece of pieces.slice(1, -1)) {
    const found = name.indexOf(piece, at);
    if (found < 0) return false;
    at = found + piece.length;
  }
  return at <= name.length - tail.length;
}

/**
 * The rising positions of the names that fit any pattern, in which only `*` is special. A pattern that fits none is a
 * mistake, and `what` says what the names are.
 */
export function matchNames(names: readonly string[], patterns: readonly string[], what: string): number[] {
  const matches = patterns.flatMap((pattern) => {
    const pieces = pattern.split("*");
    const found = [...names.keys()].filter((i) => fits(names[i], pieces));
    if (found.length > 0) return found;
    // Each modelling tool has its own way of writing an index: x[1], x(1) or x_1.
    const [stem] = pattern.split(/[*[(]/, 1);
    const indexed = stem === "" ? undefined : names.find((name) => name.startsWith(stem));
    const hint = indexed ? `Did you mean "${stem}*", which matches "${indexed}"?` : suggest(pattern, names);
    throw new UserError({ reason: `No ${what} matches "${pattern}"`, hint });
  });
  return [...new Set(matches)].sort((a, b) => a - b);
}
