import { workerData } from "piscina";
import { guestOf } from "../../src/engine/workers/queue/thread-channel.ts";
import { serveJobs } from "../../src/engine/workers/serve.ts";
import { block, echo, fail, reverse } from "./jobs.ts";

const { store, guest } = workerData;
export default serveJobs(store, [block, echo, fail, reverse], guest && guestOf(guest));
