import { workerData } from "piscina";
import { jobsOf } from "../../src/task/call.ts";
import { serveJobs } from "../../src/engine/workers/serve.ts";
import { toys } from "./toys.ts";

export default serveJobs(workerData.store, jobsOf(toys));
