import { expect } from "vitest";
import { generate, solved } from "./generate.ts";
import { eachOf } from "../quick-and-slow.ts";

const SEEDS = Number(process.env.FEWCAST_SEEDS ?? 12);

/** The same problem with prices times `price`, and with rows and continuous columns times `size`. */
function inOtherUnits(instance, price, size) {
  const { problem, outcomes } = structuredClone(instance);
  const { columns, rows, matrix } = problem.model;
  const own = (j) => (columns.integer[j] ? 1 : size);
  const multiply = (array, factor) => array.forEach((value, k) => (array[k] = value * factor(k)));
  multiply(columns.cost, (j) => (price * size) / own(j));
  for (const bounds of [columns.lower, columns.upper]) multiply(bounds, own);
  for (const bounds of [rows.lower, rows.upper, rows.rhs]) multiply(bounds, () => size);
  columns.names.forEach((_, j) =>
    multiply(matrix.values.subarray(matrix.starts[j], matrix.starts[j + 1]), () => size / own(j)),
  );
  problem.model.offset *= price * size;
  const factors = outcomes.variables.map((variable) => {
    const words = variable.split(":");
    const unit = own(columns.names.indexOf(words.at(-1)));
    return { rhs: size, cost: (price * size) / unit, upper: unit, coef: size / unit, offset: price * size }[words[0]];
  });
  multiply(outcomes.values, (k) => factors[k % factors.length]);
  return { problem, outcomes };
}

eachOf({
  quick: [
    [1e4, 1e5, { first: "mixed" }],
    [1e-6, 1e4, { first: "binary", integerRecourse: true, count: 4 }],
  ],
  slow: [
    [1e-8, 1e8, { first: "continuous", count: 70, penalty: 30 }],
    [1, 1e8, { first: "continuous", count: 70, penalty: 30 }],
    [1e-6, 1e6, { first: "continuous", count: 70 }],
    [1e-6, 1e6, { first: "mixed", count: 30, penalty: 30 }],
  ],
})("prices times %d and quantities times %d leave the optimum as it is: %j", async (price, size, kind) => {
  let compared = 0;
  for (let seed = 0; seed < SEEDS; seed++) {
    const instance = generate(seed, kind);
    const { verdict, objective } = await solved(instance, { method: "extensive" });
    for (const method of ["extensive", "l-shaped"]) {
      const found = await solved(inOtherUnits(instance, price, size), { method });
      expect.soft(found.verdict, `${method}, seed ${seed}`).toBe(verdict);
      if (verdict !== "optimal") continue;
      const apart = Math.abs(found.objective / (price * size) - objective);
      expect.soft(apart, `${method}, seed ${seed}`).toBeLessThan(3e-7 * Math.max(1, Math.abs(objective)));
      compared++;
    }
  }
  expect(compared).toBeGreaterThan(SEEDS / 2);
});
