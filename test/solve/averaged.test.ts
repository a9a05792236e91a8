// The bound from averaging, against optima by enumeration.
import { expect, test } from "vitest";
import { Random } from "../../src/math/random.ts";
import { openProblem } from "../../src/problems/open.ts";
import { averagedStep, canAverage } from "../../src/solve/averaged.ts";
import { linearProblem, memoryTask, outcomesOf } from "../problems/small.ts";

const STOCKS = [0, 1, 2, 3, 4, 5, 6];

/** Two kinds of stock cover a demand, and what they leave is bought: in whole units, if `whole`. */
function instance(seed, random: string[], whole: boolean) {
  const draw = new Random(seed);
  const sign = draw.below(2) ? 1 : -1;
  const ranges = {
    "rhs:need": [0, 14],
    "coef:need:a": [0, 2],
    "cost:a": [1, 4],
    "cost:buy": [1, 9],
    "coef:need:buy": [0.2, 3],
  };
  const stated = { "rhs:need": 7, "coef:need:a": 1, "cost:a": 2, "cost:buy": 5, "coef:need:buy": 1 };
  const days = Array.from({ length: 6 }, () => ({
    ...stated,
    ...Object.fromEntries(random.map((name) => [name, draw.between(...ranges[name])])),
  }));
  // Buying is cheap on the days on which much must be bought.
  for (const day of days) {
    if (random.includes("cost:buy")) day["cost:buy"] = 8 - day["rhs:need"] / 2;
    if (random.includes("coef:need:buy")) day["coef:need:buy"] = 1 + day["rhs:need"];
  }
  const weights = days.map(() => 1 + draw.below(4)).map((weight, _, all) => weight / all.reduce((a, b) => a + b));
  const cost = (a, b) =>
    days.reduce((sum, day, n) => {
      const bought = Math.max(0, day["rhs:need"] - day["coef:need:a"] * a - b) / day["coef:need:buy"];
      return sum + weights[n] * (day["cost:a"] * a + 3 * b + day["cost:buy"] * (whole ? Math.ceil(bought) : bought));
    }, 0);
  const columns = [
    { name: "a", first: true, cost: sign * 2, upper: 6, integer: true },
    { name: "b", first: true, cost: sign * 3, upper: 6, integer: true },
    { name: "buy", cost: sign * 5, integer: whole },
  ];
  const rows = [{ name: "need", values: [1, 1, 1], lower: 7, upper: Infinity }];
  const table = days.map((day) => random.map((name) => (name.startsWith("cost") ? sign : 1) * day[name]));
  return {
    problem: linearProblem({ sense: sign > 0 ? "minimise" : "maximise", columns, rows }),
    outcomes: outcomesOf(random, table, weights),
    optimum: Math.min(...STOCKS.flatMap((a) => STOCKS.map((b) => cost(a, b)))),
  };
}

async function boundOf({ problem, outcomes }, groups) {
  const task = memoryTask();
  const inputs = { problem: task.put("problem", problem), outcomes: task.put("outcomes", outcomes) };
  const { outputs } = await averagedStep.compute({ ...task, inputs, options: { groups } });
  return (await task.load(outputs[0])).bound;
}

test.each([true, false])("the bound holds for any groups, with integer recourse %s", async (whole) => {
  for (let seed = 1; seed <= 15; seed++) {
    const made = instance(seed, ["rhs:need", "coef:need:a", "cost:a"], whole);
    expect(canAverage(openProblem(made.problem), made.outcomes.variables)).toBe(true);
    for (const groups of [1, 3]) expect(await boundOf(made, groups)).toBeLessThanOrEqual(made.optimum + 1e-7);
    if (!whole) expect(await boundOf(made, 6)).toBeGreaterThan(0.998 * made.optimum);
  }
});

test.each(["cost:buy", "coef:need:buy"])(
  "with a random %s the mean can lie above the optimum, so it is not used",
  async (name) => {
    const made = Array.from({ length: 20 }, (_, seed) => instance(seed, ["rhs:need", name], false));
    const excess = await Promise.all(made.map(async (each) => (await boundOf(each, 1)) - each.optimum));
    expect(Math.max(...excess)).toBeGreaterThan(0.01);
    expect(canAverage(openProblem(made[0].problem), made[0].outcomes.variables)).toBe(false);
  },
);
