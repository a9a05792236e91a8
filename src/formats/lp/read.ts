import { UserError } from "../../task/errors.ts";
import type { LinearModel } from "../../model/linear/model.ts";
import { listed, parseNumber } from "../mps/cards.ts";
import { type Column, LpBuilder } from "./builder.ts";
import { expectLineEnd, readComparison, readSum } from "./expressions.ts";
import { Scanner } from "./scanner.ts";
import type { SectionKind } from "./sections.ts";

function readColumn(scanner: Scanner, builder: LpBuilder): Column {
  const column = builder.column(scanner.name() ?? scanner.expected("a column's name"));
  column.line = scanner.line;
  return column;
}

function readObjective(scanner: Scanner, builder: LpBuilder): void {
  scanner.label();
  builder.offset = readSum(scanner, builder.addCost);
  if (scanner.more()) scanner.expected('a sign or "Subject To"');
}

function readRow(scanner: Scanner, builder: LpBuilder): void {
  const label = scanner.label();
  if (label !== undefined && !builder.claim(label)) {
    scanner.fail(`row "${label}" is declared twice`, "Give each row its own name");
  }
  let constant = 0;
  const limits = readComparison(scanner, () => (constant = readSum(scanner, builder.addTerm)));
  builder.endRow(label, limits, constant);
  expectLineEnd(scanner);
}

function readBound(scanner: Scanner, builder: LpBuilder): void {
  let column!: Column;
  const { lower, upper } = readComparison(scanner, (limits) => {
    column = readColumn(scanner, builder);
    const unlimited = (limits.lower ?? limits.upper) === undefined;
    if (unlimited && scanner.keyword("free")) [limits.lower, limits.upper] = [-Infinity, Infinity];
  });
  column.lower = lower ?? column.lower;
  column.upper = upper ?? column.upper;
}

const STATEMENTS: Record<Exclude<SectionKind, "end">, (scanner: Scanner, builder: LpBuilder) => void> = {
  minimise: readObjective,
  maximise: readObjective,
  rows: readRow,
  bounds: readBound,
  integers: (scanner, builder) => (readColumn(scanner, builder).integer = true),
  binaries: (scanner, builder) => (readColumn(scanner, builder).binary = true),
};

const NO_OBJECTIVE = "expected Minimize or Maximize, which starts an LP file, or NAME, which starts an MPS file";

/** Reads every section into the builder, and returns the objective's sense. */
function readSections(scanner: Scanner, builder: LpBuilder): LinearModel["sense"] {
  if (scanner.more()) scanner.failAhead(NO_OBJECTIVE);
  let sense: LinearModel["sense"] | undefined;
  for (let heading = scanner.heading(); heading; heading = scanner.heading()) {
    const { meaning } = heading;
    if (typeof meaning === "object") {
      // Some writers give every heading, even with nothing under it.
      if (scanner.more() || !sense) scanner.fail(`${meaning.refused} are not supported`);
      continue;
    }
    if (meaning === "minimise" || meaning === "maximise") {
      sense = sense ? scanner.fail("multiple objectives are not supported") : meaning;
    }
    if (!sense) scanner.fail(NO_OBJECTIVE);
    if (meaning === "end") {
      const { line } = scanner;
      return scanner.more() || scanner.heading()
        ? scanner.fail("there is more text after End", undefined, line)
        : sense;
    }
    while (scanner.more()) STATEMENTS[meaning](scanner, builder);
  }
  if (!sense) scanner.fail("this file is empty");
  return scanner.fail("the file ends here without End", "It may have been cut short");
}

/** GLPK writes the objective's constant only in a comment. Any other comment that gives one is the user's own note. */
function commentedConstant(text: string, warnings: string[]): number {
  let constant = 0;
  const comments = /\\\*? *(?:obj(?:ective)?\.? )?(?:constant|offset)(?: term)? *[=:]? *([-+.\de]+) *(?:\*\\)? *$/gim;
  for (const [comment, written] of text.matchAll(comments)) {
    const value = parseNumber(written);
    if (!Number.isFinite(value) || value === 0) continue;
    const added = comment.startsWith("\\* constant term = ");
    if (added) constant += value;
    warnings.push(
      added
        ? `The objective has the constant ${value}, as GLPK's comment "constant term" says.`
        : `The constant ${value} is only in a comment, so it is no part of the objective.`,
    );
  }
  return constant;
}

/** Reads a mixed-integer linear program in the LP format of CPLEX and Gurobi. Columns are in order of first mention. */
export function readLp(file: string, text: string): { model: LinearModel; warnings: readonly string[] } {
  const builder = new LpBuilder();
  const scanner = new Scanner(file, text, (name) => builder.hasColumn(name));
  const sense = readSections(scanner, builder);
  if (builder.columns.length === 0) throw new UserError({ place: { file }, reason: "the model has no columns" });

  const { warnings } = scanner;
  builder.offset += commentedConstant(text, warnings);
  const unused = builder.names.filter((_, j) => !builder.columns[j].used);
  if (unused.length > 0) warnings.push(`Some columns are in no row and not in the objective: ${listed(unused)}.`);
  return { model: builder.build(file, sense), warnings };
}
