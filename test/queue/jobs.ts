// Jobs that do next to nothing, and misbehave on request. Those that note what they did do so in a log file.
import { appendFileSync, readFileSync } from "node:fs";
import { threadId } from "node:worker_threads";
import { UserError, WorkerCrash } from "../../src/task/errors.ts";
import { defineJob } from "../../src/task/job.ts";
import { defineKind } from "../../src/task/ref.ts";

export const anyKind = defineKind("any");

export const echo = defineJob("echo", async (input) => input);

export const timeLeft = defineJob("time-left", async (_, context) => context.timeLeft());

/** Follows a link, and saves the array there reversed. */
export const reverse = defineJob("reverse", async (ref, context) => {
  const values = await context.load((await context.load(ref)).link);
  return context.save(anyKind, { link: await context.save(anyKind, values.toReversed()) });
});

/** Blocks its thread, as a solver does, until the log says "go on". */
export const block = defineJob("block", async ({ log, name }, context) => {
  appendFileSync(log, `${name}\n`);
  while (!readFileSync(log, "utf8").includes("go on")) {
    context.progress({ done: 1, total: 2 });
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 10);
  }
  return name;
});

export const fail = defineJob("fail", async ({ log, how, times = Infinity }) => {
  appendFileSync(log, `${threadId}\n`);
  if (readFileSync(log, "utf8").trim().split("\n").length > times) return "mended";
  if (how === "refuse") throw new UserError({ reason: "no good", finding: "impossible" });
  if (how === "abort") throw new WorkerCrash("the solver aborted");
  if (how === "exit") process.exit(3);
  throw new TypeError("oops");
});
