import fc from "fast-check";
import { expect, test } from "vitest";
import { findStudies } from "../../src/assess/study/find.ts";
import { againstBound, verdictOf } from "../../src/assess/study/regret.ts";
import { describe } from "../../src/assess/study/study.ts";
import { writePage } from "../../src/report/html/page.ts";
import { verdictInWords } from "../../src/report/verdict.ts";
import { textOf } from "../report/pipelines.ts";

/** The run of a stage type that no presenter knows, on a problem with one outcome. */
function merged({
  objective = 100.05,
  best = 100,
  bound = 100,
  ownBound = 120,
  problems = 1,
  metrics = {},
  cutShort = false,
}) {
  const values = [];
  const save = (kind, value) => ({ kind, hash: String(values.push(value) - 1) });
  const problem = save("problem", { type: "unheard-of" });
  const outcomes = save("outcomes", {
    variables: [],
    ids: ["year"],
    probabilities: Float64Array.of(1),
    values: new Float64Array(),
  });
  const [own, better] = [objective, best].map((cost) => {
    const decision = save("decision", { problem, variables: ["x"], values: Float64Array.of(cost) });
    const recourse = Float64Array.of(cost);
    const totals = { sense: "minimise", firstStage: 0, objective: cost, bound: cost };
    return { decision, costs: save("costs", { decision, outcomes, recourse, bounds: recourse, ...totals }) };
  });
  // The small model's bound is above the true optimum, and must not be taken for a bound on it.
  const solution = save("solution", {
    decision: own.decision,
    outcomes,
    sense: "minimise",
    objective: 120,
    bound: ownBound,
  });
  const reduction = save("reduction", { costs: own.costs, bestCosts: better.costs, bound, sets: [] });
  const task = { uses: "unheard-of", coords: {}, axes: [], options: {}, metrics: {}, givers: {}, warnings: [] };
  const lineage = [
    { ...task, stage: "year", outputs: [problem, outcomes] },
    {
      ...task,
      stage: "small",
      outputs: [own.decision, solution, own.costs, reduction],
      givers: { problems: Array(problems).fill(0) },
      metrics: { size: 730, ...metrics },
      method: { name: "merging", family: "other", unit: "segment" },
      results: { role: "answer" },
      needed: true,
      cutShort,
    },
  ];
  return [{ load: async ({ hash }) => values[hash] }, lineage];
}

async function told(run) {
  const verdict = verdictOf((await findStudies(...merged(run))).studies[0]);
  const percent = (share) => `${+(100 * share).toFixed(2)}%`;
  const words = verdictInWords(verdict, { amount: String, regret: ({ share }) => percent(share), percent });
  return [verdict.doubtful, words.join(". ")];
}

test("a small model that is no weighted set is a trial by its declaration alone", async () => {
  const { studies } = await findStudies(...merged({ bound: 90 }));
  expect(studies.map(({ name, chosen, bound }) => [name, describe(chosen), bound])).toEqual([
    ["year", "merging with 730 segments", 90],
  ]);
  const text = textOf(await writePage(...merged({ bound: 80 }), { title: "Year", unit: "EUR", confidence: 0.95 }));
  expect(text).toMatch(/Year At most 25% from the optimum .*0.05% from the best .* Plan with 730 segments in place/);
  expect(text).not.toContain("The scenarios");
});

test.each([
  [119.9999, undefined],
  [117, "The small model was solved to a gap of 2.5%"],
  [-Infinity, "The small model was not solved to a known gap"],
])("the report says to what gap a small model with the bound %d was solved", async (ownBound, words) => {
  const text = textOf(await writePage(...merged({ ownBound }), { title: "Year", unit: "EUR", confidence: 0.95 }));
  expect(/(The small model was .*?), so another solve/.exec(text)?.[1]).toBe(words);
});

test.each([
  [{}, false, "0.05% against the proven optimum (100)"],
  [{ bound: 99.9 }, false, "At most 0.15% from the optimum (bound 99.9); 0.05% from the best decision found (100)"],
  [{ bound: 82 }, true, "At most 22.01% from the optimum (bound 82); 0.05% from the best decision found (100)"],
  [{ bound: null }, true, "Unknown distance from the optimum, as no bound is proven; 0.05% from"],
  [{ bound: 99.9, cutShort: true }, true, "(100). A time limit cut the search short"],
  [
    { problems: 2, metrics: { regret: 0.0005, "regret-bound": 0.4 } },
    true,
    "At most 40% from the optimum in each of the 2 problems that the set serves. In year: 0.05%",
  ],
  [{ problems: 2, metrics: { regret: 0.0005, "regret-bound": null } }, true, "no bound is proven for some of the 2"],
])("the verdict on %j", async (run, doubtful, words) => {
  expect(await told(run)).toEqual([doubtful, expect.stringContaining(words)]);
});

test("no optimum between the best decision and the bound gives a larger regret than is stated", () => {
  const step = fc.integer({ min: 0, max: 50 });
  fc.assert(
    fc.property(fc.integer({ min: -60, max: 60 }), step, step, step, fc.constantFrom(1, -1), (low, a, b, c, sign) => {
      const [bound, optimum, best, objective] = [low, low + a, low + a + b, low + a + b + c].map((cost) => sign * cost);
      const sense = sign > 0 ? "minimise" : "maximise";
      const { amount, share } = againstBound({ sense, bound, best: { costs: { objective: best } } }, objective);
      expect(amount).toBeGreaterThanOrEqual(b + c);
      if (share !== null) expect(share + 1e-12).toBeGreaterThanOrEqual((b + c) / Math.abs(optimum));
    }),
    { seed: 1, numRuns: 500 },
  );
});
