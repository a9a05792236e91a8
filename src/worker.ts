// The module that every worker thread loads.
import { workerData } from "piscina";
import { stageTypes } from "../stages/index.ts";
import { useNativeLibrary } from "./solver/load.ts";
import { provideHost } from "./task/code/host.ts";
import { ownJob } from "./task/code/job.ts";
import { jobsOf, withSubtasks } from "./task/call.ts";
import { useParentLease } from "./engine/store/lease.ts";
import { connectToMainThread } from "./engine/workers/queue/thread-channel.ts";
import { serveJobs } from "./engine/workers/serve.ts";
import type { ThreadData } from "./engine/workers/thread.ts";

provideHost(() => import("./library/host.ts"));

// oxlint-disable-next-line typescript/no-unsafe-assignment -- it is what `Thread` passed
const { store, queueThread, native }: ThreadData = workerData;
if (native) {
  useParentLease();
  useNativeLibrary(native.library, native.name);
}

export default serveJobs(
  store,
  [...jobsOf([...withSubtasks(stageTypes)]), ownJob],
  queueThread && connectToMainThread(queueThread),
);
