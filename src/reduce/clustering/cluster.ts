import { defineKind, type Ref } from "../../task/ref.ts";
import { requireBinary } from "./binary-centroid.ts";
import type { Measure, Triangle, Vectors } from "../../math/vectors.ts";
import { requireFinite } from "../features.ts";
import { kMeans } from "./k-means.ts";
import { solveMedians, type Medians, type MedianSettings, type Report } from "../k-median/solve.ts";
import { triangleTable } from "../k-median/table.ts";
import { matchMeans } from "../fitting/mean-matching.ts";
import { firstEqualRows, outcomeRow, type Outcomes } from "../../model/outcomes.ts";
import { backwardReduction, forwardSelection } from "./reduction.ts";
import { classify, meanOutcome } from "../../model/variables.ts";

/** Which scenario stands for each outcome. It is apart from the set, so that equal sets share later work. */
export interface Membership {
  readonly outcomes: Ref<Outcomes>;
  readonly scenarios: Ref<Outcomes>;
  /** For each outcome, its scenario's row in `scenarios`. */
  readonly scenarioOf: Int32Array;
}

export const membershipKind = defineKind<Membership>("membership");

export const methodNames = ["k-median", "k-means", "forward", "backward", "binary-centroid", "mean-matching"] as const;

interface MeasuredOutcomes {
  readonly outcomes: Outcomes;
  readonly vectors: Vectors;
  readonly triangle: Triangle;
  /** Each pool decision's recourse on every outcome, if the vectors hold costs. */
  readonly pool: readonly Float64Array[];
}

export interface ClusterSettings extends MedianSettings {
  readonly method: (typeof methodNames)[number];
  readonly size: number;
  /** For k-means: stand a group's nearest member in for its mean. */
  readonly observed: boolean;
}

export interface Choice {
  /** The scenarios' rows. Made-up outcomes are numbered on from the observed ones. */
  readonly centres: readonly number[];
  /** For each outcome, the centre that the method gave it, or -1 for the nearest. */
  readonly assigned?: Int32Array;
  /** For each centre, a weight to stand in for its group's probability. */
  readonly weights?: Float64Array;
  readonly bound: number | null;
  /** Null for a method that proves nothing. */
  readonly status: Medians["status"] | null;
}

type Chosen = Choice & { readonly synthetic?: readonly Float64Array[] };

/** Equal outcomes count as one: the first of them, with the probability of all. */
interface Distinct {
  readonly first: Int32Array;
  readonly merged: Float64Array;
  readonly rows: Int32Array;
  readonly possible: readonly number[];
}

function distinctOf(outcomes: Outcomes): Distinct {
  const first = firstEqualRows(outcomes);
  const merged = new Float64Array(first.length);
  first.forEach((row, n) => (merged[row] += outcomes.probabilities[n]));
  const rows = first.filter((row, n) => row === n);
  return { first, merged, rows, possible: [...rows].filter((row) => merged[row] > 0) };
}

const unproved = { bound: null, status: null };

function chooseMeans({ outcomes, vectors }: MeasuredOutcomes, distinct: Distinct, settings: ClusterSettings): Chosen {
  const { first, merged, rows, possible } = distinct;
  const { binary, real } = classify(outcomes);
  if (!settings.observed) requireFinite(outcomes, real, "k-means cannot take its mean: set `observed: true`");
  const { groupOf, apart } = kMeans(vectors, possible, merged, settings);
  const known = new Map(Array.from(rows, (row) => [outcomeRow(outcomes, row).join(), row]));
  const synthetic: Float64Array[] = [];

  const centres = Array.from({ length: settings.size }, (_, group) => {
    const places = [...possible.keys()].filter((place) => groupOf[place] === group);
    if (settings.observed) return possible[places.reduce((a, b) => (apart[b] < apart[a] ? b : a))];
    const members = places.map((place) => possible[place]);
    const mean = meanOutcome(outcomes, binary, members, merged);
    const row = known.get(mean.join()) ?? first.length + synthetic.push(mean) - 1;
    known.set(mean.join(), row);
    return row;
  });
  const centreOf = new Map(possible.map((row, place) => [row, centres[groupOf[place]]]));
  const assigned = first.map((row) => centreOf.get(row) ?? -1);
  return { centres: [...new Set(centres)], assigned, synthetic, ...unproved };
}

/**
 * Picks `size` centres, or fewer where more would add nothing. A size that holds all the data leaves it as it is.
 * For `binary-centroid` these are the medians that it starts from.
 */
export function chooseCentres(data: MeasuredOutcomes, settings: ClusterSettings, report?: Report): Chosen {
  const { outcomes, triangle, pool } = data;
  const { method, size } = settings;
  if (method === "binary-centroid") requireBinary(outcomes);
  const exact = { bound: 0, status: "optimal" } as const;
  if (size >= outcomes.ids.length) {
    const centres = [...outcomes.ids.keys()];
    return { centres, assigned: Int32Array.from(centres), weights: outcomes.probabilities, ...exact };
  }
  const distinct = distinctOf(outcomes);
  const { first, merged, rows, possible } = distinct;
  // A scenario stands for itself and its copies, even where another is no further away.
  const standing = (centres: readonly number[]): Pick<Choice, "centres" | "assigned"> => {
    const own = new Set(centres);
    return { centres, assigned: first.map((row) => (own.has(row) ? row : -1)) };
  };
  if (possible.length <= size) return { ...standing(possible), ...exact };

  // Outcomes that are known only by their costs have no mean.
  const observed = settings.observed || outcomes.variables.length === 0;
  if (method === "k-means") return chooseMeans(data, distinct, { ...settings, observed });
  if (method === "mean-matching") {
    const { binary, real } = classify(outcomes);
    requireFinite(outcomes, [...binary, ...real], "It has no mean to match: give it a finite value");
    const match = matchMeans(outcomes, size, { pool });
    return { ...standing(match.rows), weights: match.weights, ...unproved };
  }
  const weights = Float64Array.from(rows, (row) => merged[row]);
  const problem = { table: triangleTable(triangle, rows), weights, size };
  const picked = (points: readonly number[]): ReturnType<typeof standing> => standing(points.map((p) => rows[p]));
  if (method === "forward") return { ...picked(forwardSelection(problem)), ...unproved };
  if (method === "backward") return { ...picked(backwardReduction(problem)), ...unproved };
  const { medians, bound, status } = solveMedians(problem, settings, report);
  return { ...picked(medians), bound, status };
}

interface Groups {
  /** The scenarios' rows, in rising order. */
  readonly rows: readonly number[];
  readonly probabilities: Float64Array;
  readonly scenarioOf: Int32Array;
  readonly cost: number;
}

/** An outcome that the method left open joins the first of the nearest scenarios. `measure` is never rounded. */
export function groupOutcomes(outcomes: Outcomes, measure: Measure, choice: Choice): Groups {
  const { centres, assigned, weights } = choice;
  const rows = centres.toSorted((a, b) => a - b);
  const places = new Map(rows.map((row, scenario) => [row, scenario]));
  const nearest = (n: number): number => {
    const apart = rows.map((row) => measure(n, row));
    return apart.reduce((best, distance, scenario) => (distance < apart[best] ? scenario : best), 0);
  };
  const scenarioOf = Int32Array.from(outcomes.ids, (_, n) => places.get(assigned?.[n] ?? -1) ?? nearest(n));
  const probabilities = new Float64Array(rows.length);
  let cost = 0;
  outcomes.probabilities.forEach((probability, n) => {
    probabilities[scenarioOf[n]] += probability;
    cost += probability * measure(n, rows[scenarioOf[n]]);
  });
  if (weights) {
    centres.forEach((row, c) => (probabilities[places.get(row) ?? c] = weights[c]));
    return { rows, probabilities, scenarioOf, cost };
  }
  // A scenario that carries no probability would still constrain the decision.
  const used = rows.filter((_, scenario) => probabilities[scenario] > 0);
  if (used.length < rows.length) return groupOutcomes(outcomes, measure, { ...choice, centres: used });
  return { rows, probabilities, scenarioOf, cost };
}
