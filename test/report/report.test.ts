import fc from "fast-check";
import { expect, test } from "vitest";
import { cumulative, curve, histograms } from "../../src/report/html/distribution.ts";
import { weatherMap } from "../../src/report/html/heat-maps.ts";
import { project } from "../rig.ts";
import { newsvendor, textOf } from "./pipelines.ts";
import { eachOf } from "../quick-and-slow.ts";

async function report(stages, files = {}) {
  const rig = project({ ...files, "pipeline.yaml": stages });
  const { code, stderr } = await rig.run("--workers", "1");
  expect(code, stderr).toBe(0);
  return { ...rig, text: textOf(rig.read("report.html")) };
}

// Demand is 10, 20, 30 or 40. Stocking 30 earns 5 * 22.5 - 60 = 52.5, and stocking 10 earns 30.
const byHand = `stages:
  history: { uses: outcomes, with: { path: history.csv } }
  problem: { uses: model, needs: [history], with: { path: model.lp, first-stage: [stock], random: { demand: "rhs:demand" } } }
  low: { uses: pick, needs: [history], with: { ids: [a] } }
  high: { uses: pick, needs: [history], with: { ids: [c] } }
  few: { uses: solve, needs: [problem, low] }
  many: { uses: solve, needs: [problem, high] }
  all: { uses: solve, needs: [problem, history] }
  few-costs: { uses: evaluate, needs: [problem, history, few] }
  many-costs: { uses: evaluate, needs: [problem, history, many] }
`;
const shop = { "model.lp": newsvendor["model.lp"], "history.csv": "id,demand\na,10\nb,20\nc,30\nd,40\n" };

test(
  "the answer has the interval worked out by hand, and the same bytes from another store and path",
  { tags: "slow" },
  async () => {
    const pipeline = (path) =>
      `${byHand}  report: { uses: report, needs: [few-costs, many-costs, all], with: { path: ${path} } }`;
    const { text, write, run, read } = await report(pipeline("report.html"), shop);
    expect(text).toContain("Plan with 1 scenario in place of all 4 outcomes.");
    expect(text).toContain("The set comes from “high”.");
    expect(text).toContain("Expected profit 52.500");
    expect(text).toContain("Variable This set stock 30");
    expect(text).toContain("low 1 30.000 42.86 42.86 high 1 52.500 is the best 0.00");
    // The differences are -40, 10, 60 and 60: a standard error of 23.94, and t(3) is 3.182.
    expect(text).toContain(
      "better by 22.5, with a 95% interval of −53.7 to 98.7. These outcomes cannot tell the two apart",
    );
    expect(text).toContain("this decision took 1 solve and 0 evaluations");
    expect(text).toContain("The whole comparison took 3 solves and 2 evaluations");
    expect(text).toContain("0% against the proven optimum (52.500).");

    write("pipeline.yaml", `# A comment\n${pipeline("other.html")}`);
    expect((await run()).ran).toEqual([]);
    await run("--store", "fresh", "--workers", "1");
    expect(read("other.html")).toBe(read("report.html"));
  },
);

test("evaluations on different outcomes are never compared", { tags: "slow" }, async () => {
  const { text } = await report(
    `${byHand}  lucky: { uses: evaluate, needs: [problem, high, many] }
  report: { uses: report, needs: [few-costs, lucky], with: { path: report.html } }`,
    shop,
  );
  expect(text).toMatch(/Part 1.*profit 30.000.*“low”.*Part 2.*90.000/);
  expect(text).not.toContain("How sure");
  expect(text).toContain("as no bound is proven; no other decision was tested");
});

test("with nothing evaluated, it says what is missing and keeps the provenance", { tags: "slow" }, async () => {
  const { text } = await report(`${byHand}  report: { uses: report, needs: [few], with: { path: report.html } }`, shop);
  expect(text).toContain("no needed stage evaluated the decision: few.");
  expect(text).toContain("Provenance");
  expect(text).not.toContain("Which method");
});

test("a table of costs needs no model", { tags: "slow" }, async () => {
  const { text } = await report(
    "stages:\n  table: { uses: costs, with: { path: costs.csv } }\n  report: { uses: report, needs: [table], with: { path: report.html } }",
    { "costs.csv": "dear,cheap\n5,1\n9,7\n" },
  );
  expect(text).toContain("The best known decision is cheap.");
  expect(text).toContain("span 3 on average and 4 at most");
});

test("2,160 variables of the most changeable weather take under 1.5 MB a heat map", async () => {
  const variables = Array.from({ length: 2160 }, (_, v) => `A${Math.floor(v / 72)}:${v % 72}`);
  const ids = Array.from({ length: 30 }, (_, s) => `day ${s}`);
  const values = Float64Array.from({ length: 30 * 2160 }, (_, n) => n % 2);
  const { markup } = await weatherMap("map", "A set", {
    variables,
    ids,
    values,
    probabilities: new Float64Array(30).fill(1 / 30),
  });
  expect(markup.length).toBeLessThan(1.5e6);
  expect(markup).toContain("likeliest of 30");
});

test("a thinned curve stays on the distribution, and a histogram keeps all the probability", () => {
  const outcomes = fc.array(fc.tuple(fc.integer({ min: -5000, max: 5000 }), fc.integer({ min: 1, max: 9 })), {
    minLength: 1,
    maxLength: 900,
    size: "max",
  });
  fc.assert(
    fc.property(outcomes, (pairs) => {
      const whole = pairs.reduce((sum, [, weight]) => sum + weight, 0);
      const below = (keep) => pairs.reduce((sum, [value, weight]) => sum + (keep(value) ? weight / whole : 0), 0);
      const steps = cumulative(
        Float64Array.from(pairs, ([value]) => value),
        Float64Array.from(pairs, ([, weight]) => weight),
      );
      const corners = curve(steps);
      expect(
        corners.every(
          ({ value, share }) => share > below((v) => v < value) - 1e-9 && share < below((v) => v <= value) + 1e-9,
        ),
      ).toBe(true);
      expect([corners[0].share, corners.at(-1).share]).toEqual([0, 1]);
      expect(histograms([steps], 30)[0].reduce((sum, { share }) => sum + share, 0)).toBeCloseTo(1, 9);
    }),
    { seed: 1, numRuns: 20 },
  );
});

test(
  "methods that differ in an option are told apart, and refine is judged on all the outcomes",
  { tags: "slow" },
  async () => {
    const { text } = await report(
      `matrix: { metric: [l1, l2] }
${byHand}  vectors: { uses: features, needs: [history], with: { space: input } }
  apart: { uses: distances, needs: [vectors], with: { norm: $metric } }
  set: { uses: cluster, needs: [history, apart], with: { size: 2 } }
  decision: { uses: solve, needs: [problem, set] }
  quality: { uses: evaluate, needs: [problem, history, decision] }
  refined: { uses: refine, needs: [problem, history, few-costs], with: { size: 2, rounds: 1 } }
  checked: { uses: evaluate, needs: [refined, problem, history] }
  report: { uses: report, needs: [quality, checked], gather: [metric], with: { path: report.html } }`,
      shop,
    );
    for (const row of [
      "reduction (k-median), distances norm=l1 2",
      "reduction (k-median), distances norm=l2 2",
      "refine 2",
    ])
      expect(text).toContain(row);
    expect(text).not.toContain("Part 1");
  },
);

test("a solve over all the outcomes gives its bound without being evaluated", { tags: "slow" }, async () => {
  const { text } = await report(
    `${byHand}  optimum: { uses: solve, needs: [problem, history], with: { method: l-shaped } }
  report: { uses: report, needs: [few-costs, optimum], with: { path: report.html } }`,
    shop,
  );
  expect(text).toContain("At most 43% from the optimum (bound 52.500). Plan with");
});

// Stocking 20 earns 47.5, which is 9.5% short of the 52.5 of stocking 30.
const twoSizes = (select) => `${byHand}  two: { uses: pick, needs: [history], with: { ids: [b, c] } }
  one: { uses: pick, needs: [history], with: { ids: [b] } }
  large: { uses: solve, needs: [problem, two] }
  small: { uses: solve, needs: [problem, one] }
  large-costs: { uses: evaluate, needs: [problem, history, large] }
  small-costs: { uses: evaluate, needs: [problem, history, small] }
  all-costs: { uses: evaluate, needs: [problem, history, all] }
  chosen: { uses: select, ${select} }
  report: { uses: report, needs: [chosen], with: { path: report.html } }`;

eachOf({
  quick: [["large", 0.05, "two with 2 scenarios", "the smallest set within 5% of the best"]],
  slow: [
    ["large", 0.1, "one with 1 scenario", "the smallest set within 10% of the best"],
    ["all", 0, "history with 4 scenarios", "the best set"],
  ],
})("the report shows what `select` chose against %s at a tolerance of %f", async (other, tolerance, set, rule) => {
  const select = `needs: [small, small-costs, ${other}, ${other}-costs], with: { tolerance: ${tolerance} }`;
  const { text } = await report(twoSizes(select), shop);
  expect(text).toContain(`The set comes from “${set.split(" ")[0]}”.`);
  expect(text).toContain(`Stage chosen selected ${set}, as ${rule}`);
});

test(
  "`select` compares decisions for a problem and its softened form, but not for two penalties",
  { tags: "slow" },
  async () => {
    const softened = (name, penalty) => `
  ${name}: { uses: soften, needs: [problem], with: { penalty: ${penalty} } }
  ${name}-plan: { uses: solve, needs: [${name}, high] }
  ${name}-costs: { uses: evaluate, needs: [${name}, ${name}-plan] }`;
    const pipeline = `${byHand}${softened("soft", 100)}${softened("softer", 50)}
  plain-costs: { uses: evaluate, needs: [soft, few] }
  mixed: { uses: select, needs: [few, plain-costs, soft-plan, soft-costs] }
  unlike: { uses: select, needs: [few, plain-costs, soft-plan, soft-costs, softer-plan, softer-costs] }`;
    const { metrics, of } = await project({ ...shop, "pipeline.yaml": pipeline }).run("--workers", "1");
    expect(metrics("mixed")).toMatchObject({ stage: "soft-plan", objective: 52.5, sets: 2 });
    expect(JSON.stringify(of("unlike"))).toContain("evaluated decisions for different problems");
  },
);
