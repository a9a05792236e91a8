import { expect, test } from "vitest";
import { project } from "../rig.ts";
import { eachOf } from "../quick-and-slow.ts";

const costs = "id,small,large\na,0,9\nb,100,109\nc,9,0\nd,109,100\ne,59,50\n";
const pipeline = (needs) => `
params: { space: corrected }
matrix: { method: [k-median, k-means, forward, backward] }
stages:
  history: { uses: outcomes, with: { path: history.csv } }
  costs: { uses: costs, needs: [${needs}], with: { path: costs.csv } }
  vectors: { uses: features, needs: costs, with: { space: $space } }
  apart: { uses: distances, needs: vectors }
  few: { uses: cluster, needs: [costs, apart], with: { size: 2, method: $method } }`;
const history = "id,wind\ne,5\nd,4\nc,3\nb,2\na,1\n";
const study = (needs, files = {}) =>
  project({ "pipeline.yaml": pipeline(needs), "costs.csv": costs, "history.csv": history, ...files });

test("costs alone are clustered by which decision they favour", { tags: "slow" }, async () => {
  const { run, artifact } = study("");
  for (const task of (await run()).of("few")) {
    expect([...artifact(task, "membership").scenarioOf]).toEqual([0, 0, 1, 1, 1]);
    expect(task.metrics.cost).toBe(0);
  }
  expect((await run("--set", "space=input")).stderr).toContain("only their costs are known");
});

test("rows are matched to outcomes by id, and a made-up scenario is refused", { tags: "slow" }, async () => {
  const { run, artifact } = study("history");
  const { of, stderr } = await run();
  expect([...artifact(of("costs")[0], "costs").recourse]).toEqual([50, 100, 0, 109, 9]);
  expect(artifact(of("few")[0], "outcomes").variables).toEqual(["wind"]);
  expect(stderr).toContain("no model to find the costs of a made-up scenario");
});

eachOf({
  quick: [[history.replace("a,1\n", ""), 'costs.csv: no outcome has the id "a"']],
  slow: [
    [`${history}f,6\n`, 'costs.csv: there is no row for outcome "f"'],
    [history.replace("a,1", "a,2"), '"b" and "a" have equal values but other costs'],
  ],
})("outcomes that do not fit the costs are reported", async (text, message) => {
  expect((await study("history", { "history.csv": text }).run()).stderr).toContain(message);
});
