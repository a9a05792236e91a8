// The main thread of a worker's own process. It passes messages between the run and one worker thread, and so stays
// free to notice that the run has gone.
import type { BroadcastChannel } from "node:worker_threads";
import type { FromProcess, ToProcess } from "./engine/workers/process.ts";
import { openChannel, type TransferRequest } from "./engine/workers/queue/thread-channel.ts";
import { Thread } from "./engine/workers/thread.ts";

const send = (message: FromProcess): void => void process.send?.(message, () => undefined);

// `process.exit` would wait for the thread to leave native code.
const die = (): void => void process.kill(process.pid, "SIGKILL");
process.on("disconnect", die);
if (!process.connected) die();

// A terminal or a scheduler signals the whole process group, and it is for the run to stop its workers.
for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => undefined);

let thread: Thread | undefined;
let channel: BroadcastChannel | undefined;

process.on("message", (message: ToProcess) => {
  if ("start" in message) {
    const { queueThread } = message.start;
    thread = new Thread({ ...message.start, entry: new URL(message.entry) });
    channel = queueThread && openChannel<TransferRequest>(queueThread.channel, (transfer) => send({ transfer }));
  } else if ("transferred" in message) channel?.postMessage(message.transferred);
  else void thread?.run(message.request, (progress) => send({ progress })).then((reply) => send({ reply }));
});
