import { expect, test } from "vitest";
import { project } from "../rig.ts";

const sites = `
params: { size: 3, rounds: 3 }
matrix: { seed: [1, 2, 3] }
stages:
  problem: { uses: sites, with: { sites: 5, customers: 12, groups: 4, outcomes: 30 } }
  samples: { uses: sample, needs: [problem], with: { size: 2, seed: $seed } }
  naive: { uses: solve, needs: [problem, samples] }
  costs: { uses: evaluate, needs: [problem, naive] }
  refined: { uses: refine, needs: [problem, costs], gather: [seed], with: { size: $size, rounds: $rounds } }
  again: { uses: solve, needs: [problem, refined] }
  quality: { uses: evaluate, needs: [refined, problem] }
  exact: { uses: solve, needs: [problem] }
`;

/** Order x at 1 a unit, then sell up to the demand at 3, for the most profit. `row` ties sales to the demand. */
function newsvendor(row, demands, options) {
  return project({
    "n.cor": `NAME n\nOBJSENSE\n MAX\nROWS\n N profit\n L budget\n L stock\n ${row} demand\nCOLUMNS
 x profit -1 budget 1\n x stock -1\n y profit 3 stock 1\n y demand 1\nRHS\n RHS budget 100 demand 1\nENDATA\n`,
    "n.tim": "TIME n\nPERIODS\n x budget one\n y stock two\nENDATA\n",
    "n.sto": `STOCH n\nINDEP DISCRETE\n${demands.map((d) => ` RHS demand ${d} ${1 / demands.length}\n`).join("")}ENDATA\n`,
    "plenty.csv": "variable,value\nx,90\n",
    "pipeline.yaml": `
stages:
  problem: { uses: smps, with: { path: n } }
  plenty: { uses: decision, needs: [problem], with: { path: plenty.csv } }
  costs: { uses: evaluate, needs: [problem, plenty] }
  refined: { uses: refine, needs: [problem, costs], with: ${options} }`,
  });
}

const column = (task, name) => task.tables[0].rows.map((row) => row[task.tables[0].columns.indexOf(name)]);

test(
  "the best round is kept, and its solve and evaluation are those of ordinary stages",
  { tags: "slow" },
  async () => {
    const run = await project({ "pipeline.yaml": sites }).run();
    const [refined] = run.of("refined");
    expect(refined.metrics.objective).toBe(Math.min(...column(refined, "out-of-sample")));
    expect(run.of("again")[0]).toMatchObject({
      status: "cached",
      metrics: { objective: refined.metrics["in-sample"] },
    });
    expect(run.of("quality")[0]).toMatchObject({ status: "cached", metrics: { objective: refined.metrics.objective } });
    expect(new Set(column(refined, "in-sample")).size).toBe(3);
  },
);

test("a size that holds all the data gives the optimum in one round", { tags: "slow" }, async () => {
  const run = await project({ "pipeline.yaml": sites }).run("--set", "size=30");
  expect(run.metrics("refined").rounds).toBe(1);
  expect(run.metrics("refined").objective).toBeCloseTo(run.metrics("exact").objective, 6);
});

test("when maximising, the highest objective wins", { tags: "slow" }, async () => {
  const demands = [10, 20, 30, 40, 50];
  const run = await newsvendor("L", demands, "{ size: 1, rounds: 9 }").run();
  const profits = demands.map((x) => demands.reduce((sum, demand) => sum + (3 * Math.min(x, demand)) / 5, -x));
  expect(run.metrics("refined").rounds).toBe(5);
  expect(run.metrics("refined").objective).toBeCloseTo(Math.max(...profits), 9);
});

test("an outcome that a decision cannot meet joins the next set", async () => {
  const run = await newsvendor("E", [10, 20, 30, 40, 50], "{ size: 2 }").run();
  expect(column(run.of("refined")[0], "note")[0]).toMatch(/^infeasible in outcome/);
  expect(run.metrics("refined").objective).toBeCloseTo(3 * 30 - 50, 9);
});

test("it is an error if no round's decision meets every outcome", { tags: "slow" }, async () => {
  const run = await newsvendor("E", [10, 20, 30, 40, 50], "{ size: 1, rounds: 1 }").run();
  expect(run.code).toBe(1);
  expect(run.stderr).toContain("No round found a decision that suits every outcome");
});

test("a pool that was evaluated on other outcomes is refused", { tags: "slow" }, async () => {
  const yaml = sites.replace("needs: [problem, naive]", "needs: [problem, samples, naive]");
  const run = await project({ "pipeline.yaml": yaml }).run();
  expect(run.stderr).toContain("costs[seed=1] was not evaluated on the outcomes of problem");
});
