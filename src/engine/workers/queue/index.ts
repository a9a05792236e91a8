// The queue as the rest of fewcast sees it. BullMQ and ioredis load with this module, so import it only when needed.
import { hostname } from "node:os";
import { parseAddress } from "./address.ts";
import { LEASE_MS, type LinkSettings } from "./link.ts";

export { runQueueWorker } from "./worker.ts";
export { Dispatcher } from "./dispatcher.ts";
export { queueWorkers } from "./layer.ts";

export function linkSettings(url: string, version: string, name = `${hostname()}:${process.pid}`): LinkSettings {
  return { address: parseAddress(url), name, version, lease: LEASE_MS };
}
