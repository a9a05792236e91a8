import { once } from "node:events";
import { appendFileSync, rmSync, statSync } from "node:fs";
import { createServer, type AddressInfo } from "node:net";
import { expect, onTestFinished, test } from "vitest";
import { listRuns, saveRun } from "../../src/engine/store/runs.ts";
import { project } from "../rig.ts";
import { filesOf, resultsOf, stateOf } from "./contents.ts";
import { gated, runToGate, storeCommand } from "./pipelines.ts";

const recordOf = (key) => `artifacts/tasks/${key.slice(0, 2)}/${key.slice(2)}`;

test("status counts the files, and verify names each that is damaged or incomplete", { tags: "slow" }, async () => {
  const p = project(gated);
  const { of } = await p.run();
  const sizes = p.objects().map((hash) => statSync(p.objectPath(hash)).size);
  const objects = { count: sizes.length, bytes: sizes.reduce((sum, size) => sum + size) };
  expect(await storeCommand(p, "status")).toMatchObject({ holds: { objects, tasks: { count: 4 } }, users: [] });

  const note = p.objectPath(p.artifact(of("loop")[0], "note").loose.hash);
  appendFileSync(note, " ");
  appendFileSync(p.path(recordOf(of("few")[0].key)), " ");
  const before = stateOf(p.folder);
  const { code, problems } = await storeCommand(p, "verify");
  expect(code).toBe(1);
  const broken = [note, ...["few", "loop"].map((stage) => p.path(recordOf(of(stage)[0].key)))];
  expect(problems.map(({ file }) => file).sort()).toEqual(broken.sort());
  expect(stateOf(p.folder)).toEqual(before);

  expect((await p.run()).ran).toEqual(["few", "loop"]);
  expect(await p.fewcast("store", "verify")).toMatchObject({ code: 0, stdout: expect.stringContaining("all sound") });
});

test(
  "gc leaves exactly what a fresh run of the pipeline would make, and --dry-run says so first",
  { tags: "slow" },
  async () => {
    const p = project({ ...gated, "artifacts/objects/notes.txt": "mine" });
    await p.fewcast("run", "pipeline.yaml", "other.yaml");
    await p.run("--set", "size=3");
    const before = stateOf(p.folder);
    const foreseen = await storeCommand(p, "gc", "pipeline.yaml", "--set", "size=3", "--dry-run");
    expect(stateOf(p.folder)).toEqual(before);
    expect(await storeCommand(p, "gc", "pipeline.yaml", "--set", "size=3")).toEqual({ ...foreseen, dryRun: false });
    expect(foreseen.removed.tasks.count).toBe(3);

    expect(p.read("artifacts/objects/notes.txt")).toBe("mine");
    rmSync(p.path("artifacts/objects/notes.txt"));
    await p.run("--set", "size=3", "--store", "fresh");
    expect(resultsOf(p.path("artifacts"))).toEqual(resultsOf(p.path("fresh")));
  },
);

test("gc keeps recent runs, by default those of 30 days", { tags: "slow" }, async () => {
  const p = project(gated);
  await p.run();
  await p.fewcast("run", "other.yaml");
  const store = p.path("artifacts");
  const aged = (days) =>
    saveRun(store, { ...listRuns(store)[1], started: new Date(Date.now() - days * 86_400_000).toISOString() });
  const removed = async (...args) => (await storeCommand(p, "gc", "--dry-run", ...args)).removed.tasks.count;
  await aged(29);
  expect([await removed(), await removed("--keep-days", "28"), await removed("--keep-runs", "1")]).toEqual([0, 4, 4]);
  await aged(31);
  expect(await removed("other.yaml", "--keep-runs", "2")).toBe(0);
  expect((await storeCommand(p, "gc")).removed).toMatchObject({ tasks: { count: 4 }, runs: { count: 1 } });
  await p.fewcast("run", "other.yaml", "--store", "fresh");
  expect(resultsOf(store)).toEqual(resultsOf(p.path("fresh")));
});

test("gc and merge keep a killed loop's subtask and checkpoint", { tags: "slow" }, async () => {
  const p = project(gated);
  const running = await runToGate(p, "gate");
  const store = p.path("artifacts");
  await expect
    .poll(async () => (await p.fewcast("plan", "pipeline.yaml")).stdout, { timeout: 60_000 })
    .toContain("1 subtask");
  await running.kill();
  await p.fewcast("store", "merge", "artifacts", "--store", "merged");
  expect(filesOf(p.path("merged"), "checkpoints", "tasks")).toEqual(filesOf(store, "checkpoints", "tasks"));

  // Only the artifact that nothing names goes.
  const removed = { objects: { count: 1 }, tasks: { count: 0 }, checkpoints: { count: 0 } };
  expect(await storeCommand(p, "gc", "pipeline.yaml")).toMatchObject({ shared: false, removed });
  expect(filesOf(store, "leases")).toEqual([]);
  expect((await p.fewcast("plan", "pipeline.yaml")).stdout).toContain("checkpointed: 1 subtask and 1 job");
  expect((await p.run()).of("loop")[0].subtasks).toMatchObject([{ status: "cached" }]);
});

test(
  "gc does not take what follows a lost result for garbage, and stops at a pipeline that it cannot read",
  { tags: "slow" },
  async () => {
    const p = project(gated);
    const { of } = await p.run();
    rmSync(p.path(recordOf(of("history")[0].key)));
    expect((await storeCommand(p, "gc", "pipeline.yaml")).removed.tasks.count).toBe(0);
    expect((await p.run()).ran).toEqual(["history"]);

    const results = resultsOf(p.path("artifacts"));
    rmSync(p.path("history.csv"));
    for (const args of [["pipeline.yaml"], ["--keep-runs", "0"], ["--keep-days", "soon"], ["--set", "size=1"]]) {
      expect((await p.fewcast("store", "gc", ...args)).code).toBe(2);
    }
    expect(resultsOf(p.path("artifacts"))).toEqual(results);
  },
);

test(
  "merge leaves out what is damaged, mends it from another store, and then has nothing to do",
  { tags: "slow" },
  async () => {
    const p = project(gated);
    const { of } = await p.run("--store", "a");
    await p.fewcast("run", "pipeline.yaml", "other.yaml", "--store", "b");
    appendFileSync(p.objectPath(of("loop")[0].outputs.note, "a"), " ");

    const first = await storeCommand(p, "merge", "a");
    expect(first).toMatchObject({ code: 1, copied: { tasks: { count: 3 } } });
    expect(first.problems.map(({ reason }) => reason)).toEqual([
      expect.stringMatching(/hash/),
      expect.stringMatching(/needs/),
    ]);
    expect((await storeCommand(p, "verify")).problems).toEqual([]);

    appendFileSync(p.objectPath(of("few")[0].outputs.outcomes), " ");
    expect(await storeCommand(p, "merge", "b")).toMatchObject({ code: 0, conflicts: [] });
    expect(resultsOf(p.path("artifacts"))).toEqual(resultsOf(p.path("b")));
    expect(listRuns(p.path("artifacts"))).toHaveLength(2);
    expect(await p.fewcast("store", "merge", "a", "b", "artifacts")).toMatchObject({
      code: 0,
      stdout: "Copied nothing into artifacts\n",
    });
  },
);

test("merge keeps the first of two results of one task, and says so", { tags: "slow" }, async () => {
  const p = project({
    "pipeline.yaml": "stages:\n  pid: { uses: ./pid.ts }",
    "pid.ts": `import { defineStage } from "fewcast";
export default defineStage({ name: "pid", version: 1, help: "", example: "", options: {}, takes: {}, gives: [], metrics: { pid: "" },
  compute: async () => ({ outputs: [], metrics: { pid: process.pid } }) });`,
  });
  const [{ tasks }] = await Promise.all([p.run("--store", "a"), p.run("--store", "b")]);
  expect(await storeCommand(p, "merge", "a", "b")).toMatchObject({ code: 0, conflicts: [tasks[0].key] });
  expect(resultsOf(p.path("artifacts"))).toEqual(resultsOf(p.path("a")));
});

test("a newer store, and a folder that is no store, are refused untouched", { tags: "slow" }, async () => {
  const p = project({ ...gated, "papers/tmp/draft": "mine" });
  await p.fewcast("run", "other.yaml", "--store", "old");
  await p.fewcast("run", "other.yaml");
  p.write("artifacts/format.json", '{"format":"fewcast-store","version":2}');
  const before = stateOf(p.folder);
  // It stands in for Redis, which a refused worker never reaches.
  const server = createServer((socket) => socket.destroy()).listen(0, "127.0.0.1");
  onTestFinished(() => void server.close());
  await once(server, "listening");
  const newer = [
    `worker --cache artifacts --queue redis://127.0.0.1:${(server.address() as AddressInfo).port}`,
    "run other.yaml",
    "plan other.yaml",
    "show other.yaml other",
    "export other.yaml other --to out.csv",
    "runs",
    "store status",
    "store verify",
    "store gc",
    "store merge old",
    "store merge old artifacts --store new",
  ];
  for (const call of newer) {
    expect(await p.fewcast(...call.split(" ")), call).toMatchObject({
      code: 2,
      stderr: expect.stringContaining("format.json: this store has format 2"),
    });
  }
  for (const call of ["gc --store papers", "merge papers --store new", "verify --store nowhere"]) {
    expect(await p.fewcast("store", ...call.split(" ")), call).toMatchObject({
      code: 2,
      stderr: expect.stringMatching(/papers: this is not|nowhere: there is no/),
    });
  }
  expect(stateOf(p.folder)).toEqual(before);
});
