// What every benchmark shares: a scratch folder, the real command, and one way to print.
import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { text } from "node:stream/consumers";
import { renderTable } from "../src/cli/table.ts";
import type { TaskReport } from "../src/engine/events.ts";
import type { Scalar } from "../src/task/task.ts";
import { decodeArtifact } from "../src/engine/store/codec.ts";
import { hashedPath } from "../src/engine/store/files.ts";
import type { RunTask } from "../src/engine/store/records.ts";
import type { Kind } from "../src/task/ref.ts";
import { listRuns, readRunTasks } from "../src/engine/store/runs.ts";

export function publicData(...parts: string[]): string {
  const folder = resolve(process.env.FEWCAST_DATA ?? "../shared/data");
  if (!existsSync(folder)) throw new Error(`the public data sets are not in ${folder}: set FEWCAST_DATA`);
  return join(folder, ...parts);
}

export function smpsStage(name: string): string {
  return `{ uses: smps, with: { path: ${JSON.stringify(publicData("smps", name))} } }`;
}

export interface Measured {
  /** Wall time of the whole command, start-up included. */
  readonly seconds: number;
  readonly peakMegabytes: number;
  readonly tasks: readonly TaskReport[];
  readonly store: string;
  task(stage: string): TaskReport;
  /** The tasks of every run on the same store. */
  history(): RunTask[];
  /** An output of the stage's first task, or of its nth. */
  artifact<T>(stage: string, kind: Kind<T>, nth?: number): T;
}

export const keptStore = process.env.FEWCAST_BENCH_STORE;

const RUN = ["run", "pipeline.yaml"];

const REPORT_PEAK = `data:text/javascript,process.on("exit",()=>console.error("peak",process.resourceUsage().maxRSS))`;

/** The most kilobytes that a process and its children hold at once, sampled until the function that it gives is called. */
function watchMemory(pid?: number): () => number {
  let peak = 0;
  const timer = setInterval(() => {
    execFile("ps", ["-A", "-o", "pid=,ppid=,rss="], (error, listing) => {
      const all = listing.split("\n").map((line) => line.trim().split(/\s+/).map(Number));
      const family = all.filter(([own, parent]) => own === pid || parent === pid);
      peak = error
        ? NaN
        : Math.max(
            peak,
            family.reduce((sum, [, , kilobytes]) => sum + kilobytes, 0),
          );
    });
  }, 500);
  return () => {
    clearInterval(timer);
    return peak;
  };
}

/** A new folder with these files, whose `run` runs its `pipeline.yaml` on a store that starts empty. */
export function scratch(
  files: Readonly<Record<string, string>>,
  cli = "dist/cli.js",
): {
  readonly folder: string;
  run(...flags: string[]): Promise<Measured>;
  /** Takes the arguments of any command that prints what `run` does. */
  command(args: readonly string[]): Promise<Measured>;
  /** The same for long runs: on the store that FEWCAST_BENCH_STORE names, if it is set. */
  resumable(args?: readonly string[]): Promise<Measured>;
} {
  const folder = mkdtempSync(join(tmpdir(), "fewcast-bench-"));
  process.setMaxListeners(0).on("exit", () => rmSync(folder, { recursive: true, force: true }));
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);

  const measure = async (args: readonly string[]): Promise<Measured> => {
    const began = performance.now();
    const command = ["--import", REPORT_PEAK, resolve(cli), ...args, "--json"];
    const child = spawn(process.execPath, command, { cwd: folder });
    // Native HiGHS runs in worker processes, which the command's own peak leaves out.
    const withWorkers = args.includes("native") ? watchMemory(child.pid) : undefined;
    const [stdout, stderr, [code]] = await Promise.all([text(child.stdout), text(child.stderr), once(child, "close")]);
    const seconds = (performance.now() - began) / 1000;
    const peak = Math.max(Number(/peak (\d+)\s*$/.exec(stderr)?.[1]), withWorkers?.() ?? 0);
    if (code !== 0) throw new Error(`fewcast exited with ${code}:\n${stderr}`);
    const tasks: TaskReport[] = JSON.parse(stdout).tasks;
    const task = (stage: string, nth = 0): TaskReport => tasks.filter((report) => report.stage === stage)[nth];
    const store = args.includes("--store") ? args[args.indexOf("--store") + 1] : join(folder, "artifacts");
    return {
      seconds,
      peakMegabytes: Math.round(peak / 1024),
      tasks,
      store,
      task,
      history: () =>
        listRuns(store)
          .reverse()
          .flatMap(({ id }) => readRunTasks(store, id)),
      artifact: (stage, kind, nth) =>
        decodeArtifact(readFileSync(hashedPath(store, "objects", task(stage, nth).outputs[kind.name]))),
    };
  };
  return {
    folder,
    run: (...flags) => measure([...RUN, ...flags]),
    command: measure,
    resumable: (args = RUN) =>
      measure([...args, "--store", keptStore ? resolve(keptStore) : join(folder, "artifacts")]),
  };
}

export const mean = (values: readonly number[]): number =>
  values.reduce((sum, value) => sum + value, 0) / values.length;

export function timed<T>(action: () => T): { result: T; seconds: number } {
  const began = performance.now();
  const result = action();
  return { result, seconds: (performance.now() - began) / 1000 };
}

/** A speed is worth nothing if the answers differ. */
export function requireClose(what: string, found: number, expected: number, tolerance = 1e-6): void {
  if (Math.abs(found - expected) <= tolerance * Math.max(1, Math.abs(expected))) return;
  throw new Error(`${what}: found ${found}, expected ${expected}`);
}

export function printTable(title: string, columns: readonly string[], rows: readonly (readonly Scalar[])[]): void {
  const rounded = rows.map((row) => row.map((cell) => (typeof cell === "number" ? Number(cell.toFixed(3)) : cell)));
  console.log(["", title, ...renderTable(columns, rounded)].join("\n"));
}

/** For a table whose rows take minutes. It prints the head, and gives a function that prints a row. */
export function startTable(title: string, widths: Readonly<Record<string, number>>): (...cells: string[]) => void {
  const columns = Object.entries(widths);
  const print = (...cells: string[]): void =>
    console.log(
      columns
        .map(([name, width], c) => (cells[c] ?? "").padEnd(Math.max(width, name.length)))
        .join("  ")
        .trimEnd(),
    );
  console.log(`\n${title}`);
  print(...Object.keys(widths));
  return print;
}
