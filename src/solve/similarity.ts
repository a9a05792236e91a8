import { countBits } from "../math/vectors.ts";
import type { Outcomes } from "../model/outcomes.ts";

/** How many of the outcomes left are candidates for the next step of a path. */
const WINDOW = 64;

/** The finite range of variable v among `rows`, and whether it takes no value but the two ends. */
function rangeOf(
  { variables, values }: Outcomes,
  rows: Int32Array,
  v: number,
): { low: number; high: number; twoValued: boolean } {
  const width = variables.length;
  let low = Infinity;
  let high = -Infinity;
  let twoValued = true;
  for (let k = 0; k < rows.length; k++) {
    const value = values[rows[k] * width + v];
    if (value === low || value === high) continue;
    if (low < high || !Number.isFinite(value)) twoValued = false;
    if (value < low && value > -Infinity) low = value;
    if (value > high && value < Infinity) high = value;
  }
  return { low, high, twoValued };
}

/** The distance between two of `rows`, by their positions there, with each variable scaled by its range. */
function scaledDistance(outcomes: Outcomes, rows: Int32Array): (a: number, b: number) => number {
  const { variables, values } = outcomes;
  const width = variables.length;
  const ranges = variables.map((_, v) => rangeOf(outcomes, rows, v));
  const reals = ranges.filter(({ twoValued }) => !twoValued).length;
  const words = Math.ceil((width - reals) / 32);
  const bits = new Int32Array(rows.length * words);
  const scaled = new Float32Array(rows.length * reals);
  for (let v = 0, bit = 0; v < width; v++) {
    const { low, high, twoValued } = ranges[v];
    for (let k = 0; k < rows.length; k++) {
      const value = values[rows[k] * width + v];
      if (twoValued) bits[k * words + (bit >> 5)] |= +(value > low) << (bit & 31);
      else scaled[k * reals + v - bit] = Number.isFinite(value) ? (value - low) / (high - low || 1) : 2;
    }
    if (twoValued) bit++;
  }
  return (a, b) => {
    let sum = 0;
    for (let w = 0; w < words; w++) sum += countBits(bits[a * words + w] ^ bits[b * words + w]);
    for (let v = 0; v < reals; v++) sum += Math.abs(scaled[a * reals + v] - scaled[b * reals + v]);
    return sum;
  };
}

/**
 * Cuts `rows` into `count` groups of similar outcomes and nearly equal size. It halves them again and again between two
 * outcomes that are far apart, so N outcomes take N log(count) distances.
 */
export function similarGroups(outcomes: Outcomes, rows: Int32Array, count: number): Int32Array[] {
  if (count === 1) return [rows];
  const distance = scaledDistance(outcomes, rows);
  const lean = new Float64Array(rows.length);

  const furthest = (members: Int32Array, from: number): number => {
    for (const k of members) lean[k] = distance(from, k);
    return members.reduce((best, k) => (lean[k] > lean[best] ? k : best));
  };
  const split = (members: Int32Array, parts: number): Int32Array[] => {
    if (parts <= 1) return [members.map((k) => rows[k])];
    const opposite = furthest(members, furthest(members, members[0]));
    for (const k of members) lean[k] -= distance(opposite, k);
    members.sort((a, b) => lean[a] - lean[b] || a - b);
    const half = parts >> 1;
    const cut = Math.round((members.length * half) / parts);
    return [...split(members.subarray(0, cut), half), ...split(members.subarray(cut), parts - half)];
  };
  return split(Int32Array.from(rows.keys()), Math.min(count, rows.length));
}

/** The positions in `rows` along a path that always goes on to the nearest of the next few outcomes left. */
export function nearestFirst(outcomes: Outcomes, rows: Int32Array): Int32Array {
  const distance = scaledDistance(outcomes, rows);
  const path = Int32Array.from(rows.keys());
  for (let next = 1; next < path.length; next++) {
    let nearest = next;
    let least = Infinity;
    for (let k = next, end = Math.min(next + WINDOW, path.length); k < end; k++) {
      const apart = distance(path[next - 1], path[k]);
      if (apart >= least) continue;
      nearest = k;
      least = apart;
    }
    const chosen = path[nearest];
    path[nearest] = path[next];
    path[next] = chosen;
  }
  return path;
}
