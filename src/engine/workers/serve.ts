// The worker's side: runs one job, and turns however it ends into data.
import { parentPort } from "node:worker_threads";
import { explain, findingOf, WorkerCrash, UserError } from "../../task/errors.ts";
import type { Job, JobContext } from "../../task/job.ts";
import { StoreFault } from "../store/files.ts";
import { cachingLoader } from "../store/loader.ts";
import { saveObject } from "../store/objects.ts";
import type { Failure, JobReply, JobRequest, ProgressMessage } from "./protocol.ts";

const PROGRESS_INTERVAL = 100;

export function failureOf(thrown: unknown): Failure {
  if (thrown instanceof StoreFault) return "unavailable";
  if (thrown instanceof UserError) return "refused";
  return thrown instanceof WorkerCrash ? "crashed" : "bug";
}

export interface ServeSettings {
  /** Throws a `UserError` to refuse code that came with a pipeline. Default: all of it is allowed. */
  readonly requireTrust?: JobContext["requireTrust"];
  /** The run's store, where it is not this one. `fetch` copies an artifact from it, and `give` to it. */
  readonly remote?: Readonly<Record<"fetch" | "give", (hash: string) => Promise<void>>>;
}

export function serveJobs(
  store: string,
  jobs: readonly Job[],
  { requireTrust = () => {}, remote }: ServeSettings = {},
): (request: JobRequest) => Promise<JobReply> {
  const byName = new Map(jobs.map((job) => [job.name, job]));
  let reported = -Infinity;
  const load = cachingLoader(store);
  const context: Omit<JobContext, "timeLeft"> = {
    load: remote ? (ref) => load(ref).catch(() => remote.fetch(ref.hash).then(() => load(ref))) : load,
    async save(kind, value) {
      const ref = await saveObject(store, kind, value);
      await remote?.give(ref.hash);
      return ref;
    },
    requireTrust,
    progress(progress) {
      if (performance.now() - reported < PROGRESS_INTERVAL) return;
      reported = performance.now();
      parentPort?.postMessage({ progress } satisfies ProgressMessage);
    },
  };

  return async ({ job, input, deadline = Infinity }) => {
    const timeLeft = (): number => Math.max(0, deadline - Date.now()) / 1000;
    try {
      const found = byName.get(job);
      if (!found) throw new Error(`no stage lists the job "${job}"`);
      return { ended: "done", output: await found.run(input, { ...context, timeLeft }) };
    } catch (thrown) {
      return { ended: failureOf(thrown), message: explain(thrown), finding: findingOf(thrown) };
    }
  };
}
