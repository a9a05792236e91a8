import type { Measure } from "../math/vectors.ts";
import { outcomeRow, type Outcomes } from "../model/outcomes.ts";
import { total } from "../math/statistics.ts";
import { NO_MASS, transportCost } from "../math/transport.ts";
import { classify } from "../model/variables.ts";

/** The costs take 40 MB at this size. */
export const mostTransportPairs = 5_000_000;

/** A scenario set as points of the data's space. */
export interface Placed {
  /** For each outcome, the first that equals it. */
  readonly firsts: Int32Array;
  /** Each scenario's point: the first outcome that equals it, or else the number of outcomes plus its own row. */
  readonly points: Int32Array;
  /** The values at a point, in the data's order of variables. */
  readonly at: (point: number) => Float64Array;
}

/** Matches by value, so it does not matter how the set was made. Null if the two have different variables. */
export function placeScenarios(data: Outcomes, set: Outcomes): Placed | null {
  const positions = new Map(set.variables.map((name, v) => [name, v]));
  const order = data.variables.map((name) => positions.get(name) ?? -1);
  if (order.length !== set.variables.length || order.includes(-1)) return null;
  const count = data.ids.length;
  const scenarios = set.ids.map((_, s) => Float64Array.from(order, (v) => set.values[s * order.length + v]));
  const at = (point: number): Float64Array => (point < count ? outcomeRow(data, point) : scenarios[point - count]);
  const seen = new Map<string, number>();
  const firsts = Int32Array.from({ length: count + scenarios.length }, (_, point) => {
    const text = at(point).join();
    const first = seen.get(text) ?? point;
    seen.set(text, first);
    return first;
  });
  return { firsts: firsts.subarray(0, count), points: firsts.subarray(count), at };
}

/** L1 between points. As in the `input` feature space, a variable that takes two values in the data has a range of 1. */
export function inputMeasure(data: Outcomes, { at }: Placed): Measure {
  const scales = new Float64Array(data.variables.length).fill(1);
  for (const { variable, low, high } of classify(data).binary) scales[variable] = 1 / (high - low);
  return (a, b) => {
    const from = at(a);
    const to = at(b);
    let sum = 0;
    for (let v = 0; v < scales.length; v++) sum += scales[v] * Math.abs(from[v] - to[v]);
    return sum;
  };
}

/**
 * The Kantorovich-Rubinstein distance between the data and a set, each with its weights scaled to sum to 1. Under a
 * metric, mass that both have at a point stays there, so only the differences move. Null if those are too many,
 * and NaN if a value is infinite.
 */
export function transportDistance(data: Outcomes, set: Outcomes, placed: Placed, measure: Measure): number | null {
  const excess = new Float64Array(data.ids.length + set.ids.length);
  const [dataMass, setMass] = [total(data.probabilities), total(set.probabilities)];
  placed.firsts.forEach((point, n) => (excess[point] += data.probabilities[n] / dataMass));
  placed.points.forEach((point, s) => (excess[point] -= set.probabilities[s] / setMass));

  const side = (sign: number): number[] => [...excess.keys()].filter((point) => sign * excess[point] > NO_MASS);
  const [sinks, sources] = [side(-1), side(1)].toSorted((a, b) => a.length - b.length);
  if (sources.length * sinks.length > mostTransportPairs) return null;
  const costs = new Float64Array(sources.length * sinks.length);
  sources.forEach((from, i) => sinks.forEach((to, j) => (costs[i * sinks.length + j] = measure(from, to))));
  if (!costs.every(Number.isFinite)) return NaN;
  const masses = (points: number[]): number[] => points.map((point) => Math.abs(excess[point]));
  return transportCost(costs, masses(sources), masses(sinks));
}
