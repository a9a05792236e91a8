// Optima of small dense programs in exact rational arithmetic. It shares no code with the product.
import { combinations, steps } from "./brute-force.ts";

const abs = (a) => (a < 0n ? -a : a);
function fraction(top, bottom) {
  let [a, b] = [abs(top), abs(bottom)];
  while (b) [a, b] = [b, a % b];
  if (bottom < 0n) a = -a;
  return [top / a, bottom / a];
}
/** The number as it is written in decimal, so that 0.1 + 0.2 is 0.3. */
function exactly(value) {
  const [digits, exponent] = value.toExponential(13).split("e");
  const [top, power] = [BigInt(digits.replace(".", "")), Number(exponent) - 13];
  return power >= 0 ? [top * 10n ** BigInt(power), 1n] : fraction(top, 10n ** BigInt(-power));
}
const ZERO = [0n, 1n];
const ONE = [1n, 1n];
const plus = ([a, b], [c, d]) => (a === 0n ? [c, d] : c === 0n ? [a, b] : fraction(a * d + c * b, b * d));
const negative = ([a, b]) => [-a, b];
const minus = (x, y) => plus(x, negative(y));
const times = ([a, b], [c, d]) => (a === 0n || c === 0n ? ZERO : fraction(a * c, b * d));
const over = ([a, b], [c, d]) => fraction(a * d, b * c);
const toNumber = ([a, b]) => Number((a * 10n ** 40n) / b) / 1e40;

/** Minimises c'x subject to Ax <= b and x >= 0, by the two-phase simplex method with Bland's rule. */
function simplex(cost, matrix, limits) {
  const [n, m] = [cost.length, limits.length];
  const extra = n + m;
  const table = matrix.map((row, i) => [...row, ...limits.map((_, k) => (k === i ? ONE : ZERO)), [-1n, 1n], limits[i]]);
  const objective = [...cost, ...Array(m + 2).fill(ZERO)];
  const shortfall = objective.map((_, j) => (j === extra ? ONE : ZERO));
  const basis = limits.map((_, i) => n + i);
  const pivot = (r, j) => {
    table[r] = table[r].map((value) => over(value, table[r][j]));
    for (const row of [...table.filter((_, i) => i !== r), objective, shortfall]) {
      const factor = row[j];
      if (factor[0] !== 0n) table[r].forEach((value, k) => (row[k] = minus(row[k], times(factor, value))));
    }
    basis[r] = j;
  };
  const descend = (costs, width) => {
    for (;;) {
      const j = costs.findIndex((value, k) => k < width && value[0] < 0n);
      if (j < 0) return true;
      const ratio = (i) => over(table[i].at(-1), table[i][j]);
      const [r] = [...table.keys()]
        .filter((i) => table[i][j][0] > 0n)
        .sort((a, b) => Number(minus(ratio(a), ratio(b))[0]) || basis[a] - basis[b]);
      if (r === undefined) return false;
      pivot(r, j);
    }
  };
  const [worst] = [...limits.keys()].sort((a, b) => Number(minus(limits[a], limits[b])[0]));
  if (m > 0 && limits[worst][0] < 0n) {
    pivot(worst, extra);
    descend(shortfall, extra + 1);
    if (shortfall.at(-1)[0] !== 0n) return "infeasible";
    const r = basis.indexOf(extra);
    if (r >= 0)
      pivot(
        r,
        table[r].findIndex((value) => value[0] !== 0n),
      );
  }
  return descend(objective, extra) ? negative(objective.at(-1)) : "unbounded";
}

/** Minimises with each column that `fixed` has a value for at that value. */
function linearOptimum({ columns, rows }, fixed) {
  const origin = columns.map(({ lower, upper }, j) => exactly(fixed[j] ?? [lower, upper, 0].find(Number.isFinite)));
  const parts = columns.flatMap(({ lower, upper }, j) => {
    if (fixed[j] !== undefined) return [];
    return (lower > -Infinity ? [1] : upper < Infinity ? [-1] : [1, -1]).map((sign) => ({ j, sign }));
  });
  const dot = (values) => values.reduce((sum, value, j) => plus(sum, times(exactly(value), origin[j])), ZERO);
  const boxes = columns.flatMap(({ lower, upper }, j) =>
    fixed[j] === undefined && lower > -Infinity ? [{ values: columns.map((_, k) => +(k === j)), upper }] : [],
  );
  const sides = [...rows, ...boxes].flatMap(({ values, lower = -Infinity, upper = Infinity }) => [
    ...(upper < Infinity ? [{ values, limit: upper }] : []),
    ...(lower > -Infinity ? [{ values: values.map((value) => -value), limit: -lower }] : []),
  ]);
  const ofParts = (values) => parts.map(({ j, sign }) => exactly(sign * values[j]));
  const costs = columns.map(({ cost }) => cost);
  const found = simplex(
    ofParts(costs),
    sides.map(({ values }) => ofParts(values)),
    sides.map(({ values, limit }) => minus(exactly(limit), dot(values))),
  );
  if (typeof found === "string") return found === "infeasible" ? Infinity : -Infinity;
  return toNumber(plus(found, dot(costs)));
}

/** The least objective: Infinity if infeasible, and -Infinity if unbounded. Integers need finite bounds. */
export function exactMinimum(dense) {
  const choices = dense.columns.map(({ integer, lower, upper }) => (integer ? steps(lower, upper) : [undefined]));
  return Math.min(...Array.from(combinations(choices), (fixed) => linearOptimum(dense, fixed)));
}

/** The same for two stages, where outcome s gives the last row the lower bound `demands[s]`, all equally likely. */
export function exactTwoStage({ columns, rows }, demands) {
  const copies = columns.flatMap((column, j) =>
    column.first
      ? [{ ...column, j }]
      : demands.map((_, s) => ({ ...column, cost: column.cost / demands.length, j, s })),
  );
  const copied = rows.flatMap((row, i) =>
    (row.first ? [0] : demands).map((demand, s) => ({
      ...row,
      ...(i === rows.length - 1 && { lower: demand }),
      values: copies.map((copy) => (copy.first || copy.s === s ? row.values[copy.j] : 0)),
    })),
  );
  return exactMinimum({ columns: copies, rows: copied });
}
