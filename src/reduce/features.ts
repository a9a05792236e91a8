import { UserError } from "../task/errors.ts";
import type { Costs } from "../model/results.ts";
import { defineKind, type Ref } from "../task/ref.ts";
import type { Outcomes } from "../model/outcomes.ts";
import { singularVectors, type SingularVector } from "../math/singular.ts";
import type { Vectors } from "../math/vectors.ts";
import { classify, type Span } from "../model/variables.ts";

/** All that was learnt from the data, so that an outcome that was never observed gets its vector in the same way. */
export interface Recipe {
  readonly space: SpaceName;
  readonly binary: readonly Span[];
  readonly real: readonly Span[];
  readonly scaleInputs: boolean;
  /** The pool's decisions whose costs vary. */
  readonly kept: readonly number[];
  /** For `basis`: what those costs are projected on. */
  readonly directions: readonly Float64Array[];
  readonly factor: number;
}

export interface Features extends Vectors {
  readonly outcomes: Ref<Outcomes>;
  /** Empty where the space needs no costs. */
  readonly pool: readonly Ref<Costs>[];
  readonly recipe: Recipe;
}

export const featuresKind = defineKind<Features>("features");

/** One coordinate, on every outcome. */
type Column = Float64Array;

interface Space {
  readonly inputs: boolean;
  /** Makes coordinates from each pool decision's recourse. */
  readonly costs?: (pool: readonly Column[]) => readonly Column[];
}

/** Subtracts each outcome's mean over the pool: what every decision pays alike cannot change which is best. */
export function correctedCosts(pool: readonly Column[]): Column[] {
  const mean = pool[0].map((_, n) => pool.reduce((sum, costs) => sum + costs[n], 0) / pool.length);
  return pool.map((costs) => costs.map((cost, n) => cost - mean[n]));
}

export const spaceNames = ["input", "output", "feature", "corrected", "response", "basis", "count"] as const;
type SpaceName = (typeof spaceNames)[number];

export const spaces: Readonly<Record<SpaceName, Space>> = {
  input: { inputs: true },
  output: { inputs: false, costs: (pool) => pool },
  feature: { inputs: true, costs: (pool) => pool },
  corrected: { inputs: true, costs: correctedCosts },
  response: { inputs: false, costs: correctedCosts },
  basis: { inputs: false, costs: correctedCosts },
  count: { inputs: true },
};

interface FeatureSettings {
  readonly space: SpaceName;
  /** Multiplies the factor c that balances costs against inputs. */
  readonly balance: number;
  readonly scaleInputs: boolean;
  /** How many singular vectors `basis` keeps: all of them, if absent. */
  readonly vectors?: number;
}

interface Embedding {
  readonly vectors: Vectors;
  readonly recipe: Recipe;
  /** For `basis`: every singular vector, kept or not. */
  readonly singular: readonly SingularVector[];
}

/** Outcomes, observed or not. */
type Rows = Pick<Outcomes, "variables" | "values"> & { readonly count: number };

function rangeOf(column: Column): number {
  let [low, high] = [Infinity, -Infinity];
  for (const value of column) {
    if (value < low) low = value;
    if (value > high) high = value;
  }
  return high - low;
}

/** A bit is set where a variable takes the higher of its two values. */
function packBits({ count, variables, values }: Rows, binary: readonly Span[]): Int32Array {
  const words = Math.ceil(binary.length / 32);
  const bits = new Int32Array(count * words);
  for (let n = 0; n < count; n++) {
    for (let b = 0; b < binary.length; b++) {
      const { variable, high } = binary[b];
      if (values[n * variables.length + variable] === high) bits[n * words + (b >>> 5)] |= 1 << (b & 31);
    }
  }
  return bits;
}

function inputColumns({ count, variables, values }: Rows, { space, binary, real, scaleInputs }: Recipe): Column[] {
  const at = (n: number, variable: number): number => values[n * variables.length + variable];
  const column = (value: (n: number) => number): Column => new Float64Array(count).map((_, n) => value(n));
  const columns = real.map(({ variable, low, high }) =>
    column((n) => (scaleInputs ? (at(n, variable) - low) / (high - low) : at(n, variable))),
  );
  if (space !== "count") return columns;
  const raised = (n: number): number => binary.reduce((sum, b) => sum + Number(at(n, b.variable) === b.high), 0);
  return [column((n) => columns.reduce((sum, part) => sum + part[n], raised(n)))];
}

function costColumns(pool: readonly Column[], { space, kept, directions }: Recipe): Column[] {
  const all = spaces[space].costs?.(pool) ?? [];
  const columns = kept.map((i) => all[i]);
  if (space !== "basis") return columns;
  return directions.map((along) => pool[0].map((_, n) => columns.reduce((sum, c, i) => sum + along[i] * c[n], 0)));
}

/** The vectors of any outcomes. `pool` holds each decision's recourse on every one of them. */
export function vectorsOf(rows: Rows, pool: readonly Column[], recipe: Recipe): Vectors {
  const costs = costColumns(pool, recipe).map((column) => column.map((cost) => recipe.factor * cost));
  const columns = [...costs, ...inputColumns(rows, recipe)];
  const reals = new Float64Array(rows.count * columns.length);
  columns.forEach((column, c) => column.forEach((value, n) => (reals[n * columns.length + c] = value)));
  return { count: rows.count, bits: packBits(rows, recipe.space === "count" ? [] : recipe.binary), reals };
}

/** Leaves out costs that vary only by rounding, which balancing would blow up to the size of the inputs. */
function varying(columns: readonly Column[], pool: readonly Column[]): number[] {
  const largest = pool.reduce((most, costs) => costs.reduce((top, cost) => Math.max(top, Math.abs(cost)), most), 0);
  return [...columns.keys()].filter((i) => rangeOf(columns[i]) > 1e-12 * largest);
}

/** An infinite value is allowed in a binary variable, which counts as 0 or 1. */
export function requireFinite({ variables, ids, values }: Outcomes, real: readonly Span[], hint: string): void {
  const endless = real.find(({ low, high }) => !Number.isFinite(low) || !Number.isFinite(high));
  if (!endless) return;
  const id = ids.find((_, n) => !Number.isFinite(values[n * variables.length + endless.variable]));
  throw new UserError({ reason: `"${variables[endless.variable]}" is infinite in outcome "${id}"`, hint });
}

/** Turns each outcome into a vector. `pool` holds each decision's recourse on every outcome. */
export function embed(outcomes: Outcomes, pool: readonly Column[], settings: FeatureSettings): Embedding {
  const { space, scaleInputs } = settings;
  if (!spaces[space].costs && outcomes.variables.length === 0) {
    throw new UserError({ reason: `The ${space} space needs the outcomes' values, and only their costs are known` });
  }
  const { binary, real } = spaces[space].inputs ? classify(outcomes) : { binary: [], real: [] };
  requireFinite(outcomes, real, "Give it a finite value, or use a space of costs alone, such as `response`");
  const all = spaces[space].costs?.(pool) ?? [];
  const kept = varying(all, pool);
  const costs = kept.map((i) => all[i]);
  const singular = space === "basis" ? singularVectors(costs, outcomes.probabilities) : [];
  const directions = singular.slice(0, settings.vectors).map(({ direction }) => direction);

  // c makes the largest possible L1 distance equal in both parts. A part that stands alone keeps its own units.
  const inputRange = binary.length + real.reduce((sum, { low, high }) => sum + (scaleInputs ? 1 : high - low), 0);
  const costRange = costs.reduce((sum, column) => sum + rangeOf(column), 0);
  const factor = inputRange > 0 && costs.length > 0 ? (settings.balance * inputRange) / costRange : 1;

  const recipe = { space, binary, real, scaleInputs, kept, directions, factor };
  return { vectors: vectorsOf({ ...outcomes, count: outcomes.ids.length }, pool, recipe), recipe, singular };
}
