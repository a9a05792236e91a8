// Joins the parts: pipeline files, the built-in stage types and the engine.
import { access, constants, mkdir } from "node:fs/promises";
import { availableParallelism, homedir } from "node:os";
import { basename, dirname, join, resolve } from "node:path";
import manifest from "../../package.json" with { type: "json" };
import { stageTypes } from "../../stages/index.ts";
import { withOwnStages } from "../engine/code/own-stages.ts";
import type { RunEvent } from "../engine/events.ts";
import { runEngine, type RunReport } from "../engine/run.ts";
import type { CacheSettings } from "../engine/cache-status.ts";
import { provideHost } from "../task/code/host.ts";
import { UserError } from "../task/errors.ts";
import { disk } from "../engine/pipeline/disk.ts";
import { nearest } from "../task/suggest.ts";
import { readText } from "../formats/text.ts";
import { planPipeline } from "../engine/pipeline/index.ts";
import type { Plan } from "../engine/pipeline/plan.ts";
import { renderMistakes } from "../engine/pipeline/render.ts";
import type { NativeCode } from "../engine/workers/thread.ts";
import type { Backend } from "../solver/backend.ts";
import { findBackend, solverName, type SolverChoice } from "../solver/load.ts";
import { fingerprint } from "../engine/store/codec.ts";
import { diskCause } from "../engine/store/files.ts";
import { checkFormat } from "../engine/store/reader.ts";

provideHost(() => import("./host.ts"));

function filesFor(pattern: string): readonly string[] {
  const kind = disk.kind(pattern);
  if (kind === "file") return [pattern];
  const place = { file: pattern };
  if (kind === "folder")
    throw new UserError({ place, reason: "this is a folder", hint: `Try "${join(pattern, "*.yaml")}"` });
  const matches = disk.glob(pattern);
  if (matches.length > 0) return matches;
  const meant = nearest(basename(pattern), disk.list(dirname(pattern)));
  const hint = meant === undefined ? undefined : `Did you mean "${join(dirname(pattern), meant)}"?`;
  throw new UserError({ place, reason: "there is no such pipeline file", hint });
}

/** Checks every file that the patterns name, and throws all their mistakes at once. */
export async function planFiles(patterns: readonly string[], overrides: readonly string[]): Promise<Plan[]> {
  const files = new Map(patterns.flatMap(filesFor).map((file) => [resolve(file), file]));
  const results = await withOwnStages(stageTypes, (ownStage) =>
    [...files].map(([path, file]) =>
      planPipeline({
        file,
        folder: dirname(path),
        cwd: process.cwd(),
        text: readText({ name: file, bytes: disk.read(file) }),
        overrides,
        types: stageTypes,
        ownStage,
        disk,
      }),
    ),
  );
  const mistakes = results.flatMap((result) => ("mistakes" in result ? result.mistakes : []));
  if (mistakes.length > 0) throw new UserError({ reason: renderMistakes(mistakes).trimEnd() });
  return results.flatMap((result) => ("plan" in result ? [result.plan] : []));
}

export async function planFile(pattern: string, overrides: readonly string[]): Promise<Plan> {
  const plans = await planFiles([pattern], overrides);
  if (plans.length > 1) throw new UserError({ reason: `"${pattern}" matches several pipelines`, hint: "Name one" });
  return plans[0];
}

export interface RunSettings {
  /** The store's folder. Default: `artifacts` in the working directory. */
  readonly store?: string;
  /** Default: one for each core. */
  readonly workers?: number;
  /** `native` loads your own `libhighs`, which has no limit of 2 GB. Default: `wasm`, which needs no set-up. */
  readonly solver?: SolverChoice;
  /** A `redis://` or `rediss://` URL. The jobs then go to its `fewcast worker`s, and not to threads of this process. */
  readonly queue?: string;
  /** Seconds for which jobs wait with no worker, or no Redis, before their tasks fail. Default: 60. */
  readonly queueWait?: number;
  /** A line at a time: warnings about the pipeline file, and news of the queue, such as a lost Redis. */
  readonly onNotice?: (line: string) => void;
  /** Stages to do afresh, whatever the store holds of them. */
  readonly force?: readonly string[];
  /** The first task that fails stops all the others. */
  readonly failFast?: boolean;
  /** Stops the run cleanly, as Ctrl-C does. */
  readonly signal?: AbortSignal;
  readonly onEvent?: (event: RunEvent) => void;
}

export const storeFolder = (store = "artifacts"): string => resolve(store);

export function cacheSettings({
  store,
  force,
  solver,
}: Pick<RunSettings, "store" | "force" | "solver">): CacheSettings {
  return { store: storeFolder(store), environment: solverName(findBackend(solver)), force };
}

// Every bundle sits in one folder with the worker's.
const workerEntry = new URL("worker.js", import.meta.url);

const nativeCode = (backend: Backend): NativeCode | undefined =>
  backend.library === undefined ? undefined : { library: backend.library, name: solverName(backend) };

/**
 * The release, and what goes into keys: two builds of one release may differ in that, and so in their results. A run
 * and a worker refuse each other unless they agree on it, so no job gets another solver than its key names.
 */
function buildVersion(backend: Backend): string {
  const keyed = [solverName(backend), stageTypes.map(({ name, version }) => [name, version])];
  const flag = backend.library === undefined ? "" : ` with --solver native (HiGHS ${backend.version})`;
  return `${manifest.version}+${fingerprint(keyed).slice(0, 8)}${flag}`;
}

export async function runPlanned(plans: readonly Plan[], settings: RunSettings): Promise<RunReport> {
  const { queue, queueWait = 60, workers = availableParallelism(), onNotice = () => {} } = settings;
  for (const line of plans.flatMap(({ warnings = [] }) => warnings)) onNotice(line);
  const backend = findBackend(settings.solver);
  const engine = { ...settings, ...cacheSettings(settings), workers, workerEntry, native: nativeCode(backend) };
  if (!queue) return runEngine(plans, engine);

  if (!(queueWait > 0)) throw new UserError({ reason: "queueWait must be a number of seconds above 0" });
  if (settings.workers !== undefined) {
    const hint = "Give --workers to each `fewcast worker`, or leave out --queue and FEWCAST_QUEUE";
    throw new UserError({ reason: "A run on a queue has no worker threads of its own", hint });
  }
  const { Dispatcher, linkSettings, queueWorkers } = await import("../engine/workers/queue/index.ts");
  const link = linkSettings(queue, buildVersion(backend));
  const dispatcher = await Dispatcher.open({ ...link, store: engine.store, waitMs: 1000 * queueWait, log: onNotice });
  return runEngine(plans, { ...engine, pool: queueWorkers(dispatcher) }).finally(() => dispatcher.close());
}

export interface WorkerSettings {
  readonly queue: string;
  readonly workers?: number;
  readonly solver?: SolverChoice;
  readonly cache?: string;
  readonly name?: string;
  readonly allowCode?: boolean;
  readonly signal: AbortSignal;
  readonly log: (line: string) => void;
}

/** Does the jobs of the runs on a queue until the signal comes. */
export async function serveQueue(settings: WorkerSettings): Promise<void> {
  const { queue, name, workers = availableParallelism(), allowCode = false, signal, log } = settings;
  const { runQueueWorker, linkSettings } = await import("../engine/workers/queue/index.ts");
  const backend = findBackend(settings.solver);
  const link = linkSettings(queue, buildVersion(backend), name);
  const cache = resolve(settings.cache ?? join(process.env.XDG_CACHE_HOME || join(homedir(), ".cache"), "fewcast"));
  checkFormat(cache);
  // Found out now, and not by failing other people's jobs.
  await mkdir(cache, { recursive: true })
    .then(() => access(cache, constants.W_OK))
    .catch((error: unknown) => {
      const reason = `cannot keep artifacts here: ${diskCause(error)}`;
      throw new UserError({ place: { file: cache }, reason, hint: "Choose another --cache" });
    });
  const native = nativeCode(backend);
  await runQueueWorker({ ...link, threads: workers, entry: workerEntry, native, cache, allowCode, signal, log });
}
