// Every method, against the measure of each outcome's own recourse, and against trying every decision.
import { expect, test } from "vitest";
import { outcomeRow } from "../../src/model/outcomes.ts";
import { openProblem } from "../../src/problems/open.ts";
import { memoryTask } from "../problems/small.ts";
import { eachOf } from "../quick-and-slow.ts";
import { generate, solved } from "../solve/generate.ts";
import { meanCvar } from "./independent.ts";

const SEEDS = Number(process.env.FEWCAST_SEEDS ?? 10);
const METHODS = ["extensive", "l-shaped", "groups"];
const near = (value) => 1e-5 * Math.max(1, Math.abs(value));
const riskFor = (seed) => ({ level: [0.6, 0.83, 0.95][seed % 3], weight: [0.5, 1, 0.2, 0.8][seed % 4] });

const averse = (instance, risk) => ({
  ...instance,
  problem: { type: "risk", risk, base: instance.problem, neutral: { kind: "problem", hash: "plain" } },
});

/** Infinitely bad for a decision that is infeasible. */
async function costOf({ problem: data, outcomes, sign }, risk, values) {
  const problem = openProblem(data);
  if (problem.check(values)) return sign * Infinity;
  const session = await problem.recourse(values, outcomes.variables, 0);
  const results = await session.solve(outcomes.ids.map((_, row) => outcomeRow(outcomes, row)));
  session.close();
  if (results.some(({ status }, row) => outcomes.probabilities[row] && status === "infeasible")) return sign * Infinity;
  const recourse = results.map(({ value }) => value);
  return problem.firstStageCost(values) + meanCvar(risk, recourse, outcomes.probabilities, sign);
}

async function byEnumeration(instance, risk, width) {
  let best = Infinity;
  for (let bits = 0; bits < 2 ** width; bits++) {
    const values = Float64Array.from({ length: width }, (_, j) => (bits >> j) & 1);
    best = Math.min(best, instance.sign * (await costOf(instance, risk, values)));
  }
  return instance.sign * best;
}

eachOf({
  quick: [
    { first: "binary", width: 5, penalty: 20, count: 9 },
    { first: "binary", width: 4, integerRecourse: true, penalty: 20 },
    { first: "continuous", count: 12, penalty: 20 },
  ],
  slow: [
    { first: "binary", width: 5 },
    { first: "continuous" },
    { first: "continuous", width: 12, count: 90, penalty: 20 },
    { first: "continuous", price: 1e6, penalty: 1e7 },
    { first: "mixed", penalty: 20, count: 12 },
  ],
})("every method finds the optimum under risk, and shows no false bound: %j", async (kind) => {
  let [feasible, changed] = [0, 0];
  for (let seed = 0; seed < SEEDS; seed++) {
    const [instance, risk] = [generate(seed, kind), riskFor(seed)];
    const neutral = await solved(instance, { method: "extensive" });
    let optimum = kind.first === "binary" ? await byEnumeration(instance, risk, kind.width) : undefined;
    for (const method of METHODS) {
      const [task, what] = [memoryTask(), `${method}, seed ${seed}`];
      const found = await solved(averse(instance, risk), { method }, { task });
      expect(found.verdict, what).toBe(neutral.verdict);
      if (found.verdict !== "optimal") continue;
      optimum ??= found.objective;
      expect(found.warnings ?? [], what).toEqual([]);
      expect(Math.abs(found.objective - optimum), what).toBeLessThan(near(optimum));
      expect(Math.abs((await costOf(instance, risk, found.decision.values)) - optimum), what).toBeLessThan(
        near(optimum),
      );
      for (const { bound = -instance.sign * Infinity } of [...task.reports, found]) {
        expect(instance.sign * (bound - optimum), what).toBeLessThan(near(optimum));
      }
    }
    if (neutral.verdict !== "optimal") continue;
    feasible++;
    changed += Number(Math.abs((await costOf(instance, risk, neutral.decision.values)) - optimum) > near(optimum));
  }
  expect(feasible).toBeGreaterThan(0);
  if (kind.penalty) expect(changed).toBeGreaterThan(0);
});

test.each(METHODS)("a weight of 0 takes %s to exactly the same result", async (method) => {
  for (let seed = 0; seed < 4; seed++) {
    const instance = generate(seed, { first: seed % 2 ? "binary" : "continuous", penalty: 20, count: 9 });
    const plain = await solved(instance, { method });
    const wrapped = await solved(averse(instance, { level: 0.9, weight: 0 }), { method });
    expect(plain.verdict).toBe("optimal");
    expect([wrapped.metrics, wrapped.decision.values]).toEqual([plain.metrics, plain.decision.values]);
  }
});
