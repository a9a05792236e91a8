// Groups a model's names into families: the names that differ only in their indices.
import { distance } from "fastest-levenshtein";
import { NameIndex } from "./patterns.ts";

export interface Family {
  /** It matches all the names of the family. */
  readonly pattern: string;
  readonly count: number;
  readonly first: string;
  readonly last: string;
}

export interface WholeFamily extends Family {
  /** The family split by its indices that are words, such as regions. It is empty if that tells nothing. */
  readonly parts: readonly Family[];
}

/** `x(1,a)`, `x[1,a]`, Pyomo's `c_e_x(1_a)_`, linopy's `x(1,a)#7` and PuLP's `x_(1,_'a')`. */
const BRACKETED = /^([^([]+[([])(.*)([)\]]_?)(#\d+)?$/;
/** A number, a date or a time. */
const NUMBERS = /\d+(?:[-:._+T]\d+)*/g;

const starred = (text: string): string => text.replace(NUMBERS, "*");

/** The pattern of a name's family, and that of its part. */
function patternsOf(name: string): [string, string] {
  const [, head, index, tail, label] = BRACKETED.exec(name) ?? [];
  if (head === undefined) {
    const numbered = starred(name);
    return [numbered.replace(/\*.*/, "*"), numbered];
  }
  const end = label === undefined ? tail : `${tail}*`;
  // A number at the end of a word, as in `bus12`, is part of the word.
  const part = index.replace(/(?<![\p{L}\d])\d+(?:[-:._+T]\d+)*/gu, "*");
  return [`${head}*${end}`, `${head}${part}${end}`];
}

/** The pattern of the family that a name belongs to. */
export const familyOf = (name: string): string => patternsOf(name)[0];

function grouped(positions: Iterable<number>, keyOf: (position: number) => string): Map<string, number[]> {
  const groups = new Map<string, number[]>();
  for (const position of positions) {
    const key = keyOf(position);
    const group = groups.get(key);
    if (group) group.push(position);
    else groups.set(key, [position]);
  }
  return groups;
}

/** In the order of each family's first name. A family's count is that of all the names that its pattern matches. */
export function familiesOf(names: readonly string[]): WholeFamily[] {
  const index = new NameIndex(names);
  const patterns = names.map(patternsOf);
  const family = (pattern: string, members: readonly number[]): Family => {
    const found = members.length === 1 && !/#\d+$/.test(names[members[0]]) ? members : index.matching(pattern);
    const [first, last] = [names[found[0]], names[found[found.length - 1]]];
    return { pattern: found === members ? first : pattern, count: found.length, first, last };
  };
  return [...grouped(names.keys(), (i) => patterns[i][0])].map(([pattern, members]) => {
    const parts = [...grouped(members, (i) => patterns[i][1])];
    const telling = parts.length > 1 && parts.length < members.length;
    return { ...family(pattern, members), parts: telling ? parts.map((part) => family(...part)) : [] };
  });
}

/** The letters of a name, without what Pyomo puts before a row's. */
const lettersOf = (name: string): string =>
  name
    .replace(/^[cr]_[elu]_/, "")
    .toLowerCase()
    .replace(/\P{L}/gu, "");

/** Up to three families that are like a name or pattern, the likest first. */
export function nearestFamilies(name: string, families: readonly WholeFamily[]): Family[] {
  const stemOf = (text: string): string => lettersOf(text.replace(/(?<=.)[([*].*/, ""));
  const unlikeness = (a: string, b: string): number => {
    const share = distance(a, b) / Math.max(1, a.length, b.length);
    return Math.min(a.length, b.length) > 2 && (a.includes(b) || b.includes(a)) ? share / 3 : share;
  };
  const [own, stem] = [lettersOf(name), stemOf(name)];
  return families
    .flatMap((family) => [family, ...family.parts])
    .map((family) => {
      const scores = [unlikeness(stem, stemOf(family.pattern)), unlikeness(own, lettersOf(family.pattern))];
      return { family, least: Math.min(...scores), sum: scores[0] + scores[1] };
    })
    .filter(({ least }) => least <= 1 / 3)
    .sort((a, b) => a.sum - b.sum)
    .slice(0, 3)
    .map(({ family }) => family);
}

/** A hint for a name or pattern that matches none of `names`, which are each a `what`. */
export function familyHint(name: string, names: readonly string[], what: string): string {
  const families = familiesOf(names);
  const near = nearestFamilies(name, families);
  const shown = (near.length > 0 ? near : families.slice(0, 6)).map(
    ({ pattern, count }) => `"${pattern}"${count > 1 ? ` (${count})` : ""}`,
  );
  if (shown.length === 0) return `The model has no ${what}s`;
  const more = near.length === 0 && families.length > shown.length ? ", …" : "";
  return `The ${near.length > 0 ? "nearest" : "model's"} ${what}s are ${shown.join(", ")}${more}. "fewcast inspect" lists them all`;
}
