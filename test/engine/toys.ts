// Stage types that do next to nothing, and misbehave on request. Each notes what it really did in a log file.
import { appendFileSync, existsSync, readFileSync } from "node:fs";
import { threadId } from "node:worker_threads";
import { UserError, WorkerCrash } from "../../src/task/errors.ts";
import { unlessCancelled } from "../../src/task/deadline.ts";
import { defineStage } from "../../src/task/define.ts";
import { input } from "../../src/task/inputs.ts";
import { defineJob } from "../../src/task/job.ts";
import { option } from "../../src/task/options.ts";
import { defineKind } from "../../src/task/ref.ts";

const numberKind = defineKind<number>("number");
const common = { version: 1, help: "", example: "", gives: [numberKind], metrics: { value: "" } };
const log = option.path("");
const logged = (path) => (existsSync(path) ? readFileSync(path, "utf8") : "");

/** Blocks the thread, as a solver does. */
function waitFor(path, text) {
  while (!logged(path).includes(text)) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 5);
}

const add = defineStage({
  ...common,
  name: "add",
  solves: true,
  options: {
    log,
    value: option.number("").or(0),
    modulo: option.number("").or(1000),
    after: option.text("").or(""),
    fault: option.choice("", ["none", "refuse", "bug", "abort", "abort-once", "exit", "exit-once", "limit"]).or("none"),
  },
  takes: { terms: input.gathered(numberKind, { required: false }) },
  async compute(task) {
    const { log, value, modulo, after, fault } = task.options;
    const first = !logged(log).includes(`add ${value} `);
    appendFileSync(log, `add ${value} on ${threadId}\n`);
    waitFor(log, after);
    if (fault === "refuse") throw new UserError({ reason: "no good" });
    if (fault === "bug") throw new TypeError("oops\nsecond line");
    if (fault === "abort" || (fault === "abort-once" && first)) throw new WorkerCrash("the solver aborted");
    if (fault === "exit" || (fault === "exit-once" && first)) process.exit(3);
    const terms = await Promise.all(task.inputs.terms.map((term) => task.load(term)));
    const sum = terms.reduce((a, b) => a + b, value) % modulo;
    return { outputs: [await task.save(numberKind, sum)], metrics: { value: sum }, cutShort: fault === "limit" };
  },
});

const square = defineJob("squares/one", async ({ log, n }: { log: string; n: number }) => {
  appendFileSync(log, `square ${n}\n`);
  if (n >= 4) waitFor(log, "go on");
  return n * n;
});

const squares = defineStage({
  ...common,
  name: "squares",
  options: { log },
  takes: {},
  jobs: [square],
  async coordinate(task) {
    const parts = await Promise.all([0, 1, 2, 3, 4, 5, 6].map((n) => task.run(square, { log: task.options.log, n })));
    const value = parts.reduce((sum, { output }) => sum + output, 0);
    const solved = parts.filter(({ resumed }) => !resumed).length;
    return { outputs: [await task.save(numberKind, value)], metrics: { value }, effort: { solved } };
  },
});

const twice = defineStage({
  ...common,
  name: "twice",
  options: { log, fault: add.options.fault },
  takes: {},
  jobs: [],
  subtasks: [add],
  async coordinate(task) {
    const { log, fault } = task.options;
    const first = await task.subtask(add, { label: "round 1", inputs: {}, options: { log, value: 1 } });
    const inputs = { terms: [first.output(numberKind)] };
    const second = await task.subtask(add, { label: "round 2", inputs, options: { log, value: 2, fault } });
    return { outputs: [second.output(numberKind)], metrics: second.metrics };
  },
});

const list = defineStage({
  ...common,
  name: "list",
  options: { log },
  takes: { numbers: input.every(numberKind), tasks: input.tasks() },
  async compute(task) {
    const numbers = await Promise.all(task.inputs.numbers.map((ref) => task.load(ref)));
    const names = task.inputs.tasks.map(({ stage, metrics }) => `${stage}=${metrics.value}`);
    return { outputs: [await task.save(numberKind, 0)], metrics: { value: `${numbers.join()} ${names.join()}` } };
  },
});

/** Works until the log says "go on", or else until its time is up. */
const anytime = defineJob(
  "best/try",
  async ({ log }: { log: string }, context) => {
    appendFileSync(log, "try\n");
    while (!logged(log).includes("go on") && context.timeLeft() > 0) await new Promise((done) => setTimeout(done, 5));
    return logged(log).includes("go on");
  },
  (whole) => !whole,
);

const best = defineStage({
  ...common,
  name: "best",
  options: { log },
  takes: {},
  jobs: [anytime],
  async coordinate(task) {
    const value = (await task.run(anytime, { log: task.options.log })).output ? 2 : 1;
    return { outputs: [await task.save(numberKind, value)], metrics: { value } };
  },
});

/** Asks for a subtask until a time, and then needs a worker for another. */
const hurry = defineStage({
  ...common,
  name: "hurry",
  options: {
    log,
    asks: option.choice("", ["squares", "best"]),
    seconds: option.number("").or(Infinity),
    grace: option.number("").or(0),
    how: option.choice("", ["wait", "move", "cancel"]).or("wait"),
  },
  takes: {},
  jobs: [],
  subtasks: [squares, best, add],
  async coordinate(task) {
    const { log, asks, seconds, grace, how } = task.options;
    const limited = task.until(seconds, grace);
    const asked = limited.until(1e9).subtask({ squares, best }[asks], { label: "part", inputs: {}, options: { log } });
    if (how !== "wait") while (!logged(log).includes("square 4")) await new Promise((done) => setTimeout(done, 5));
    if (how === "move") limited.moveDeadline(task.seconds());
    if (how === "cancel") limited.cancel();
    const value = (await unlessCancelled(asked))?.metrics.value ?? null;
    const after = await task.subtask(add, { label: "after", inputs: {}, options: { log, value: 9 } });
    return { outputs: [after.output(numberKind)], metrics: { value } };
  },
});

export const toys = [add, squares, twice, list, best, hurry];
