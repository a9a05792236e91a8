// `--solver native` as users meet it: through the command, with real libraries, real crashes and a real queue.
import { execFileSync } from "node:child_process";
import { copyFileSync, mkdirSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, test } from "vitest";
import { reduce, runPipeline } from "../../dist/index.js";
import { redisServer, until, withoutRedis } from "../queue/redis.ts";
import { project, root, sharedData, withoutSharedData } from "../rig.ts";
import { shim, withoutNative, withoutShim } from "./back-ends.ts";

const NATIVE = ["--solver", "native"];
/** Birge and Louveaux's problem, as SIPLIB has it. */
const FARMER = -108389.9994;
const RUN = ["run", "pipeline.yaml", "--json", "--workers", "1", ...NATIVE];
const example = (name) => readFileSync(join(root, "pipelines/shops", name), "utf8");

/** Four solves, each over a sample of its own. */
const shops = () =>
  project({
    "history.csv": example("history.csv"),
    "model.lp": example("model.lp"),
    "pipeline.yaml": `${example("lp.yaml").split("  # A pool")[0].replace("to: 5", "to: 4")}
  samples: { uses: sample, needs: [history], with: { size: 3, seed: $seed } }
  pool: { uses: solve, needs: [problem, samples], with: { method: extensive } }`,
  });

const tasksOf = ({ stdout }) => JSON.parse(stdout).tasks;
const results = (tasks) => tasks.map(({ key, outputs }) => ({ key, outputs }));
const solves = (tasks) => tasks.filter(({ stage }) => stage === "pool");

test("a library that is missing, or is no library, is refused before anything runs", { tags: "slow" }, async () => {
  const home = shops();
  for (const file of ["absent.so", "model.lp"]) {
    const { code, stderr } = await home.start(RUN, { FEWCAST_HIGHS_LIBRARY: file }).finished;
    expect(code).toBe(2);
    expect(stderr).toMatch(
      /^Cannot load native HiGHS .*conda install -c conda-forge highs.*FEWCAST_HIGHS_LIBRARY.*\n$/,
    );
    expect(stderr).toContain(file);
  }
  expect(readdirSync(home.folder)).not.toContain("artifacts");
  await expect(runPipeline(home.path("pipeline.yaml"), { solver: "cplex" })).rejects.toThrow(/"wasm" or "native"/);
});

test("without koffi, only the native solver is refused", { tags: "slow" }, async () => {
  const home = shops();
  home.write(
    "hide.cjs",
    `const Module = require("node:module"), load = Module._load;
    Module._load = (name, ...rest) => load(name === "koffi" ? "koffi-is-absent" : name, ...rest);`,
  );
  const env = { NODE_OPTIONS: `--require ${JSON.stringify(home.path("hide.cjs"))}` };
  const { code, stderr } = await home.start(RUN, env).finished;
  expect([code, stderr]).toEqual([2, expect.stringMatching(/optional package koffi.*npm install --include=optional/)]);
  expect((await home.start(RUN.slice(0, -2), env).finished).code).toBe(0);
});

describe.skipIf(withoutNative)("the native solver", () => {
  test(
    "is in the keys of tasks that solve and no others, and its results repeat on any number of workers",
    { tags: "slow" },
    async () => {
      const home = shops();
      const [wasm, native] = [await home.run(), await home.run(...NATIVE, "--workers", "2")];
      expect(native.ran).toEqual(["pool"]);
      expect(native.of("pool").map(({ metrics }) => metrics.objective)).toEqual(
        wasm.of("pool").map(({ metrics }) => expect.closeTo(metrics.objective, 6)),
      );
      const again = await home.run(...NATIVE, "--workers", "1", "--store", "other");
      expect(results(again.tasks)).toEqual(results(native.tasks));

      const plan = async (...flags) =>
        (await home.fewcast("plan", "pipeline.yaml", "--store", "other", ...flags)).stdout;
      expect(await plan()).toMatch(/the solver changed: native highs [\d.]+ → highs [\d.]+/);
      expect(await plan(...NATIVE)).not.toContain("to run");
    },
  );

  test("lets `auto` count on more room", { tags: ["slow", "long"] }, async () => {
    // Integer recourse after a continuous first stage is decomposed only where the extensive form does not fit.
    const copies = Array.from({ length: 200 }, (_, k) => k);
    const home = project({
      "model.lp": `min\n x + y + ${copies.map((k) => `z${k}`).join(" + ")}\nst\n d: x + y >= 1\n${copies.map((k) => ` r${k}: z${k} >= 1\n`).join("")}general\n y\nend\n`,
      "history.csv": `need\n${Array.from({ length: 400 }, (_, n) => 1 + n / 1000).join("\n")}`,
      "pipeline.yaml": `stages:
        history: { uses: outcomes, with: { path: history.csv } }
        problem: { uses: model, needs: [history], with: { path: model.lp, first-stage: [x], random: { need: "rhs:d" } } }
        best: { uses: solve, needs: [problem, history] }`,
    });
    const [wasm, native] = [(await home.run()).metrics("best"), (await home.run(...NATIVE)).metrics("best")];
    expect([wasm.rounds > 0, native.rounds > 0, native.status]).toEqual([true, false, "optimal"]);
  });

  test("pins what its workers store in the run's lease, so that `store gc` leaves it", async () => {
    const home = project({
      "pin.ts": `import { readdirSync, readFileSync } from "node:fs";
        import { defineKind, defineStage } from "fewcast";
        export default defineStage({
          name: "pin", version: 1, help: "", example: "", metrics: { pinned: "" }, gives: [], options: {}, takes: {},
          async compute({ save }) {
            const { hash } = await save(defineKind("note"), "unfinished work");
            console.log("printed by a stage");
            const leases = readdirSync("artifacts/leases").map((name) => readFileSync("artifacts/leases/" + name, "utf8"));
            return { outputs: [], metrics: { pinned: leases.filter((lease) => lease.includes(hash)).length } };
          },
        });`,
      "pipeline.yaml": "stages:\n  pin: { uses: ./pin.ts }",
    });
    expect((await home.run(...NATIVE)).metrics("pin").pinned).toBe(1);
  });

  describe.skipIf(withoutSharedData)("reaches known optima", () => {
    const solved = async (problem, options) => {
      const { metrics } = await project({
        "pipeline.yaml": `stages:
          problem: ${JSON.stringify(problem)}
          decision: { uses: solve, needs: [problem], with: ${JSON.stringify(options)} }
          quality: { uses: evaluate, needs: [problem, decision] }`,
      }).run(...NATIVE);
      return [metrics("decision").objective, metrics("decision").bound, metrics("quality").objective];
    };
    const smps = (name) => ({ uses: "smps", with: { path: sharedData("smps", name) } });
    const thrice = (optimum, digits) => Array(3).fill(expect.closeTo(optimum, digits));

    test.each(["extensive", "l-shaped"])("of the farmer by %s", async (method) => {
      expect(await solved(smps("farmer"), { method })).toEqual(thrice(FARMER, 1));
    });

    test("of sslp_5_25_50", { tags: "slow" }, async () => {
      expect(await solved(smps("sslp_5_25_50"), {})).toEqual(thrice(-121.6, 2));
    });

    test("of air traffic", async () => {
      const problem = { uses: "air-traffic", with: { path: sharedData("air-traffic/small") } };
      expect(await solved(problem, { gap: 0 })).toEqual(thrice(9.013333, 4));
    });

    test("through the package's `reduce`", { tags: "slow" }, async () => {
      const { path } = project();
      const request = { model: sharedData("smps/farmer"), size: 3, out: path("out"), store: path("store") };
      expect((await reduce({ ...request, solver: "native" })).metrics.best).toBeCloseTo(FARMER, 1);
      const { tasks } = await runPipeline(path("out/pipeline.yaml"), { store: path("store"), solver: "native" });
      expect(tasks.filter(({ status }) => status !== "cached")).toEqual([]);
    });
  });

  test.skipIf(withoutRedis)("on a queue is served only by workers that have it", { tags: "slow" }, async () => {
    const [redis, home] = [await redisServer(), shops()];
    const worker = async (...flags) => {
      const { output } = project().start([
        "worker",
        "--workers",
        "1",
        "--cache",
        "cache",
        "--queue",
        redis.url,
        ...flags,
      ]);
      await until(() => output.stderr.includes("is ready"));
    };
    await worker();
    const refused = await home.run(...NATIVE, "--queue", redis.url, "--queue-wait", "0.5s");
    expect([refused.code, refused.ran]).toEqual([1, []]);
    expect(refused.stderr).toMatch(/No worker .* is fewcast \S+ with --solver native \(HiGHS [\d.]+\)/);

    await worker(...NATIVE);
    const [queued, local] = [
      await home.run(...NATIVE, "--queue", redis.url),
      await home.run(...NATIVE, "--store", "b"),
    ];
    expect([queued.code, results(queued.tasks)]).toEqual([0, results(local.tasks)]);
  });
});

describe.skipIf(withoutShim)("a native library", () => {
  const library = shim();
  const faulty = (home, fault, after) => ({
    FEWCAST_HIGHS_LIBRARY: library(),
    SHIM_LOG: home.path("runs"),
    ...(fault && { SHIM_FAULT: fault, SHIM_AFTER: String(after) }),
  });

  test(
    "is found in a named folder, in the conda environment and on the search path, and refused if too old",
    { tags: "slow" },
    async () => {
      const home = shops();
      mkdirSync(home.path("conda/lib"), { recursive: true });
      copyFileSync(library(), home.path("conda/lib/libhighs.so"));
      const folder = dirname(library());
      for (const env of [
        { FEWCAST_HIGHS_LIBRARY: folder },
        { CONDA_PREFIX: home.path("conda") },
        { LD_LIBRARY_PATH: folder },
      ]) {
        const alone = { FEWCAST_HIGHS_LIBRARY: "", CONDA_PREFIX: "", SHIM_VERSION: "1.9.0", ...env };
        const { code, stderr } = await home.start(RUN, alone).finished;
        expect([code, stderr]).toEqual([
          2,
          expect.stringMatching(/libhighs.so: HiGHS 1.9.0 is too old. Install HiGHS/),
        ]);
      }
    },
  );

  test("is refused if it is not HiGHS", async () => {
    const home = shops();
    home.write("other.c", "int other(void) { return 1; }");
    execFileSync("cc", ["-shared", "-o", "other.so", "other.c"], { cwd: home.folder });
    const { code, stderr } = await home.start(RUN, { FEWCAST_HIGHS_LIBRARY: "other.so" }).finished;
    expect([code, stderr]).toEqual([2, expect.stringMatching(/other.so: this is not HiGHS/)]);
  });

  test("that crashes loses no stored work, and one crash does not even fail the run", { tags: "slow" }, async () => {
    const home = shops();
    const whole = tasksOf(await home.start([...RUN, "--store", "whole"], faulty(home)).finished);
    const runs = home.read("runs").length;

    const once = await home.start([...RUN, "--store", "once"], faulty(home, "once", runs + 1)).finished;
    expect([once.code, results(tasksOf(once))]).toEqual([0, results(whole)]);
    expect(once.stderr).toContain("crashed in native code");

    home.write("runs", "");
    const crashed = await home.start(RUN, faulty(home, "crash", runs / 2)).finished;
    const [kept, failed] = ["ran", "failed"].map((ended) =>
      solves(tasksOf(crashed)).filter(({ status }) => status === ended),
    );
    expect([crashed.code, kept.length > 0, failed.length > 0]).toEqual([1, true, true]);
    expect(failed[0].error).toBe(
      "the worker's process crashed in native code, with SIGSEGV (again, on a fresh worker)",
    );
    expect((await home.fewcast("store", "verify")).code).toBe(0);

    const resumed = tasksOf(await home.start(RUN, faulty(home)).finished);
    expect(results(resumed)).toEqual(results(whole));
    expect(results(resumed.filter(({ status }) => status === "ran")).map(({ key }) => key)).toEqual(
      failed.map(({ key }) => key),
    );
  });

  test.for([
    ["SIGINT", 130],
    ["SIGKILL", null],
  ])("that never returns is ended with the run, on %s", async ([signal, code]) => {
    const home = shops();
    const { child, output, finished } = home.start(RUN, faulty(home, "hang", 0));
    await until(() => output.stderr.includes("hanging"));
    child.kill(signal);
    // The worker's process shares the run's standard error, which therefore closes only when both have ended.
    expect((await finished).code).toBe(code);
  });
});
