// A store that format 1 wrote. If this fails, users' stores no longer open: mend the code, not the fixture.
import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { cacheStatus } from "../../src/engine/cache-status.ts";
import { planFile } from "../../src/library/experiment.ts";
import { dependenciesOf } from "../../src/engine/pipeline/select.ts";
import { solverName } from "../../src/solver/load.ts";
import { listRuns, readRunTasks } from "../../src/engine/store/runs.ts";
import { project, root } from "../rig.ts";
import { decodedLines, filesOf } from "./contents.ts";

const fixture = join(root, "test/fixtures/store-1");
const store = join(fixture, "artifacts");
const notes = readRunTasks(store, listRuns(store)[1].id);

function copy() {
  const p = project();
  cpSync(fixture, p.folder, { recursive: true });
  return { ...p, json: async (...args) => JSON.parse((await p.fewcast(...args, "--json")).stdout) };
}

test("every artifact, record and checkpoint decodes to the value that was stored", () => {
  expect(decodedLines(store)).toEqual(readFileSync(join(fixture, "decoded.jsonl"), "utf8").trimEnd().split("\n"));
});

test("it verifies, lists its runs, merges whole, and loses nothing to gc", async () => {
  const { json, path } = copy();
  const count = (area) => ({ count: filesOf(store, area).length });
  const all = { objects: count("objects"), tasks: count("tasks"), checkpoints: count("checkpoints") };
  expect(all.checkpoints.count).toBeGreaterThan(0);
  expect(await json("store", "verify")).toMatchObject({ checked: all, problems: [] });
  expect((await json("runs")).runs).toMatchObject([
    { pipelines: [{ name: "unfinished" }], ending: { counts: { failed: 1 } } },
    { pipelines: [{ name: "newsvendor" }], tasks: 14, ending: { counts: { failed: 0, skipped: 0 } } },
  ]);
  expect(await json("store", "merge", "artifacts", "--store", "new")).toMatchObject({ copied: all, problems: [] });
  expect(decodedLines(path("new"))).toEqual(decodedLines(store));
  expect(await json("store", "gc", "--keep-runs", "2")).toMatchObject({ kept: all });
});

/** Inputs that came with later versions of their stage types. */
const LATER_INPUTS = ["solve.starts"];

test("with the versions, options and inputs of its day, every task is found under its key", async () => {
  const plan = await planFile(join(fixture, "pipeline.yaml"), []);
  const tasks = plan.tasks.map((task, n) => {
    const { version, options } = notes[n].parts;
    const takes = Object.entries(task.type.takes).filter(
      ([name]) => !LATER_INPUTS.includes(`${task.type.name}.${name}`),
    );
    const type = { ...task.type, version, solves: true, subtasks: [], takes: Object.fromEntries(takes) };
    return { ...task, options, type };
  });
  const found = await cacheStatus([{ ...plan, tasks }], { store, environment: notes[0].parts.solver });
  expect(found.tasks).toMatchObject(notes.map(({ key, metrics }) => ({ state: "cached", key, record: { metrics } })));
  // It is best to order 30.5, which sells 10, 20, 30.5 and 30.5: 5 * 91 / 4 - 2 * 30.5.
  expect(notes.find(({ stage }) => stage === "quality").metrics.objective).toBeCloseTo(52.75, 9);
});

test("a run takes from it every task whose stage type and solver are still the same, and show prints them", async () => {
  const { run, json, path } = copy();
  const same: boolean[] = [];
  for (const [n, task] of (await planFile(path("pipeline.yaml"), [])).tasks.entries()) {
    const { version, solver } = notes[n].parts;
    same.push(
      version === task.type.version &&
        !task.type.subtasks &&
        solver === (task.type.solves && solverName()) &&
        dependenciesOf(task).every((dependency) => same[dependency]),
    );
  }
  const shown = await json("show", "pipeline.yaml", "history");
  expect(shown.tasks).toMatchObject(same[0] ? [{ key: notes[0].key, metrics: { outcomes: 4 } }] : []);

  const { code, tasks, metrics } = await run();
  expect(code).toBe(0);
  expect(tasks).toMatchObject(notes.map(({ key }, n) => (same[n] ? { status: "cached", key } : {})));
  expect(metrics("quality").objective).toBeCloseTo(52.75, 9);
});

test("it holds no path of the machine that made it", () => {
  for (const file of filesOf(store, ".")) {
    const bytes = readFileSync(join(store, file));
    expect((file.endsWith(".gz") ? gunzipSync(bytes) : bytes).toString("latin1")).not.toMatch(/fixtures|store-1/);
  }
});
