// Drives the built command in a temporary folder, as a user would.
import { spawn } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { onTestFinished } from "vitest";
import { decodeArtifact } from "../src/engine/store/codec.ts";

export const root = resolve(import.meta.dirname, "..");

/** Optimising the solver's lukewarm code takes a third of a short run's time. */
export const SHORT_RUN = "--wasm-tiering-budget=100000000";

/** Test files already fill the cores, and each further worker compiles the solver again. A test may ask for more. */
function onOneWorker([command, ...flags]) {
  const isOpen =
    ["run", "reduce", "evaluate"].includes(command) && !flags.some((flag) => /^--(workers|queue)\b/.test(flag));
  return command === undefined ? [] : [command, ...(isOpen ? ["--workers", "1"] : []), ...flags];
}

/** A path in the public data sets, which are kept beside the checkout. */
export const sharedData = (...parts) => join(root, "../shared/data", ...parts);

/** For `skipIf`. In CI the data is required, so its tests run, and fail, without it. */
export const withoutSharedData = !existsSync(sharedData()) && !process.env.CI;

/** A folder with these files in it, removed when the test ends. */
export function project(files = {}) {
  const folder = mkdtempSync(join(tmpdir(), "fewcast-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  const path = (name) => join(folder, name);

  const write = (name, content) => {
    mkdirSync(dirname(path(name)), { recursive: true });
    writeFileSync(path(name), content);
  };
  for (const [name, content] of Object.entries(files)) write(name, content);

  const start = (args, env = {}) => {
    const call = env.FEWCAST_QUEUE ? args : onOneWorker(args);
    const child = spawn(process.execPath, [SHORT_RUN, join(root, "dist/cli.js"), ...call], {
      cwd: folder,
      // Node parses extra certificates as it starts, which can be a quarter of a short command's time.
      env: { ...process.env, GITHUB_STEP_SUMMARY: "", FEWCAST_QUEUE: "", NODE_EXTRA_CA_CERTS: undefined, ...env },
    });
    const output = { stdout: "", stderr: "" };
    child.stdout.setEncoding("utf8").on("data", (text) => (output.stdout += text));
    child.stderr.setEncoding("utf8").on("data", (text) => (output.stderr += text));
    onTestFinished(() => void child.kill("SIGKILL"));
    const finished = new Promise<{ code: number | null; stdout: string; stderr: string }>((done) =>
      child.on("close", (code) => done({ code, ...output })),
    );
    return { child, output, finished };
  };

  const fewcast = (...args) => start(args).finished;

  /** `fewcast run pipeline.yaml --json`, parsed. */
  const run = async (...args) => {
    const result = await fewcast("run", "pipeline.yaml", "--json", ...args);
    const tasks = result.stdout === "" ? [] : JSON.parse(result.stdout).tasks;
    const of = (stage) => tasks.filter((task) => task.stage === stage);
    const ran = [...new Set(tasks.filter((task) => task.status === "ran").map((task) => task.stage))];
    return { ...result, tasks, of, ran, metrics: (stage) => of(stage)[0].metrics };
  };

  const objectPath = (hash, store = "artifacts") => path(join(store, "objects", hash.slice(0, 2), hash.slice(2)));

  /** The value of what a task from `run` gave. */
  const artifact = (task, kind) => decodeArtifact(readFileSync(objectPath(task.outputs[kind])));

  /** The hashes of everything in a store. */
  const objects = (store = "artifacts") =>
    readdirSync(path(join(store, "objects")), { recursive: true, encoding: "utf8" })
      .filter((name) => name.length > 2)
      .map((name) => name.replace(/[/\\]/, ""))
      .sort();

  const read = (name) => readFileSync(path(name), "utf8");
  return { folder, path, write, read, start, fewcast, run, artifact, objectPath, objects };
}
