import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { project, sharedData, withoutSharedData } from "../rig.ts";

const file = (name) => JSON.stringify(sharedData("smps", name));

function published(name) {
  const lines = readFileSync(sharedData("smps/optima.csv"), "utf8").split("\n");
  const [, core, time, stoch, optimum, tolerance] = lines.find((line) => line.startsWith(`${name},`)).split(",");
  const files = `{ core: ${file(core)}, time: ${file(time)}, stoch: ${file(stoch)} }`;
  return {
    start: `name: published\nstages:\n  problem: { uses: smps, with: ${files} }\n`,
    expectOptimum: (value) => expect(Math.abs(value - Number(optimum))).toBeLessThanOrEqual(Number(tolerance)),
  };
}

const quality = "  quality: { uses: evaluate, needs: [problem, decision] }\n";

describe.skipIf(withoutSharedData)("published optima", () => {
  async function reaches(name) {
    const { start, expectOptimum } = published(name);
    // The extensive form of 4node is slow: the benchmark has it.
    const method = name.startsWith("4node") ? "l-shaped" : "auto";
    const pipeline = `${start}  decision: { uses: solve, needs: [problem], with: { method: ${method} } }\n${quality}`;
    const { metrics } = await project({ "pipeline.yaml": pipeline }).run();
    expect(metrics("decision").status).toBe("optimal");
    for (const stage of ["decision", "quality"]) {
      expectOptimum(metrics(stage).objective);
      expectOptimum(metrics(stage).bound);
    }
  }

  const title = "solve reaches that of %s, and evaluate confirms it";
  test.each(["farmer", "simple"])(title, reaches);
  test.each(["simple_scen", "sslp_5_25_5", "4node1", "pltexpA2_6", "pltexpA2_16", "sslp_5_25_50"])(
    title,
    { tags: "slow" },
    reaches,
  );
  test.each(["4node2"])(title, { tags: ["slow", "long"] }, reaches);

  test.each([
    ["sslp_5_25_100", "x_1,1\nx_3,1\n"],
    ["sslp_10_50_1000", "x_1,1\nx_5,1\nx_7,1\n"],
  ])("the best decision of %s evaluates to it", { tags: "slow" }, async (name, values) => {
    const { start, expectOptimum } = published(name);
    const { metrics } = await project({
      "pipeline.yaml": `${start}  decision: { uses: decision, needs: [problem], with: { path: best.csv } }\n${quality}`,
      "best.csv": `variable,value\n${values}`,
    }).run();
    expectOptimum(metrics("quality").objective);
    expectOptimum(metrics("quality").bound);
  });
});
