// Small two-stage problems written densely, and a stand-in for the engine.
import { createHash } from "node:crypto";
import { serialize } from "node:v8";
import { Deadline } from "../../src/engine/deadline.ts";
import { Cancelled } from "../../src/task/deadline.ts";
import { sparse } from "../solver/brute-force.ts";

/** Columns and rows have a `name`, and `first` if they are in the first stage. */
export function linearProblem(dense) {
  const program = sparse(dense);
  const names = (list) => list.map((item) => item.name);
  const rhs = Float64Array.from(dense.rows, (row) => (Number.isFinite(row.lower) ? row.lower : row.upper));
  return {
    type: "linear",
    model: {
      ...program,
      columns: { ...program.columns, names: names(dense.columns) },
      rows: { ...program.rows, names: names(dense.rows), rhs },
    },
    firstStageColumns: Uint8Array.from(dense.columns, (column) => (column.first ? 1 : 0)),
    firstStageRows: Uint8Array.from(dense.rows, (row) => (row.first ? 1 : 0)),
  };
}

export function outcomesOf(variables, rows, probabilities = rows.map(() => 1 / rows.length)) {
  const ids = rows.map((_, row) => `o${row + 1}`);
  return { variables, ids, probabilities: Float64Array.from(probabilities), values: Float64Array.from(rows.flat()) };
}

/** A stopwatch on a task's own `seconds`, which tests replace. */
function clockOf(task) {
  const alarm = (seconds, ring) => {
    let timer;
    const wait = () => (timer = setTimeout(() => (task.seconds() >= seconds ? ring() : wait()), 50).unref());
    if (seconds < Infinity) wait();
    return () => clearTimeout(timer);
  };
  return { seconds: () => task.seconds(), alarm };
}

/** Runs jobs in this thread, on artifacts in memory. */
export function memoryTask({ resumed = () => false } = {}) {
  const stored = new Map();
  const put = (kind, value) => {
    const hash = createHash("sha256").update(serialize(value)).digest("hex");
    stored.set(hash, value);
    return { kind, hash };
  };
  const reports = [];
  const task = {
    put,
    reports,
    load: async (ref) => stored.get(ref.hash),
    save: async (kind, value) => put(kind.name, value),
    progress: (report) => reports.push(report),
    key: "task",
    stored,
    discard: async (ref) => void stored.delete(ref.hash),
    seconds: () => 0,
    timeLeft: () => Infinity,
    until(seconds, grace) {
      const deadline = new Deadline(clockOf(this), () => this.timeLeft());
      deadline.move(seconds, grace);
      const timeLeft = () => deadline.timeLeft();
      const run = (job, input) =>
        new Promise((resolve, reject) => {
          if (deadline.ending()) return reject(new Cancelled());
          const release = deadline.watch(() => reject(new Cancelled()));
          this.run(job, input, { ...task, timeLeft })
            .then(resolve, reject)
            .finally(release);
        });
      return { ...this, timeLeft, run, moveDeadline: deadline.move.bind(deadline), cancel: () => undefined };
    },
    origin: () => "naive[seed=3]",
    run: async (job, input, context = task) => ({ output: await job.run(input, context), resumed: resumed() }),
  };
  return task;
}
