// The module that every worker thread loads.
import { workerData } from "piscina";
import { stageTypes } from "../stages/index.ts";
import { ownJob } from "./task/code/job.ts";
import { jobsOf } from "./task/call.ts";
import { guestOf } from "./engine/workers/queue/thread-channel.ts";
import { serveJobs } from "./engine/workers/serve.ts";
import type { ThreadData } from "./engine/workers/thread.ts";

// oxlint-disable-next-line typescript/no-unsafe-assignment -- it is what `Thread` passed
const { store, guest }: ThreadData = workerData;

export default serveJobs(store, [...jobsOf(stageTypes), ownJob], guest && guestOf(guest));
