// Writes a problem and its scenarios as core, time and stoch files.
import { UserError } from "../../task/errors.ts";
import type { LinearProblem } from "../../model/linear/model.ts";
import { realisationOf, type Realisation } from "../../model/linear/realisation.ts";
import { outcomeRow, type Outcomes } from "../../model/outcomes.ts";
import type { LinearProgram } from "../../solver/program.ts";
import { card, fileOf, mpsLines, rowType } from "../mps/write.ts";
import { labelsOf, safeNames, type Labels } from "../mps/labels.ts";

/** One number of the model: how a stoch file names it, and its value in a version of the model. */
interface Entry {
  readonly fields: readonly [code: string, first: string, second: string];
  readonly of: (model: LinearProgram) => number;
}

/** Every number that an outcome could set. The objective's are as they must be for weights that sum to `total`. */
function* entriesOf(
  { base, firstColumns }: Realisation,
  core: LinearProgram,
  labels: Labels,
  total: number,
): Generator<Entry> {
  // A first-stage cost or the constant is paid once, and only its change under an outcome is weighted.
  const once = (stated: number, value: number): number => (total === 1 ? value : stated + total * (value - stated));
  for (const [j, name] of labels.columns.entries()) {
    yield {
      fields: ["", name, "OBJ"],
      of: ({ columns: { cost } }) => (j < firstColumns ? once(base.columns.cost[j], cost[j]) : total * cost[j]),
    };
    for (let e = base.matrix.starts[j]; e < base.matrix.starts[j + 1]; e++) {
      yield { fields: ["", name, labels.rows[base.matrix.rows[e]]], of: ({ matrix }) => matrix.values[e] };
    }
  }
  yield { fields: ["", "RHS", "OBJ"], of: ({ offset }) => -once(base.offset, offset) };
  for (const [i, name] of labels.rows.entries()) {
    const side = rowType(core.rows.lower[i], core.rows.upper[i], labels.fromAbove[i]) === "L" ? "upper" : "lower";
    yield { fields: ["", "RHS", name], of: ({ rows }) => rows[side][i] };
  }
  for (const [j, name] of labels.columns.entries()) {
    yield { fields: ["LO", "BND", name], of: ({ columns }) => columns.lower[j] };
    yield { fields: ["UP", "BND", name], of: ({ columns }) => columns.upper[j] };
  }
}

function coreOf(realisation: Realisation, outcomes: Outcomes, total: number): LinearProgram {
  const { base, firstColumns } = realisation;
  const cost = base.columns.cost.map((value, j) => (j < firstColumns ? value : total * value));
  // A row that is free until an outcome limits it needs a finite side in the core, to have a type.
  const { rows } = realisation.under(outcomeRow(outcomes, 0));
  const isFree = (i: number): boolean => base.rows.lower[i] === -Infinity && base.rows.upper[i] === Infinity;
  const sides = (side: "lower" | "upper"): Float64Array =>
    base.rows[side].map((b, i) => (isFree(i) ? rows[side][i] : b));
  return { ...base, columns: { ...base.columns, cost }, rows: { lower: sides("lower"), upper: sides("upper") } };
}

/** The implicit form is the one that every reader knows, but it cannot state an empty period. */
function timeLines({ firstColumns, firstRows }: Realisation, { columns, rows }: Labels): string[] {
  const periods = (names: readonly string[], first: number): string[] =>
    names.map((name, n) => card("", name, n < first ? "FIRST" : "SECOND"));
  const body =
    firstColumns > 0 && firstColumns < columns.length && firstRows < rows.length
      ? [
          "PERIODS       IMPLICIT",
          card("", columns[0], firstRows > 0 ? rows[0] : "OBJ", "", "FIRST"),
          card("", columns[firstColumns], rows[firstRows], "", "SECOND"),
        ]
      : [
          ["PERIODS       EXPLICIT", card("", "FIRST"), card("", "SECOND")],
          ["ROWS", ...periods(rows, firstRows)],
          ["COLUMNS", ...periods(columns, firstColumns)],
        ].flat();
  return ["TIME          FEWCAST", ...body, "ENDATA"];
}

function* stochLines(
  realisation: Realisation,
  outcomes: Outcomes,
  random: readonly Entry[],
  total: number,
): Generator<string> {
  yield* ["STOCH         FEWCAST", "SCENARIOS     DISCRETE"];
  for (const [s, name] of safeNames(outcomes.ids).entries()) {
    yield card("SC", name, "ROOT", outcomes.probabilities[s] / total, "SECOND");
    const model = realisation.under(outcomeRow(outcomes, s));
    for (const { fields, of } of random) {
      if (fields[0] === "" && !Number.isFinite(of(model))) {
        throw new UserError({
          reason: `Outcome "${outcomes.ids[s]}" puts an infinite number in row "${fields[2]}", which SMPS cannot state`,
          hint: "Use a large finite one",
        });
      }
      yield card(...fields, of(model));
    }
  }
  yield "ENDATA";
}

interface SmpsFiles {
  readonly core: Uint8Array;
  readonly time: Uint8Array;
  readonly stoch: Uint8Array;
  readonly warnings: string[];
}

/** Probabilities in SMPS sum to 1. Weights that sum to W are divided by it, and what they weigh is multiplied by it. */
export function writeSmps(problem: LinearProblem, outcomes: Outcomes): SmpsFiles {
  const sum = outcomes.probabilities.reduce((partial, weight) => partial + weight, 0);
  if (!(sum > 0)) throw new UserError({ reason: "No scenario has any weight, so SMPS cannot state this set" });
  const total = Math.abs(sum - 1) > 1e-12 ? sum : 1;
  const realisation = realisationOf(problem, outcomes.variables);
  const { warnings, ...labels } = labelsOf(problem);
  const core = coreOf(realisation, outcomes, total);

  const entries = [...entriesOf(realisation, core, labels, total)];
  const unscaled = { ...core, columns: realisation.base.columns };
  const stated = entries.map(({ of }) => of(unscaled));
  const varies = new Uint8Array(entries.length);
  for (const s of outcomes.ids.keys()) {
    const model = realisation.under(outcomeRow(outcomes, s));
    for (let n = 0; n < entries.length; n++) if (entries[n].of(model) !== stated[n]) varies[n] = 1;
  }
  const random = entries.filter((_, n) => varies[n]);

  if (total !== 1) {
    warnings.push(
      `The weights sum to ${Number(total.toPrecision(10))}. They are divided by that, and the second-stage costs ` +
        "multiplied by it, so the optimum is the same.",
    );
  }
  if (outcomes.probabilities.includes(0)) {
    warnings.push("Some scenarios have no weight. `smps` leaves them out, so they no longer limit the decision.");
  }
  return {
    core: fileOf(mpsLines(core, labels)),
    time: fileOf(timeLines(realisation, labels)),
    stoch: fileOf(stochLines(realisation, outcomes, random, total)),
    warnings,
  };
}
