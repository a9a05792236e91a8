import { utimesSync } from "node:fs";
import { expect, test } from "vitest";
import { project } from "../rig.ts";
import { filesOf, resultsOf } from "./contents.ts";
import { gated, grid, runToGate, storeCommand } from "./pipelines.ts";

test("two runs at once leave the bytes of one run", { tags: "slow" }, async () => {
  const p = project(grid);
  await p.run("--store", "alone");
  for (const { code, stderr } of await Promise.all([p.run(), p.run("--workers", "2")])) expect(code, stderr).toBe(0);
  expect(resultsOf(p.path("artifacts"))).toEqual(resultsOf(p.path("alone")));
  expect(filesOf(p.path("artifacts"), "leases", "tmp", "checkpoints")).toEqual([]);
});

test("a run goes on when another finishes its task and removes the checkpoints", { tags: "slow" }, async () => {
  const p = project(gated);
  const slow = await runToGate(p, "gate");
  expect(filesOf(p.path("artifacts"), "checkpoints")).toHaveLength(1);
  expect(await p.run()).toMatchObject({ code: 0, ran: ["loop"] });
  expect(filesOf(p.path("artifacts"), "checkpoints")).toEqual([]);
  const results = resultsOf(p.path("artifacts"));
  expect((await slow.open()).code).toBe(0);
  expect(resultsOf(p.path("artifacts"))).toEqual(results);
  expect(filesOf(p.path("artifacts"), "checkpoints")).toEqual([]);
});

test(
  "gc beside a run frees space, and spares what the run found cached or has not yet recorded",
  { tags: "slow" },
  async () => {
    const p = project(gated);
    await p.fewcast("run", "pipeline.yaml", "other.yaml");
    p.write("other.csv", "y\n3\n");
    // All that it touches but its subtask is older than the run, and nothing that gc is told to keep reaches any of it.
    const running = await runToGate(p, "gate", "--set", "size=3");
    expect((await storeCommand(p, "status")).users).toMatchObject([{ role: "run", local: true }]);

    // The old loop with its subtask, and the old table with its file.
    const removed = { tasks: { count: 3 }, objects: { count: 4 }, checkpoints: { count: 0 } };
    expect(await storeCommand(p, "gc", "other.yaml")).toMatchObject({ code: 0, shared: true, removed });
    expect((await running.open()).code).toBe(0);
    expect(await storeCommand(p, "verify")).toMatchObject({ code: 0, problems: [] });
    expect(await p.run("--set", "size=3")).toMatchObject({ code: 0, ran: [] });
  },
);

test("a run is unharmed by gcs that keep none of its work, one after another", { tags: "slow" }, async () => {
  const p = project({ ...grid, "other.yaml": gated["other.yaml"], "other.csv": gated["other.csv"] });
  const outputs = ({ tasks }) => tasks.map((task) => task.outputs);
  const expected = outputs(await p.run());
  for (let round = 0; round < 3; round++) {
    let running = true;
    const result = p.run("--force", "costs").finally(() => (running = false));
    do expect((await storeCommand(p, "gc", "other.yaml")).code).toBe(0);
    while (running);
    expect((await result).code, (await result).stderr).toBe(0);
    expect(outputs(await result)).toEqual(expected);
    expect((await storeCommand(p, "verify")).problems).toEqual([]);
  }
});

test("what a dead gc or another machine's dead run left needs no hand", { tags: "slow" }, async () => {
  const p = project(gated);
  await p.fewcast("run", "other.yaml");
  p.write("artifacts/leases/sweep", "");
  expect((await p.run()).code).toBe(0);
  expect(filesOf(p.path("artifacts"), "leases")).toEqual([]);

  // An empty lease claims everything.
  const lease = "artifacts/leases/run-0123456789ab-1-1";
  p.write(lease, "");
  expect(await storeCommand(p, "gc", "other.yaml")).toMatchObject({ shared: true, removed: { tasks: { count: 0 } } });
  const hourAgo = new Date(Date.now() - 3_600_000);
  utimesSync(p.path(lease), hourAgo, hourAgo);
  expect(await storeCommand(p, "gc", "other.yaml")).toMatchObject({ shared: false, kept: { tasks: { count: 1 } } });
  expect(filesOf(p.path("artifacts"), "leases")).toEqual([]);
});
