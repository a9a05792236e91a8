// The stages `features`, `distances` and `cluster` as one call on plain arrays.
import { UserError } from "../task/errors.ts";
import { chooseCentres, groupOutcomes, type ClusterSettings } from "../reduce/clustering/cluster.ts";
import type { Distances } from "../reduce/distances.ts";
import { measureOf } from "../math/vectors.ts";
import { embed, spaces, type Recipe } from "../reduce/features.ts";
import type { Outcomes } from "../model/outcomes.ts";
import { measureAll } from "../math/triangle/measure.ts";

type Rows = readonly ArrayLike<number>[];

export interface ScenarioRequest {
  /** One row for each outcome: its variables. */
  readonly values?: Rows;
  /** One row for each outcome: its recourse under each decision of a pool. */
  readonly costs?: Rows;
  /** They are scaled to sum to 1. Default: all equal. */
  readonly probabilities?: ArrayLike<number>;
  readonly size: number;
  /** Default: `corrected` with costs, and `input` without. */
  readonly space?: Recipe["space"];
  readonly norm?: Distances["norm"];
  /** Default: `k-median`. `k-means` takes the member nearest to each group's mean. */
  readonly method?: Exclude<ClusterSettings["method"], "binary-centroid">;
  readonly seed?: number;
}

export interface Scenarios {
  /** The chosen outcomes' rows, in rising order. */
  readonly rows: readonly number[];
  readonly probabilities: Float64Array;
  /** For each outcome, its scenario's place in `rows`. */
  readonly scenarioOf: Int32Array;
  /** The probability-weighted distance from each outcome to its scenario, and a proven bound where there is one. */
  readonly cost: number;
  readonly bound: number | null;
}

function flattened(name: string, rows: Rows | undefined, count: number): { width: number; cells: Float64Array } {
  if (!rows) return { width: 0, cells: new Float64Array() };
  if (rows.length !== count) throw new UserError({ reason: `"${name}" has ${rows.length} rows, not ${count}` });
  const width = rows[0].length;
  const cells = new Float64Array(count * width);
  rows.forEach((row, n) => {
    if (row.length !== width || !Array.from(row).every(Number.isFinite)) {
      throw new UserError({ reason: `${name}[${n}] must hold ${width} finite numbers` });
    }
    cells.set(row, n * width);
  });
  return { width, cells };
}

function outcomesOf({ values, probabilities }: ScenarioRequest, count: number): Outcomes {
  const weights = probabilities ? Float64Array.from(probabilities) : new Float64Array(count).fill(1);
  const total = weights.reduce((sum, weight) => sum + weight, 0);
  if (weights.length !== count || weights.some((weight) => weight < 0) || !(total > 0 && total < Infinity)) {
    throw new UserError({ reason: `"probabilities" must be ${count} numbers, none below 0 and not all 0` });
  }
  const { width, cells } = flattened("values", values, count);
  const numbered = (length: number): string[] => Array.from({ length }, (_, n) => String(n));
  return {
    variables: numbered(width),
    ids: numbered(count),
    probabilities: weights.map((weight) => weight / total),
    values: cells,
  };
}

/** Picks `size` weighted outcomes to stand for all of them. It works on the calling thread. */
export async function chooseScenarios(request: ScenarioRequest): Promise<Scenarios> {
  const { values, costs, size, space = costs ? "corrected" : "input", norm = "l1" } = request;
  const count = (values ?? costs)?.length ?? 0;
  if (count === 0) throw new UserError({ reason: 'There are no outcomes: give "values", "costs" or both' });
  if (!Number.isInteger(size) || size < 1) throw new UserError({ reason: '"size" must be a whole number, 1 or more' });
  if (spaces[space].costs && !costs) throw new UserError({ reason: `The ${space} space needs "costs"` });

  const outcomes = outcomesOf(request, count);
  const { width, cells } = flattened("costs", spaces[space].costs && costs, count);
  const pool = Array.from({ length: width }, (_, d) => outcomes.probabilities.map((__, n) => cells[n * width + d]));
  const { vectors } = embed(outcomes, pool, { space, balance: 1, scaleInputs: false, vectors: 3 });
  const measure = measureOf(vectors, norm);
  const settings = { method: request.method ?? "k-median", size, seed: request.seed ?? 1, observed: true };
  const choice = chooseCentres({ outcomes, vectors, triangle: measureAll(vectors, norm), pool }, settings);
  const groups = groupOutcomes(outcomes, measure, choice);
  return { ...groups, bound: choice.bound === null ? null : Math.min(choice.bound, groups.cost) };
}
