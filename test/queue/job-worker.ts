import { workerData } from "piscina";
import { connectToMainThread } from "../../src/engine/workers/queue/thread-channel.ts";
import { serveJobs } from "../../src/engine/workers/serve.ts";
import { block, echo, fail, reverse, timeLeft } from "./jobs.ts";

const { store, queueThread } = workerData;
export default serveJobs(
  store,
  [block, echo, fail, reverse, timeLeft],
  queueThread && connectToMainThread(queueThread),
);
