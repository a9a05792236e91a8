import { appendFileSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { build } from "esbuild";
import { beforeAll, describe, expect, test, vi } from "vitest";
import { runEngine } from "../../src/engine/run.ts";
import { disk } from "../../src/engine/pipeline/disk.ts";
import { planPipeline } from "../../src/engine/pipeline/index.ts";
import { project, root } from "../rig.ts";
import { toys } from "./toys.ts";

const worker = join(root, "dist/toy-worker.js");
beforeAll(async () => {
  const entryPoints = [join(import.meta.dirname, "toy-worker.ts")];
  await build({ entryPoints, outfile: worker, bundle: true, packages: "external", format: "esm", platform: "node" });
  return () => rmSync(worker, { force: true });
});

function bench() {
  const home = project({ log: "" });
  const run = async (
    stages,
    { matrix = "", types = toys, ...settings }: Record<string, unknown> & { matrix?: string } = {},
  ) => {
    const lines = Object.entries(stages).map(
      ([name, [options, rest = "", uses = "add", log = "log"]]: [string, string[]]) => {
        return `  ${name}: { uses: ${uses}, with: { log: ${log}, ${options} }, ${rest} }`;
      },
    );
    const text = `name: toy\n${matrix && `matrix: { ${matrix} }\n`}stages:\n${lines.join("\n")}`;
    const planned = planPipeline({
      file: "toy",
      folder: home.folder,
      cwd: "/",
      text,
      overrides: [],
      types,
      disk,
    });
    expect(planned).toHaveProperty("plan");
    const events = [];
    const report = await runEngine([planned.plan], {
      store: home.path("artifacts"),
      workers: 2,
      workerEntry: pathToFileURL(worker),
      environment: "one",
      onEvent: (event) => events.push(event.type),
      ...settings,
    });
    return { ...report, events, statuses: report.tasks.map(({ status }) => status) };
  };
  return { ...home, run, log: () => home.read("log").split("\n").filter(Boolean) };
}

describe("scheduling", () => {
  test("a task starts when its own inputs exist, while an earlier one is still going", async () => {
    const { run } = bench();
    const stages = { slow: ["value: 1, after: add 3"], quick: ["value: 2"], next: ["value: 3", "needs: [quick]"] };
    expect((await run(stages)).tasks.map(({ metrics }) => metrics.value)).toEqual([1, 2, 5]);
  });

  test("equal tasks run once, also while both are in flight", async () => {
    const { run, log } = bench();
    const { statuses } = await run({ a: ["value: 1"], b: ["value: 1, modulo: 1000"] });
    expect(statuses).toEqual(["ran", "cached"]);
    expect(log()).toHaveLength(1);
  });

  test("thousands of tasks that wait for an equal one keep no other from a worker", { tags: "slow" }, async () => {
    // The path of the log is no part of the key.
    const stages = { same: ["value: 1, after: add 3", "", "add", "$log"], other: ["value: 3"] };
    const logs = Array.from({ length: 2000 }, (_, n) => `${n}/../log`);
    const { statuses } = await bench().run(stages, { matrix: `log: [${logs.join()}]` });
    expect(statuses).toEqual(["ran", ...Array(1999).fill("cached"), "ran"]);
  });

  test("a changed task that gives the same artifact reruns nothing after it", async () => {
    const { run } = bench();
    await run({ a: ["value: 3, modulo: 10"], b: ["value: 1", "needs: [a]"] });
    expect((await run({ a: ["value: 13, modulo: 10"], b: ["value: 1", "needs: [a]"] })).statuses).toEqual([
      "ran",
      "cached",
    ]);
    expect((await run({ a: ["value: 14, modulo: 10"], b: ["value: 1", "needs: [a]"] })).statuses).toEqual([
      "ran",
      "ran",
    ]);
  });

  test("another solver reruns what solves, and nothing else", async () => {
    const { run } = bench();
    const stages = { a: [""], b: ["", "needs: [a]", "list"] };
    await run(stages);
    expect((await run(stages, { environment: "two" })).statuses).toEqual(["ran", "cached"]);
  });

  test("a time limit marks the task and its dependants, cached or not", async () => {
    const { run } = bench();
    const stages = { a: ["fault: limit"], b: ["value: 1", "needs: [a]"], c: ["value: 2"] };
    for (const { tasks } of [await run(stages), await run(stages)]) {
      expect(tasks.map(({ cutShort }) => cutShort)).toEqual([true, true, undefined]);
    }
  });
});

describe("stages that use other tasks", () => {
  test("subtasks share work with the pipeline's own, and pass on time limits and errors", async () => {
    const { run, log } = bench();
    const { tasks } = await run({
      a: ["value: 1"],
      b: ["fault: limit", "", "twice"],
      c: ["fault: refuse", "", "twice"],
    });
    expect(log().filter((line) => line.startsWith("add 1"))).toHaveLength(1);
    expect(tasks[1]).toMatchObject({ metrics: { value: 3 }, cutShort: true, subtasks: [{ key: tasks[0].key }, {}] });
    expect(tasks[2].error).toBe("round 2: no good");
  });

  test("an input can come from every needed stage, each task once", async () => {
    const stages = { a: ["value: $n"], b: ["value: 7"], all: ["", "needs: [a, b], gather: [n]", "list"] };
    const { tasks } = await bench().run(stages, { matrix: "n: [1, 2]" });
    expect(tasks.at(-1).metrics.value).toBe("1,2,7 a=1,a=2,b=7");
  });
});

describe("failure", () => {
  test("skips only the dependants, and is not remembered", async () => {
    const { run } = bench();
    const stages = {
      a: ["fault: $fault"],
      b: ["value: 1", "needs: [a]"],
      c: ["value: 2", "needs: [b], gather: [fault]"],
    };
    const settings = { matrix: "fault: [none, refuse]" };
    const first = await run(stages, settings);
    expect(first.statuses).toEqual(["ran", "failed", "ran", "skipped", "skipped"]);
    expect(first.tasks[1].error).toBe("no good");
    expect(first.tasks[4].error).toBe("a[fault=refuse] failed");
    expect((await run(stages, settings)).statuses).toEqual(["cached", "failed", "cached", "skipped", "skipped"]);
  });

  test.each(["abort-once", "exit-once"])("%s costs one retry on a fresh worker", async (fault) => {
    const { run, log } = bench();
    const { statuses, events } = await run({ a: [`fault: ${fault}`] });
    expect(statuses).toEqual(["ran"]);
    expect(events).toContain("retrying");
    expect(new Set(log()).size).toBe(2);
  });

  test.each([
    ["abort", 2, /^the solver aborted \(again, on a fresh worker\)$/],
    ["exit", 2, /^the worker died: .* \(again, on a fresh worker\)$/],
    ["bug", 1, /^unexpected error: oops [^\n]*$/],
  ])("%s ends in one line, and the run goes on", async (fault, attempts, message) => {
    const { run, log } = bench();
    const { statuses, tasks } = await run({ a: [`fault: ${fault}`], b: ["value: 1"] }, { workers: 1 });
    expect(statuses).toEqual(["failed", "ran"]);
    expect(tasks[0].error).toMatch(message);
    expect(log()).toHaveLength(attempts + 1);
  });
});

describe("resuming", () => {
  test("an interruption stops blocked workers, and only their jobs are redone", async () => {
    const { run, log, path } = bench();
    const stages = { all: ["", "", "squares"] };
    const stopping = new AbortController();
    const running = run(stages, { signal: stopping.signal });
    await vi.waitUntil(() => log().length === 6, { timeout: 60_000 });
    stopping.abort();
    expect(await running).toMatchObject({ interrupted: true, statuses: ["skipped"] });

    appendFileSync(path("log"), "go on\n");
    expect((await run(stages)).tasks[0].metrics).toEqual({ value: 91, solved: 3 });
    expect((await run(stages)).tasks[0].metrics).toEqual({ value: 91, solved: 0 });
    expect(readdirSync(path("artifacts/checkpoints"))).toEqual([]);
  });

  const flip = (file) => appendFileSync(file, "0");
  test.each([
    ["a changed artifact", (home, task) => flip(home.objectPath(task.outputs.number))],
    ["an emptied artifact", (home, task) => writeFileSync(home.objectPath(task.outputs.number), "")],
    ["a deleted artifact", (home, task) => rmSync(home.objectPath(task.outputs.number))],
    ["a changed record", (home, { key }) => flip(home.path(`artifacts/tasks/${key.slice(0, 2)}/${key.slice(2)}`))],
  ])("%s is noticed and recomputed, alone", async (_, damage) => {
    const home = bench();
    const stages = { a: ["value: 1"], b: ["value: 2", "needs: [a]"] };
    damage(home, (await home.run(stages)).tasks[0]);
    const again = await home.run(stages);
    expect(again.statuses).toEqual(["ran", "cached"]);
    expect(again.events).toContain("damaged");
    expect((await home.run(stages)).statuses).toEqual(["cached", "cached"]);
  });

  test("a store of a newer format is refused untouched", async () => {
    const { run, write, path } = bench();
    write("artifacts/format.json", '{"format":"fewcast-store","version":99}');
    await expect(run({ a: [""] })).rejects.toThrow(/format 99.*Upgrade/);
    expect(readdirSync(path("artifacts"))).toEqual(["format.json"]);
  });
});

describe("force and fail-fast", () => {
  test("a forced task runs beside an equal cached one, and a forced loop redoes its subtasks", async () => {
    const { run, log } = bench();
    const stages = { a: ["value: 7"], b: ["value: 7"], next: ["value: 8", "needs: [b]"], loop: ["", "", "twice"] };
    await run(stages);
    const before = log().length;
    expect((await run(stages, { force: ["b", "loop"] })).statuses).toEqual(["cached", "ran", "cached", "ran"]);
    expect(log().length - before).toBe(3);
  });

  test("the first failure stops a task that would never end", async () => {
    const stages = { endless: ["value: 1, after: never"], bad: ["value: 2, fault: refuse"] };
    const { statuses, tasks, interrupted } = await bench().run(stages, { failFast: true });
    expect(statuses).toEqual(["skipped", "failed"]);
    expect(tasks[0].error).toBe("the run stopped when bad failed");
    expect(interrupted).toBe(false);
  });
});

describe("deadlines", () => {
  const hurry = (options) => [options, "", "hurry"];
  const outcome = ({ tasks }) =>
    tasks.map(({ status, metrics, cutShort = false }) => [status, metrics.value, cutShort]);

  test.each([
    ["seconds: 0.2", true],
    ["how: move", true],
    ["how: cancel", false],
  ])("with %s, stuck and queued jobs give up the only worker", async (options, cutShort) => {
    const { run, log } = bench();
    const report = await run({ a: hurry(`asks: squares, ${options}`) }, { workers: 1 });
    expect(outcome(report)).toEqual([["ran", null, cutShort]]);
    expect(log().filter((line) => /square [456]/.test(line)).length).toBeLessThanOrEqual(1);
  });

  test("a subtask goes on for another task that shares it", async () => {
    const { run, log, path } = bench();
    const onEvent = ({ type }) => type === "finished" && appendFileSync(path("log"), "go on\n");
    const stages = { a: hurry("asks: squares, how: move"), b: hurry("asks: squares") };
    expect(outcome(await run(stages, { workers: 4, onEvent }))).toEqual([
      ["ran", null, true],
      ["ran", 91, false],
    ]);
    expect(log().filter((line) => line.startsWith("square"))).toHaveLength(7);
  });

  test("a subtask's job returns its best in time, and that is neither stored nor a checkpoint", async () => {
    const { run, path } = bench();
    const stages = { a: hurry("asks: best, seconds: 0.1, grace: 60") };
    expect(outcome(await run(stages))).toEqual([["ran", 1, true]]);
    appendFileSync(path("log"), "go on\n");
    expect(outcome(await run({ ...stages, b: ["", "", "best"] }))).toEqual([
      ["cached", 1, true],
      ["ran", 2, false],
    ]);
  });

  test("a stop inside a subtask fails no task, and the next run resumes", async () => {
    const { run, log, path } = bench();
    const stopping = new AbortController();
    const stages = { a: hurry("asks: squares") };
    const running = run(stages, { workers: 1, signal: stopping.signal });
    await vi.waitUntil(() => log().some((line) => /square [456]/.test(line)), { timeout: 20_000 });
    stopping.abort();
    expect(await running).toMatchObject({ interrupted: true, statuses: ["skipped"] });
    appendFileSync(path("log"), "go on\n");
    expect(outcome(await run(stages))).toEqual([["ran", 91, false]]);
    expect(log().filter((line) => line.startsWith("square"))).toHaveLength(8);
  });
});

describe("the versions of subtasks", () => {
  const [add, , twice] = toys;
  const asking = (name, asked, subtasks = [asked]) => ({
    ...twice,
    name,
    subtasks,
    async coordinate(task) {
      const part = await task.subtask(asked, { label: name, inputs: {}, options: { log: task.options.log } });
      return { outputs: [part.output(add.gives[0])] };
    },
  });

  test("raising one, two levels down, runs the task again", async () => {
    const { run, log } = bench();
    const statuses = [];
    for (const version of [1, 1, 2, 2]) {
      const types = [asking("outer", asking("middle", { ...add, version }))];
      statuses.push(...(await run({ a: ["", "", "outer"] }, { types })).statuses);
    }
    expect(statuses).toEqual(["ran", "cached", "ran", "cached"]);
    expect(log()).toHaveLength(2);
  });

  test("one that is not declared fails the task", async () => {
    const { tasks } = await bench().run({ a: ["", "", "outer"] }, { types: [asking("outer", add, [])] });
    expect(tasks[0].error).toBe('"outer" asked for "add", which is not among its "subtasks"');
  });
});
