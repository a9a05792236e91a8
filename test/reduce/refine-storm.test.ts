import { expect, test } from "vitest";
import { openProblem } from "../../src/problems/open.ts";
import { stormProblem } from "../../src/problems/storm/model.ts";
import { generateNetwork, generateStorms } from "../../src/problems/storm/network.ts";
import { outcomeRow, type Outcomes } from "../../src/model/outcomes.ts";
import { project } from "../rig.ts";

const network = generateNetwork({ nodes: 12, edges: 36, commodities: 4, seed: 101 });

/** Bellman and Ford's shortest path over the edges that stand. */
function shortest(from, to, failed) {
  const far = Array.from({ length: network.nodes }, (_, node) => (node === from ? 0 : Infinity));
  for (let pass = 0; pass < network.nodes; pass++) {
    for (const edge of network.edges.filter((_, e) => !failed[e])) {
      far[edge.to] = Math.min(far[edge.to], far[edge.from] + edge.length);
      far[edge.from] = Math.min(far[edge.from], far[edge.to] + edge.length);
    }
  }
  return far[to];
}

test("with ample capacity each demand takes its shortest standing path, and with none it is unmet", async () => {
  const storms = generateStorms(network, 80, 101);
  const problem = openProblem(stormProblem(network));
  for (const capacity of [100, 0]) {
    const session = await problem.recourse(new Float64Array(36).fill(capacity), storms.variables, 0);
    for (const n of storms.ids.keys()) {
      const failed = outcomeRow(storms, n);
      const unit = ({ from, to }) => (capacity > 0 ? Math.min(10, 0.05 * shortest(from, to, failed)) : 10);
      const cost = network.commodities.reduce((sum, commodity) => sum + commodity.demand * unit(commodity), 0);
      expect(await session.solve([failed])).toMatchObject([{ value: expect.closeTo(cost, 6) }]);
    }
    session.close();
  }
});

test("an edge in the middle fails as often as the formula says", () => {
  const edges = [{ ...network.edges[0], middle: { x: 0.5, y: 0.5 } }];
  const { values } = generateStorms({ ...network, edges }, 40_000, 101);
  // The storm's bell has volume πr², E[r²] is 0.0658, and about 4% of it lies outside the square.
  const byStorm = 0.8 * 0.9 * Math.PI * 0.0658 * 0.96;
  expect(values.reduce((a, b) => a + b) / 40_000).toBeCloseTo(byStorm + 0.02 * (1 - byStorm), 2);
});

test("more edges than pairs of nodes is a mistake", async () => {
  const run = await project({ "pipeline.yaml": "stages: { p: { uses: storm-network, with: { nodes: 5 } } }" }).run();
  expect(run.code).toBe(2);
  expect(run.stderr).toContain("5 nodes have room for 10 edges, not 36");
});

test("invented scenarios are unions of the days that they name, and beat observed ones", { tags: "slow" }, async () => {
  const folder = project({
    "pipeline.yaml": `
matrix: { seed: [1, 2, 3], invent: [false, true] }
stages:
  problem: { uses: storm-network, with: { nodes: 8, edges: 18, commodities: 2, outcomes: 100, seed: 101 } }
  samples: { uses: sample, needs: [problem], with: { size: 3, seed: $seed } }
  pool: { uses: solve, needs: [problem, samples] }
  costs: { uses: evaluate, needs: [problem, pool] }
  refined: { uses: refine, needs: [problem, costs], gather: [seed], with: { size: 4, rounds: 5, invent: $invent } }`,
  });
  const run = await folder.run();
  const [observed, invented] = run.of("refined");
  expect(invented.metrics.objective).toBeLessThan(observed.metrics.objective);
  expect(invented.metrics.invented).toBeGreaterThan(0);

  const [days, set] = [run.of("problem")[0], invented].map((task): Outcomes => folder.artifact(task, "outcomes"));
  for (const [s, id] of set.ids.entries()) {
    const parts = id.split("+").map((day) => outcomeRow(days, days.ids.indexOf(day)));
    expect([...outcomeRow(set, s)]).toEqual(days.variables.map((_, v) => Math.max(...parts.map((part) => part[v]))));
  }
});
