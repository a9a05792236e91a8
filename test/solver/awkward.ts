// Seeded two-stage problems with awkward numbers. Each is a minimisation whose last row has a random lower bound.
import { Random } from "../../src/math/random.ts";

function drawing(seed) {
  const random = new Random(seed);
  const between = (low, high) => low + random.below(high - low + 1);
  return { between, oneOf: (...choices) => choices[random.below(choices.length)] };
}

function builder() {
  const [columns, terms] = [[], []];
  const column = (spec) => columns.push({ name: `c${columns.length}`, lower: 0, upper: Infinity, ...spec }) - 1;
  const row = (entries, lower, upper) => terms.push({ entries: new Map(entries), lower, upper });
  const rows = () =>
    terms.map(({ entries, lower, upper }, i) => ({
      name: `r${i}`,
      first: i < terms.length - 1 && [...entries.keys()].every((j) => columns[j].first),
      values: columns.map((_, j) => entries.get(j) ?? 0),
      lower,
      upper,
    }));
  return { column, row, build: () => ({ columns, rows: rows() }) };
}

/** Sources that a big M switches on or off, in either stage, and that together meet a demand. */
export function bigM(seed, M, { second = true } = {}) {
  const { between, oneOf } = drawing(seed);
  const { column, row, build } = builder();
  const [supply, switches] = [[], []];
  for (let k = 0; k < 3; k++) {
    const early = !second || k > 1 || oneOf(true, false);
    const open = column({ first: early, cost: between(5, 120), upper: oneOf(1, 1, 1, 2), integer: true });
    const make = column({ first: early && oneOf(true, false), cost: oneOf(0, 0.5, 1, 3, 7) });
    const form = between(0, 5);
    if (form <= 1)
      row(
        [
          [make, 1],
          [open, -M],
        ],
        -Infinity,
        0,
      );
    if (form === 2)
      row(
        [
          [make, -2],
          [open, M],
        ],
        -between(0, 3),
        Infinity,
      );
    if (form === 3) {
      // A small source, with a minimum output, that a switch limits instead of opening it.
      row(
        [
          [make, 1],
          [open, M],
        ],
        -Infinity,
        M + between(1, 9),
      );
      row(
        [
          [make, 1],
          [open, -M],
        ],
        -Infinity,
        0,
      );
      row(
        [
          [make, 1],
          [open, -M],
        ],
        between(0, 2) - M,
        Infinity,
      );
    }
    if (form === 4) {
      // Flow in both directions, so that no row bounds either.
      const back = column({ cost: oneOf(0, 0.5) });
      row(
        [
          [make, 1],
          [back, 1],
          [open, -M],
        ],
        -Infinity,
        0,
      );
      supply.push([back, -1]);
    }
    if (form === 5) row([[make, 1], [open, -M], ...switches.slice(-1).map((other) => [other, -M])], -Infinity, 0);
    switches.push(open);
    supply.push([make, oneOf(1, 1, 0.8)]);
  }
  if (oneOf(true, false)) row(supply.slice(-2), -Infinity, between(3, 12));
  if (between(0, 3) > 0) supply.push([column({ cost: between(15, 90) }), 1]);
  row(supply, 0, Infinity);
  return { dense: build(), demands: [between(1, 8), between(4, 20)] };
}

/** Small whole numbers, with some bounds that are infinite or `huge`, and `whole` integers in each stage. */
export function plain(seed, { huge = Infinity, whole = 0 } = {}) {
  const { between, oneOf } = drawing(seed);
  const { column, row, build } = builder();
  const all = Array.from({ length: 6 }, (_, j) => {
    const integer = j % 3 < whole;
    const loose = { lower: oneOf(0, 0, 0, -3, -huge), upper: oneOf(4, 9, huge) };
    return column({ first: j < 3, cost: between(-3, 9), integer, ...(integer ? { upper: j < 3 ? 1 : 2 } : loose) });
  });
  const entries = (columns) => columns.map((j) => [j, between(0, 2) ? between(-30, 50) / 10 : 0]);
  row(entries(all.slice(0, 3)), -Infinity, between(3, 12));
  row([...entries(all.slice(0, 5)), [5, 1]], -Infinity, between(0, 12));
  const level = between(-5, 5);
  row([...entries(all.slice(0, 5)), [5, -1.8]], level, oneOf(level, Infinity));
  row([...entries(all.slice(0, 5)), [5, 2]], 0, Infinity);
  return { dense: build(), demands: [between(-3, 8), between(1, 12)] };
}

/** The same problem with each row and continuous column in a unit of its own, from 10^-span to 10^span. */
export function inOddUnits(seed, { dense: { columns, rows }, demands }, span) {
  const { between } = drawing(seed + 1000);
  const ofColumns = columns.map(({ integer }) => (integer ? 1 : 10 ** between(-span, span)));
  const ofRows = rows.map(() => 10 ** between(-span, span));
  const dense = {
    columns: columns.map((column, j) => ({
      ...column,
      cost: column.cost * ofColumns[j],
      lower: column.lower / ofColumns[j],
      upper: column.upper / ofColumns[j],
    })),
    rows: rows.map((row, i) => ({
      ...row,
      values: row.values.map((value, j) => value * ofColumns[j] * ofRows[i]),
      lower: row.lower * ofRows[i],
      upper: row.upper * ofRows[i],
    })),
  };
  return { dense, demands: demands.map((demand) => demand * ofRows.at(-1)) };
}

/** The same problem with the rounding errors that a spreadsheet leaves in place of some zeros. */
export function withNoise(seed, { dense: { columns, rows }, demands }) {
  const { between } = drawing(seed + 2000);
  const noisy = (row) => (value, j) =>
    value || (!row.first && columns[j].upper < Infinity && between(0, 1) ? 10 ** -between(8, 17) : 0) * between(-1, 1);
  return { dense: { columns, rows: rows.map((row) => ({ ...row, values: row.values.map(noisy(row)) })) }, demands };
}
