import { expect, test } from "vitest";
import { project } from "../rig.ts";
import { eachOf } from "../quick-and-slow.ts";

// Buy x at 1 a unit, then deliver y ≤ x at 2 a unit to meet a demand of 2, 4 or 10.
const files = (sense = "MIN", sign = 1, integer = false) => ({
  "m.cor": `NAME m
OBJSENSE
 ${sense}
ROWS
 N cost
 L budget
 L stock
 G demand
COLUMNS
 x cost ${sign} budget 1
 x stock -1
${integer ? " m 'MARKER' 'INTORG'\n" : ""} y cost ${2 * sign} stock 1
 y demand 1
${integer ? " m 'MARKER' 'INTEND'\n" : ""}RHS
 rhs budget 100 demand 1
BOUNDS
 UP b y 100
ENDATA
`,
  "m.tim": "TIME m\nPERIODS\n x budget one\n y stock two\nENDATA\n",
  "m.sto": "STOCH m\nINDEP DISCRETE\n rhs demand 2 two 0.5\n rhs demand 4 two 0.25\n rhs demand 10 two 0.25\nENDATA\n",
});

eachOf({ quick: [["MIN", 1, false]], slow: [["MAX", -1, true]] })(
  "a softened %s problem prices and reports what a hard one refuses",
  async (sense, sign, integer) => {
    const { run, artifact } = project({
      ...files(sense, sign, integer),
      "pipeline.yaml": `name: soft
stages:
  problem: { uses: smps, with: { path: m } }
  middle: { uses: pick, needs: [problem], with: { rows: 2 } }
  decision: { uses: solve, needs: [problem, middle] }
  hard: { uses: evaluate, needs: [problem, decision] }
  soft: { uses: soften, needs: [problem], with: { penalty: 5, rows: dem* } }
  priced: { uses: evaluate, needs: [soft, decision] }
  optimum: { uses: solve, needs: [soft] }
  wrong: { uses: soften, needs: [problem], with: { penalty: 5, rows: budget } }
`,
    });
    const { metrics, of, stderr } = await run();
    expect(stderr).toMatch(/infeasible in 1 of 3 outcomes, with probability 0.25.*`soften`/);
    expect(stderr).toContain('No second-stage row matches "budget"');
    // x = 4 costs 4 + 0.5 · 4 + 0.25 · 8 + 0.25 · (8 + 6 · 5), and no other x costs less.
    expect(metrics("priced")).toMatchObject({ objective: sign * 17.5, violation: 1.5, violated: 0.25 });
    expect(metrics("optimum").objective).toBeCloseTo(sign * 17.5);
    expect(artifact(of("priced")[0], "costs")).toMatchObject({
      details: [{ values: Float64Array.of(0, 0, 6) }, { values: Float64Array.of(0, 0, 1) }],
    });
  },
);

test("sets from each kind of pool compete, and the winner is judged on held-out days", { tags: "slow" }, async () => {
  const pools = {
    mean: "uses: expected-value, needs: [problem, past]",
    random: "uses: sample, needs: [past], with: { size: 1, draw: $draw }",
    varied: "uses: pick, needs: [spread], with: { rows: $draw }",
  };
  const chains = Object.entries(pools).map(
    ([name, sets]) => `
  ${name}: { ${sets} }
  ${name}-pool: { uses: solve, needs: [problem, ${name}] }
  ${name}-costs: { uses: evaluate, needs: [problem, past, ${name}-pool] }
  ${name}-vectors: { uses: features, needs: [past, ${name}-costs], ${name === "mean" ? "" : "gather: [draw],"} with: { space: feature } }
  ${name}-apart: { uses: distances, needs: [${name}-vectors] }
  ${name}-set: { uses: cluster, needs: [past, ${name}-apart], with: { size: 3 } }
  ${name}-solve: { uses: solve, needs: [problem, ${name}-set] }
  ${name}-quality: { uses: evaluate, needs: [problem, past, ${name}-solve] }`,
  );
  const all = Object.keys(pools).flatMap((name) =>
    ["pool", "costs", "solve", "quality"].map((end) => `${name}-${end}`),
  );
  const { run } = project({
    "pipeline.yaml": `name: pools
matrix: { draw: [1, 2] }
stages:
  problem: { uses: sites, with: { sites: 4, customers: 8, groups: 3, outcomes: 20 } }
  past: { uses: split, needs: [problem] }
  future: { uses: split, needs: [problem], with: { part: held-out } }
  inputs: { uses: features, needs: [past], with: { space: input } }
  apart: { uses: distances, needs: [inputs] }
  spread: { uses: cluster, needs: [past, apart], with: { size: 2 } }${chains.join("")}
  best: { uses: select, needs: [${all.join(", ")}], gather: [draw] }
  few: { uses: select, needs: [${all.join(", ")}], gather: [draw], with: { tolerance: 100 } }
  again: { uses: evaluate, needs: [problem, best, past] }
  unseen: { uses: evaluate, needs: [problem, best, future] }
  mixed: { uses: select, needs: [best, unseen] }
  unpaired: { uses: select, needs: [mean-solve] }
`,
  });
  const { tasks, metrics, stderr } = await run();
  expect(tasks.filter(({ status }) => status === "failed").map(({ stage }) => stage)).toEqual(["mixed", "unpaired"]);
  expect(stderr).toContain("evaluated on different outcomes");
  expect(stderr).toContain("No needed stage evaluated the decision");
  const objectives = tasks.filter(({ stage }) => /-(costs|quality)$/.test(stage)).map((task) => task.metrics.objective);
  expect(metrics("best")).toMatchObject({ objective: Math.min(...objectives), regret: 0, sets: 8 });
  expect(metrics("again")).toMatchObject({ objective: Math.min(...objectives), outcomes: 16 });
  expect(metrics("few").size).toBe(1);
  expect(metrics("unseen").outcomes).toBe(4);
});
