// Writes the part of the LP format that CPLEX, Gurobi and HiGHS all read.
import type { LinearProgram } from "../../solver/program.ts";
import { safeNames } from "../mps/labels.ts";

/** Words that a reader takes for a heading, and starts that it takes for a number or a comment. */
const MISREAD = new RegExp(
  String.raw`^(?:[\d.;]|inf|nan|(?:m(?:in|ax)(?:imi[sz]e|imum)?|subject|such|s\.t\.?|st\.?|bounds?|free|gen(?:eral)?s?|` +
    String.raw`int(?:eger)?s?|bins?|binary|binaries|semis?|sos[12]?|end|obj)$|$)`,
  "i",
);

/** Most readers stop at 255 characters, and a name may yet get a suffix. */
const LONGEST = 200;

function sanitised(name: string): string {
  const word = name
    .slice(0, LONGEST)
    .replaceAll("[", "(")
    .replaceAll("]", ")")
    .replaceAll(/[\s+\-*/^<>=:\\−≤≥\p{Cc}\p{Cs}\p{Cf}]/gu, "_");
  return MISREAD.test(word) ? `_${word}` : word;
}

/** The names, all different. One that the format allows stays as it is. */
export const lpNames = (names: readonly string[]): string[] => safeNames(names, sanitised);

const signed = (value: number): string =>
  `${value < 0 ? "-" : "+"}${Math.abs(value) === Infinity ? "inf" : Math.abs(value)}`;

/** Readers disagree on ranges, so a row with two sides becomes two rows. One with no side is left out. */
function sidesOf(name: string, lower: number, upper: number): { name: string; limit: string }[] {
  if (lower === upper) return [{ name, limit: `= ${lower}` }];
  return [
    ...(lower > -Infinity ? [{ name, limit: `>= ${lower}` }] : []),
    ...(upper < Infinity ? [{ name: lower > -Infinity ? `${name}_upper` : name, limit: `<= ${upper}` }] : []),
  ];
}

/** The columns' names must come from `lpNames`. Each term has a line, as some readers limit a line's length. */
export function* lpLines(
  program: LinearProgram,
  names: Readonly<Record<"columns" | "rows", readonly string[]>>,
): Generator<string> {
  const { columns, rows, matrix } = program;
  const terms = names.rows.map((): string[] => []);
  yield* [program.sense === "maximise" ? "Maximize" : "Minimize", " obj:"];
  for (const [j, name] of names.columns.entries()) {
    // With every column in the objective, a reader keeps them all, and in their order.
    yield `  ${signed(columns.cost[j])} ${name}`;
    for (let e = matrix.starts[j]; e < matrix.starts[j + 1]; e++) {
      terms[matrix.rows[e]].push(`  ${signed(matrix.values[e])} ${name}`);
    }
  }
  if (program.offset !== 0) yield `  ${signed(program.offset)}`;

  yield "Subject To";
  const sides = names.rows.flatMap((name, i) =>
    sidesOf(name, rows.lower[i], rows.upper[i]).map((side) => ({ ...side, sum: terms[i] })),
  );
  for (const [n, name] of lpNames(sides.map((side) => side.name)).entries()) {
    const { sum, limit } = sides[n];
    yield ` ${name}:`;
    yield* sum.length > 0 ? sum : [`  +0 ${names.columns[0]}`];
    yield `  ${limit}`;
  }

  yield "Bounds";
  for (const [j, name] of names.columns.entries()) {
    const [lower, upper] = [columns.lower[j], columns.upper[j]];
    if (lower !== 0 || upper < Infinity) yield ` ${signed(lower)} <= ${name} <= ${signed(upper)}`;
  }
  if (columns.integer.includes(1)) yield "Generals";
  for (const [j, name] of names.columns.entries()) if (columns.integer[j]) yield ` ${name}`;
  yield "End";
}
