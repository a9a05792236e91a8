// The right answers come from the thesis's own formulation, solved to optimality by an independent program.
import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { project, sharedData, withoutSharedData } from "../rig.ts";
import { eachOf } from "../quick-and-slow.ts";

const NYC_DAYS = { "2013-01-01": 26, "2022-10-04": 30.4, "2022-02-22": 32.2, "2013-12-09": 59.8, "2013-05-19": 160.8 };

const pipeline = (name, options, stages) => `
stages:
  problem: { uses: air-traffic, with: { path: ${JSON.stringify(sharedData("air-traffic", name))}, ${options} } }
${stages}`;

const unshifted = (outcomes) => `
  none: { uses: decision, needs: [problem], with: { path: none.csv } }
  costs: { uses: evaluate, needs: [problem, ${outcomes} none], with: { gap: 0 } }`;

async function delayCosts(files) {
  const folder = project({ ...files, "none.csv": "variable,value\n" });
  const result = await folder.run("--workers", "1");
  expect(result.code, result.stderr).toBe(0);
  const { objective, bound } = result.metrics("costs");
  expect(bound).toBeCloseTo(objective, 5);
  expect(0.8 * result.metrics("costs")["delay-cost"]).toBeCloseTo(objective, 9);
  const { details } = Object(folder.artifact(result.of("costs")[0], "costs"));
  return [...details.find(({ name }) => name === "delay-cost").values].map((cost) => Number(cost.toFixed(6)));
}

describe.skipIf(withoutSharedData)("the known air-traffic answers", { timeout: 120_000 }, () => {
  describe.each(["rotations", "per-period"])("by %s", (formulation) => {
    eachOf({
      quick: [["small", [15.6, 8.8, 30, 8.6, 14.4, 7.6]]],
      slow: [["awkward", [115.4, 255.2, 62.2, 254.2, 714.2, 914.2]]],
    })("prices the unshifted schedule of %s", async (name, costs) => {
      const text = pipeline(name, `formulation: ${formulation}`, unshifted(""));
      expect(await delayCosts({ "pipeline.yaml": text })).toEqual(costs);
    });

    it("prices five days of nyc3", { tags: "slow" }, async () => {
      const [header, ...rows] = readFileSync(sharedData("air-traffic/nyc3/weather.csv"), "utf8").split("\n");
      const days = Object.keys(NYC_DAYS).map((day) => rows.find((row) => row.startsWith(day)));
      const stages = `  days: { uses: outcomes, with: { path: days.csv } }${unshifted("days,")}`;
      const files = {
        "pipeline.yaml": pipeline("nyc3", `formulation: ${formulation}`, stages),
        "days.csv": [header, ...days].join("\n"),
      };
      expect(await delayCosts(files)).toEqual(Object.values(NYC_DAYS));
    });
  });

  async function solvesExactly(name, maxShift, optimum) {
    const stages = `
  best: { uses: solve, needs: [problem] }
  costs: { uses: evaluate, needs: [problem, best], with: { gap: 0 } }`;
    const result = await project({ "pipeline.yaml": pipeline(name, `max-shift: ${maxShift}`, stages) }).run();
    expect(result.metrics("best").status).toBe("optimal");
    expect(result.metrics("best").objective).toBeCloseTo(optimum, 5);
    expect(result.metrics("best").bound).toBeCloseTo(optimum, 5);
    expect(result.metrics("costs").objective).toBeCloseTo(optimum, 5);
  }

  const title = "solves %s with a max-shift of %i exactly by default";
  it.each([["small", 1, 9.013333]])(title, solvesExactly);
  it.each([
    ["small", 2, 9.013333],
    ["awkward", 1, 22.213333],
  ])(title, { tags: "slow" }, solvesExactly);
  it.each([["awkward", 2, 17.44]])(title, { tags: ["slow", "long"] }, solvesExactly);
});
