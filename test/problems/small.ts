// Small two-stage problems written densely, and a stand-in for the engine.
import { createHash } from "node:crypto";
import { serialize } from "node:v8";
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
    seconds: () => 0,
    timeLeft: () => Infinity,
    // Its jobs read the deadline, but are never cancelled.
    until(seconds) {
      const timeLeft = () => Math.max(0, Math.min(seconds - this.seconds(), this.timeLeft()));
      const run = (job, input) => this.run(job, input, { ...task, timeLeft });
      return { ...this, timeLeft, run, moveDeadline() {} };
    },
    origin: () => "naive[seed=3]",
    run: async (job, input, context = task) => ({ output: await job.run(input, context), resumed: resumed() }),
  };
  return task;
}
