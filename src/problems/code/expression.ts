import { UserError } from "../../task/errors.ts";

export interface Named {
  readonly name: string;
}

/** weight · variable · parameter, where either of the last two may be absent. */
export interface Term {
  readonly weight: number;
  readonly variable?: Named;
  readonly parameter?: Named;
}

export type Operand = number | Expression;

/** `difference` compared with zero. */
export class Comparison {
  readonly difference: Expression;
  readonly relation: "<=" | ">=" | "=";

  constructor(difference: Expression, relation: Comparison["relation"]) {
    this.difference = difference;
    this.relation = relation;
  }
}

function product(left: Term, right: Term): Term {
  for (const part of ["variable", "parameter"] as const) {
    if (!left[part] || !right[part]) continue;
    const hint = part === "variable" ? "The model must be linear" : "Give the outcomes a column for the product";
    throw new UserError({ reason: `cannot multiply "${left[part].name}" by "${right[part].name}"`, hint });
  }
  return {
    weight: left.weight * right.weight,
    variable: left.variable ?? right.variable,
    parameter: left.parameter ?? right.parameter,
  };
}

/** A linear expression in variables, whose numbers may be random. Its methods give new ones and never change it. */
export class Expression {
  /** Nested, so that adding to a long sum does not copy it. */
  readonly #parts: readonly (Term | Expression)[];

  constructor(parts: readonly (Term | Expression)[]) {
    this.#parts = parts;
  }

  terms(): Term[] {
    const terms: Term[] = [];
    const waiting: (Term | Expression)[] = [this];
    for (let part = waiting.pop(); part; part = waiting.pop()) {
      if (part instanceof Expression) for (const inner of part.#parts) waiting.push(inner);
      else terms.push(part);
    }
    return terms.reverse();
  }

  plus(other: Operand): Expression {
    return new Expression([this, expressionOf(other)]);
  }

  minus(other: Operand): Expression {
    return this.plus(expressionOf(other).times(-1));
  }

  times(other: Operand): Expression {
    const factors = expressionOf(other).terms();
    return new Expression(this.terms().flatMap((term) => factors.map((factor) => product(term, factor))));
  }

  atMost(other: Operand): Comparison {
    return new Comparison(this.minus(other), "<=");
  }

  atLeast(other: Operand): Comparison {
    return new Comparison(this.minus(other), ">=");
  }

  equals(other: Operand): Comparison {
    return new Comparison(this.minus(other), "=");
  }

  /** Without this, `2 * x` would be NaN and `x <= 2` false. */
  [Symbol.toPrimitive](): never {
    const hint = "Use plus, minus, times, atMost, atLeast and equals";
    throw new UserError({ reason: "JavaScript's operators do not work on a model's expressions", hint });
  }
}

export function expressionOf(operand: Operand): Expression {
  if (operand instanceof Expression) return operand;
  if (Number.isFinite(operand)) return new Expression([{ weight: operand }]);
  const found = Array.isArray(operand) ? "a list" : typeof operand === "string" ? "text" : String(operand);
  throw new UserError({ reason: `expected a finite number or an expression, but this is ${found}` });
}

/** Adds numbers, expressions and lists of them. */
export function sum(...operands: readonly (Operand | readonly Operand[])[]): Expression {
  return new Expression(operands.flat().map(expressionOf));
}
