import { readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { project, sharedData, withoutSharedData } from "../rig.ts";

const days = Object.fromEntries(
  [1, 2, 3].map((n) => [`days/d${n}.lp`, `min\n x + 2 y\nst\n need: x + y >= ${n}\nend`]),
);

test("an export removes the scenarios of an earlier one, and nothing else", { tags: "slow" }, async () => {
  const folder = project({
    ...days,
    "out/notes.txt": "mine",
    "pipeline.yaml": `
params: { rows: [1, 2, 3] }
stages:
  days: { uses: scenario-files, with: { path: days, first-stage: [x] } }
  few: { uses: pick, needs: [days], with: { rows: $rows } }
  files: { uses: export, needs: [days, few], with: { format: scenario-files, path: out } }`,
  });
  expect((await folder.run()).code).toBe(0);
  expect(readdirSync(folder.path("out"))).toHaveLength(7);
  expect((await folder.run("--set", "rows=[2]")).code).toBe(0);
  expect(readdirSync(folder.path("out")).sort()).toEqual(["Scenario0.mps", "Scenario0_nonants.json", "notes.txt"]);
  expect(JSON.parse(folder.read("out/Scenario0_nonants.json")).scenarioData).toEqual({ name: "d2", scenProb: 1 });

  folder.write("out/Scenario1.mps", "mine");
  const refused = await folder.run();
  expect(refused.of("files")[0].error).toContain("Scenario1.mps: this is not from an earlier export");
  expect(folder.read("out/Scenario1.mps")).toBe("mine");
});

test("reduce asks for the first stage of a folder without JSON files", { tags: "slow" }, async () => {
  const folder = project(days);
  expect((await folder.fewcast("reduce", "days")).stderr).toContain("needs --first-stage");
  const { code, stdout } = await folder.fewcast("reduce", "days", "--first-stage", "x", "--size", "1");
  expect(code).toBe(0);
  expect(stdout).toContain("scenario-files/");
  expect(JSON.parse(folder.read("results/scenario-files/Scenario0_nonants.json")).scenarioData.name).toBe("d2");
});

test.skipIf(withoutSharedData).for([
  ["farmer", -131_722.21],
  ["netdes", 103_313.33],
] as const)("%s gives mpi-sppy's optimum, and so does its export", { tags: "slow" }, async ([name, optimum]) => {
  const folder = project({
    "pipeline.yaml": `
params: { path: ${JSON.stringify(sharedData("scenario-files", name))}, out: first }
stages:
  problem: { uses: scenario-files, with: { path: $path } }
  best: { uses: solve, needs: [problem] }
  files: { uses: export, needs: [problem], with: { format: scenario-files, path: $out } }`,
  });
  expect((await folder.run()).metrics("best").objective).toBeCloseTo(optimum, 1);
  expect((await folder.run("--set", "path=first", "--set", "out=second")).metrics("best").objective).toBeCloseTo(
    optimum,
    1,
  );
});

test.skipIf(withoutSharedData)("netdes reduces to five scenarios without soften", { tags: "slow" }, async () => {
  const folder = project();
  const { code, stdout } = await folder.fewcast("reduce", sharedData("scenario-files/netdes"), "--size", "5", "--json");
  expect(code).toBe(0);
  const { metrics } = JSON.parse(stdout).tasks.find(({ stage }) => stage === "reduced");
  expect(metrics.size).toBeLessThanOrEqual(5);
  // An objective exists only for a decision that is feasible in every outcome.
  expect(metrics.objective).toBeGreaterThan(103_313.32);
  expect(metrics.objective).toBeLessThan(103_313.33 * 1.05);
});
