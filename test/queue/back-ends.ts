// The `Workers` service on either back end, with the queue's workers in this process.
import { randomUUID } from "node:crypto";
import { rmSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import * as Effect from "effect/Effect";
import * as ManagedRuntime from "effect/ManagedRuntime";
import { build } from "esbuild";
import { onTestFinished } from "vitest";
import { localWorkers } from "../../src/engine/workers/local.ts";
import { runQueueWorker, Dispatcher, linkSettings, queueWorkers } from "../../src/engine/workers/queue/index.ts";
import { Workers } from "../../src/engine/workers/workers.ts";
import { project, root } from "../rig.ts";
import { redisServer, until } from "./redis.ts";

const outfile = join(root, `dist/job-worker-${randomUUID()}.js`);
const entry = pathToFileURL(outfile);

/** For each test file's `beforeAll`. Files share a process and its modules, so a hook here would serve only the first. */
export async function buildJobWorker() {
  const entryPoints = [join(import.meta.dirname, "job-worker.ts")];
  await build({ entryPoints, outfile, bundle: true, packages: "external", format: "esm", platform: "node" });
  return () => rmSync(outfile, { force: true });
}

function client(home, layer) {
  const runtime = ManagedRuntime.make(layer);
  onTestFinished(() => runtime.dispose());
  const start = (job, input, { rank = Infinity, keep = () => Effect.void, ...limits } = {}) => {
    const events = [];
    const watcher = {
      rank,
      ...limits,
      started: () => events.push("started"),
      progress: ({ done, total }) => events.push(`${done}/${total}`),
      retrying: (cause) => events.push(`retrying: ${cause}`),
      keep: (output) => Effect.suspend(() => (events.push("kept"), keep(output))),
    };
    const stopping = new AbortController();
    const running = Workers.use((workers) => workers.run(job, input, watcher));
    const output = runtime.runPromise(running, { signal: stopping.signal });
    output.catch(() => undefined);
    return { events, output, interrupt: () => stopping.abort() };
  };
  return {
    ...home,
    store: home.path("store"),
    log: home.path("log"),
    logged: () => home.read("log").split("\n").filter(Boolean),
    start,
    run: (...args) => start(...args).output,
  };
}

export async function localBackEnd(threads) {
  const home = project({ log: "" });
  return client(home, localWorkers(threads, { entry, store: home.path("store") }));
}

/** A Redis, to which workers and runs can be added. */
export async function queue({ lease = 10_000 } = {}) {
  const redis = await redisServer();
  const home = project({ log: "" });
  const said = [];
  const common = (name, version) => ({
    ...linkSettings(redis.url, version, name),
    lease,
    log: (line) => said.push(line),
  });

  const worker = async (name, { threads = 1, version = "1" } = {}) => {
    const stopping = new AbortController();
    const settings = { threads, entry, cache: home.path(name), allowCode: false, signal: stopping.signal };
    const heard = said.length;
    const serving = runQueueWorker({ ...common(name, version), ...settings });
    const leave = () => (stopping.abort(), serving);
    onTestFinished(leave);
    await until(() => said.slice(heard).some((line) => line.startsWith(`Worker ${name} is ready`)));
    return { leave };
  };

  const coordinator = async ({ waitMs = 120_000, store = home.path("store") } = {}) => {
    const dispatcher = await Dispatcher.open({ ...common("main", "1"), store, waitMs });
    onTestFinished(() => dispatcher.close());
    return { ...client(home, queueWorkers(dispatcher)), store, close: () => dispatcher.close() };
  };
  return { redis, said, worker, coordinator, path: home.path };
}

export async function queueBackEnd(threads) {
  const { worker, coordinator } = await queue();
  await worker("one", { threads });
  return coordinator();
}
