import { describe, expect, test } from "vitest";
import { project, sharedData, withoutSharedData } from "../rig.ts";
import { eachOf } from "../quick-and-slow.ts";

/** Order X at 1, and sell Y ≤ X at 3, up to a demand of 2, 6 or 10. With `E`, all demand must be met. */
function newsvendor({ sign = 1, demandRow = "L" } = {}) {
  const demands = [
    [2, 0.5],
    [6, 0.3],
    [10, 0.2],
  ];
  return {
    "n.cor": `NAME N\n${sign < 0 ? "OBJSENSE\n MAX\n" : ""}ROWS\n N OBJ\n L CAP\n L STOCK\n ${demandRow} DEMAND
COLUMNS\n X OBJ ${sign} CAP 1\n X STOCK -1\n Y OBJ ${-3 * sign} STOCK 1\n Y DEMAND 1
RHS\n RHS CAP 100 DEMAND 5\nENDATA\n`,
    "n.tim": "TIME N\nPERIODS\n X CAP ONE\n Y STOCK TWO\nENDATA\n",
    "n.sto": `STOCH N\nINDEP DISCRETE\n${demands.map(([d, p]) => ` RHS DEMAND ${d} TWO ${p}\n`).join("")}ENDATA\n`,
  };
}

const solved = (path, more = "") => `stages:
  problem: { uses: smps, with: { path: ${JSON.stringify(path)} } }
  decision: { uses: solve, needs: [problem] }
  quality: { uses: evaluate, needs: [problem, decision] }
  verdict: { uses: validate, needs: [problem, decision, quality], with: { vss: true, evpi: true${more} } }`;

const table = (task, title) => task.tables.find((found) => found.title.startsWith(title));
const near = (value) => expect.closeTo(value, 6);

describe.skipIf(withoutSharedData)("published values", () => {
  eachOf({
    quick: [["simple", 662.92, 286.92]],
    slow: [
      // The textbook has 7015.56. This file plants whole acres, which loses 50 / 3 in one outcome of three.
      ["farmer", 7010, 1150],
    ],
  })("%s has EVPI %f and VSS %f", async (name, evpi, vss) => {
    const { metrics } = await project({ "pipeline.yaml": solved(sharedData("smps", name)) }).run();
    expect(metrics("verdict")).toMatchObject({ evpi: expect.closeTo(evpi, 2), vss: expect.closeTo(vss, 2) });
  });
});

// Ordering 6 earns 6. Knowing the demand earns 9.6, and ordering the mean of 4.8 earns 5.4.
eachOf({ quick: [-1], slow: [1] })("a newsvendor's figures match those on paper, with sign %i", async (sign) => {
  const pipeline = `${solved("n")}
  mean: { uses: expected-value, needs: [problem] }
  guess: { uses: solve, needs: [problem, mean] }
  costs: { uses: evaluate, needs: [problem, guess] }
  perfect: { uses: wait-and-see, needs: [problem] }
  informed: { uses: validate, needs: [problem, decision, quality, mean, guess, costs], with: { replications: 5, replication-size: 5000 } }
  alone: { uses: validate, needs: [problem, perfect, mean, guess, costs], with: { vss: true } }`;
  const { of, metrics } = await project({ ...newsvendor({ sign }), "pipeline.yaml": pipeline }).run();
  expect(metrics("verdict")).toMatchObject({ evpi: near(3.6), vss: near(0.6), bound: near(-6 * sign), transport: 0 });
  expect(of("verdict")[0].warnings).toBeUndefined();

  // On the mean outcome, ordering 4.8 seems to earn 9.6, and so to beat ordering 6.
  expect(metrics("informed")).toMatchObject({
    regret: near(0.6),
    ordering: 0,
    overconfidence: near(4.2),
    transport: near(2.8),
    "gap-at-most": expect.closeTo(0.6, 1),
  });
  expect(table(of("informed")[0], "Gap").title).toContain("5 replications, one-sided 95% Student t");

  const [alone] = of("alone");
  expect(table(alone, "VSS").rows).toEqual([
    ["vss", 0, 0, near(4.2)],
    ["evpi", near(4.2), 0, near(4.2)],
  ]);
  expect(alone.warnings).toEqual([expect.stringContaining("the VSS may be larger and the EVPI may be smaller")]);
});

test("an infeasible expected-value decision is named, and the other figures stand", { tags: "slow" }, async () => {
  const { of } = await project({ ...newsvendor({ demandRow: "E" }), "pipeline.yaml": solved("n") }).run();
  const [{ metrics, warnings }] = of("verdict");
  expect(metrics).toMatchObject({ vss: null, evpi: near(5.2) });
  expect(warnings).toEqual([expect.stringMatching(/VSS is not finite.*infeasible in 2 of 3 .*probability 0.5/)]);
});

test(
  "a hold-out tests only sets that never saw it, and a pool's axis does not repeat the sets",
  { tags: "slow" },
  async () => {
    const pipeline = `matrix: { size: [1, 6], seed: [1, 2, 3] }
stages:
  problem: { uses: sites, with: { sites: 4, customers: 8, groups: 4, outcomes: 40 } }
  split: { uses: split, needs: [problem] }
  samples: { uses: sample, needs: [split], with: { size: 1, seed: $seed } }
  pool: { uses: solve, needs: [problem, samples] }
  costs: { uses: evaluate, needs: [problem, split, pool] }
  vectors: { uses: features, needs: [split], with: { space: input } }
  apart: { uses: distances, needs: [vectors] }
  sets: { uses: cluster, needs: [split, apart], with: { method: k-median, size: $size } }
  decision: { uses: solve, needs: [problem, sets] }
  quality: { uses: evaluate, needs: [problem, split, decision] }
  verdict: { uses: validate, needs: [problem, split, costs, sets, decision, quality], gather: [size, seed] }
  spaced: { uses: validate, needs: [problem, apart, sets, decision, quality], gather: [size] }
  held: { uses: split, needs: [problem], with: { part: held-out } }
  tested: { uses: evaluate, needs: [problem, held, decision] }
  peek: { uses: sample, needs: [problem], with: { size: 2 } }
  cheat: { uses: solve, needs: [problem, peek] }
  cheated: { uses: evaluate, needs: [problem, split, cheat] }
  leak: { uses: validate, needs: [problem, split, peek, cheat, cheated] }`;
    const { of } = await project({ "pipeline.yaml": pipeline }).run();
    const [verdict] = of("verdict");
    expect(table(verdict, "Hold-out").rows.map((row) => row[1])).toEqual(
      of("tested").map(({ metrics }) => metrics.objective),
    );
    for (const task of [verdict, ...of("spaced")]) {
      expect(table(task, "Fit").rows.map((row) => row.at(-1))).toEqual(
        of("sets").map(({ metrics }) => near(metrics.cost)),
      );
    }
    expect(of("leak")[0].error).toContain("peek was chosen from data that holds 8 of the held-out outcomes");
  },
);
