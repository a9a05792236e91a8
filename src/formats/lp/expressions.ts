// Sums, and the comparisons that both rows and bounds are written as.
import type { Relation, Scanner } from "./scanner.ts";

export interface Limits {
  lower?: number;
  upper?: number;
}

/** Reads terms for as long as a sign joins them, and returns the sum of the constants. There may be no term. */
export function readSum(scanner: Scanner, addTerm: (column: string, value: number) => void): number {
  let constant = 0;
  for (let first = true; ; first = false) {
    const sign = scanner.sign();
    if (sign === undefined && !first) return constant;
    const number = scanner.number("number");
    if (number === Infinity) scanner.fail("this value must be finite, and below 1e20");
    const value = (sign ?? 1) * (number ?? 1);
    const multiplied = number !== undefined && scanner.times();
    const name = scanner.name();
    if (name !== undefined) addTerm(name, value);
    else if (multiplied) scanner.expected("a column after *");
    else if (number !== undefined) constant += value;
    else if (sign !== undefined) scanner.expected("a number or a column after the sign");
  }
}

const ONE_NUMBER = "Move every column to the left, and leave one number on the right";

function readLimit(scanner: Scanner): number {
  const sign = scanner.sign() ?? 1;
  return sign * (scanner.number("limit") ?? scanner.expected("a number", ONE_NUMBER)) + 0;
}

function setLimit(scanner: Scanner, limits: Limits, side: keyof Limits, value: number): void {
  if (limits[side] !== undefined) scanner.fail("both signs of a range must be <=, or both >=");
  if (value === (side === "lower" ? Infinity : -Infinity)) scanner.fail("no finite value meets this limit");
  limits[side] = value;
}

/** Reads `X <= 5`, `2 <= X` or `2 <= X <= 5`, with any relation. `readSubject` reads the X, and may set limits itself. */
export function readComparison(scanner: Scanner, readSubject: (limits: Limits) => void): Limits {
  const limits: Limits = { lower: undefined, upper: undefined };
  const limit = (value: number, relation: Relation | undefined, asLower: Relation): void => {
    if (relation === "=" || relation === asLower) setLimit(scanner, limits, "lower", value);
    if (relation !== asLower) setLimit(scanner, limits, "upper", value);
  };
  if (scanner.startsWithLimit()) limit(readLimit(scanner), scanner.relation(), "<=");
  readSubject(limits);
  const relation = scanner.relation();
  if (relation !== undefined) limit(readLimit(scanner), relation, ">=");
  else if ((limits.lower ?? limits.upper) === undefined) scanner.expected("a sign or a relation, such as + or <=");
  return limits;
}

/** Otherwise `x <= 5 - y` would end at the 5, and `- y` would silently join the next row. */
export function expectLineEnd(scanner: Scanner): void {
  if (scanner.lineGoesOn()) scanner.expected("the end of the line", ONE_NUMBER);
}
