// Merged models, prices and proofs on small seeded models, against HiGHS on each whole model's own text.
import loadHighs from "highs";
import { expect, test } from "vitest";
import { Random } from "../../src/math/random.ts";
import { WHOLE_HORIZON } from "../../src/model/chronology.ts";
import { isSameModel, mergedModel, relaxedModel } from "../../src/problems/chronological/merged.ts";
import { openProblem } from "../../src/problems/open.ts";
import { smallSolveStep } from "../../src/reduce/segments/steps.ts";
import { loadSolver } from "../../src/solver/load.ts";
import { solveProgram } from "../../src/solver/solve.ts";
import { memoryTask } from "../problems/small.ts";
import { eachOf } from "../quick-and-slow.ts";
import { solved } from "../solve/generate.ts";
import { FEATURES, problemOf, productionPlan, smallYear, someFeatures } from "./generate.ts";

const highs = await loadHighs();

/** The optimum of the text with these columns fixed, by a reader and a solve that share no code with fewcast. */
function direct(text: string, fixed: Record<string, number> = {}): number | undefined {
  const rows = Object.entries(fixed).map(([name, value], k) => `fixed${k}: ${name} = ${value}\n`);
  const plain = text
    .replace("s.t.\n", `$&${rows.join("")}`)
    .replaceAll(/\(\S*\)/g, (index) => index.replaceAll(/\W/g, "_"));
  const found = highs.solve(plain, { mip_rel_gap: 0, output_flag: false });
  return found.Status === "Optimal" ? found.ObjectiveValue : undefined;
}

const MIXED = Number(process.env.FEWCAST_SEEDS ?? 6);
const mixed = (seed: number, more = {}) => [`mix ${seed}`, smallYear(seed, { ...someFeatures(seed), ...more })];
const CASES = {
  quick: [
    ...FEATURES.map((feature, seed) => [feature, smallYear(seed, { [feature]: true })]),
    ["a production plan", productionPlan(1)],
  ],
  slow: [
    ...Array.from({ length: MIXED }, (_, seed) => mixed(seed)),
    ...Array.from({ length: 4 * MIXED }, (_, seed) => mixed(MIXED + seed, { integerCapacities: false })),
    ...[2, 3, 4].map((seed) => [`production plan ${seed}`, productionPlan(seed)]),
  ],
};

function randomSegments({ chronology: { labels, breaks } }, seed: number, share: number): Int32Array {
  const random = new Random(seed);
  return Int32Array.from(labels.keys()).filter((t) => breaks.includes(t) || random.next() < share);
}

eachOf(CASES)("%s: every bound holds, and every price and optimum is that of a direct solve", async (_, text) => {
  const problem = problemOf(text);
  const opened = openProblem(problem);
  const sign = opened.sense === "minimise" ? 1 : -1;
  const optimum = direct(text) ?? NaN;
  const near = 1e-6 * Math.abs(optimum);
  const solver = await loadSolver();
  const solve = (model) => solveProgram(solver, model, { gap: 0 });

  const everyStep = randomSegments(problem, 0, 1);
  for (const build of [mergedModel, relaxedModel]) {
    expect(Math.abs(solve(build(problem, everyStep))["objective"] - optimum)).toBeLessThan(near);
  }
  for (const share of [0.1, 0.3, 0.7]) {
    const segments = randomSegments(problem, 1, share);
    expect(sign * (solve(relaxedModel(problem, segments))["bound"] - optimum)).toBeLessThan(near);
    const decision = solve(mergedModel(problem, segments))["values"].slice(0, opened.variables.length);
    const session = await opened.recourse(decision, [], 0, { requireTrust() {} });
    const [priced] = await session.solve([new Float64Array()]);
    session.close();
    const truth = direct(text, Object.fromEntries(opened.variables.map((name, j) => [name, decision[j]])));
    if (truth === undefined) expect(priced["reason"]).toMatch(/(falls short|is exceeded) .*by [\d.,]+/);
    else
      expect(Math.abs(opened.firstStageCost(decision) + priced["value"] - truth)).toBeLessThan(1e-6 * Math.abs(truth));
  }

  const found = await solved({ problem, outcomes: WHOLE_HORIZON }, { method: "auto", gap: 0.002 });
  expect(found.verdict).toBe("optimal");
  expect(sign * (found.bound - optimum)).toBeLessThan(near);
  const fixed = Object.fromEntries(opened.variables.map((name, j) => [name, found.decision.values[j]]));
  expect(Math.abs(found.objective - (direct(text, fixed) ?? NaN))).toBeLessThan(near);
  expect(Math.abs(found.objective - found.bound)).toBeLessThanOrEqual(0.002 * Math.abs(found.objective));
});

test("the small model gives a bound only where it is the relaxation", () => {
  const isRelaxation = (features): boolean => {
    const problem = problemOf(smallYear(1, features));
    const segments = randomSegments(problem, 1, 0.3);
    return isSameModel(mergedModel(problem, segments), relaxedModel(problem, segments));
  };
  expect(isRelaxation({ unevenSteps: true, inflows: true, cap: true, ramps: true })).toBe(true);
  for (const feature of ["varyingPrices", "varyingEfficiencies", "standingLosses"]) {
    expect(isRelaxation({ [feature]: true }), feature).toBe(false);
  }
});

test.each([false, true])("a limit's long-run price is the slope of the optimum, maximising: %s", async (maximising) => {
  const capped = (cap: number) => smallYear(1, { cap: true, maximising }).replace(/(?<=^co2: .* <= ).*/m, `${cap}`);
  const text = capped(1);
  const problem = problemOf(text);
  const task = memoryTask();
  const model = task.put("small-model", mergedModel(problem, randomSegments(problem, 0, 1)));
  const inputs = { problem: task.put("problem", problem), model };
  const { outputs } = await smallSolveStep.compute({ ...task, inputs, options: { gap: 0, "work-limit": 10 } });
  const slope = ((direct(capped(1.01)) ?? NaN) - (direct(text) ?? NaN)) / 0.01;
  expect(Math.abs(slope)).toBeGreaterThan(1);
  expect((await task.load(outputs[0])).prices[0] / slope).toBeCloseTo(1, 3);
});
