import { distance } from "fastest-levenshtein";

/** In lower case, without accents, and with one space between words: `Demand_North` is `demand north`. */
const words = (name: string): string =>
  name
    .normalize("NFD")
    .replace(/\p{M}/gu, "")
    .replace(/(?<=\p{Ll})(?=\p{Lu})/gu, " ")
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]+/gu, " ")
    .trim();

const withoutUnit = (name: string): string => words(name.replace(/[([{][^()[\]{}]*[)\]}]\s*$/, ""));
const letters = (name: string): string => name.split("").sort().join("");

/** The edit distance between two names, if it is small. */
function slips(name: string, candidate: string): number {
  const [typed, meant] = [name.toLowerCase(), candidate.toLowerCase()];
  const apart = distance(typed, meant);
  if (apart > Math.max(2, Math.floor(typed.length / 3))) return Infinity;
  if (apart !== 2 || typed.length !== meant.length) return apart;
  if (letters(typed) === letters(meant)) return 1.1;
  // Two other letters in a short word make another word: "south" is no misspelling of "north".
  return typed.length < 6 ? Infinity : apart;
}

/** The valid name most likely meant by one that is misspelt, or that lacks or adds a unit, a prefix or a suffix. */
export function nearest(name: string, valid: Iterable<string>): string | undefined {
  const [own, bare] = [words(name), withoutUnit(name)];
  const unlikeness = (candidate: string): number => {
    const [other, apart] = [words(candidate), slips(name, candidate)];
    if (apart === 0 || own === "" || other === "") return apart;
    if (own.replaceAll(" ", "") === other.replaceAll(" ", "")) return 0.25;
    const otherBare = withoutUnit(candidate);
    if (own === otherBare || bare === other) return 0.5;
    if (` ${other} `.includes(` ${own} `)) return Math.min(apart, 2 - own.length / other.length / 2);
    // These come after any misspelling, as they are the least certain.
    if (otherBare !== other && slips(own, otherBare) < 2) return Math.min(apart, name.length + 2);
    return other.length > 3 && own.startsWith(`${other} `) ? Math.min(apart, name.length + 3) : apart;
  };
  let best: string | undefined;
  let least = Infinity;
  for (const candidate of valid) {
    const score = unlikeness(candidate);
    if (score < least) [best, least] = [candidate, score];
  }
  return best;
}

/** A hint for an unknown name: the nearest valid one, or else the first few. */
export function suggest(name: string, valid: readonly string[]): string | undefined {
  const meant = nearest(name, valid);
  if (meant !== undefined) return `Did you mean "${meant}"?`;
  if (valid.length === 0) return undefined;
  return `Expected one of: ${valid.slice(0, 12).join(", ")}${valid.length > 12 ? ", …" : ""}`;
}
