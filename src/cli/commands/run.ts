import { Option, type Command } from "commander";
import type { RunEvent } from "../../engine/events.ts";
import type { RunReport } from "../../engine/run.ts";
import { LONGEST_TIMER_MS } from "../../engine/stopwatch.ts";
import { planFiles, runPlanned, storeFolder } from "../../library/experiment.ts";
import type { Plan } from "../../engine/pipeline/plan.ts";
import { renderAnswer, type Voice } from "../answer/index.ts";
import { ciFiles, type CiFlags } from "../ci-files.ts";
import {
  count,
  duration,
  EXIT,
  selected,
  withPipelineFlags,
  withSelectionFlags,
  type PipelineFlags,
  type SelectionFlags,
} from "../flags.ts";
import { liveDisplay, type Verbosity } from "../live/display.ts";
import { output } from "../output.ts";
import { queueOption } from "../queue-flag.ts";
import { stopOnSignal } from "../relaunch.ts";
import { printJson, renderEnding, renderResults } from "../results.ts";

export interface RunFlags extends PipelineFlags, Verbosity, SelectionFlags, CiFlags {
  readonly maxTime?: number;
  readonly failFast?: boolean;
  readonly workers?: number;
  readonly queue?: string;
  readonly queueWait?: number;
  readonly tables?: boolean;
  readonly json?: boolean;
}

const OUT_OF_TIME = "out of time";

function exitCode({ tasks, interrupted }: RunReport, { reason }: AbortSignal): number {
  if (interrupted && reason !== OUT_OF_TIME) return EXIT.interrupted;
  if (tasks.some(({ status, missed }) => status === "failed" || missed)) return EXIT.failed;
  return interrupted ? EXIT.outOfTime : EXIT.success;
}

function reworded(event: RunEvent, voice: Voice | undefined): RunEvent {
  if (!voice || event.type !== "finished") return event;
  const { error, warnings } = event.report;
  const words = { error: error && voice.reword(error), warnings: warnings?.map(voice.reword) };
  return { ...event, report: { ...event.report, ...words } };
}

/** Runs plans with progress on the terminal, prints the results, and gives the exit code. */
export async function runAndShow(plans: readonly Plan[], flags: RunFlags, voice?: Voice): Promise<number> {
  const writeCiFiles = await ciFiles(plans, flags);
  const stopping = stopOnSignal();

  // The limit is on the whole command, as a CI job's is.
  const left = 1000 * ((flags.maxTime ?? 0) - process.uptime());
  if (flags.maxTime !== undefined)
    setTimeout(() => stopping.abort(OUT_OF_TIME), Math.min(Math.max(0, left), LONGEST_TIMER_MS)).unref();

  const display = liveDisplay(process.stderr, plans, flags);
  const report = await runPlanned(plans, {
    store: flags.store,
    workers: flags.workers,
    solver: flags.solver,
    queue: flags.queue,
    queueWait: flags.queueWait,
    force: flags.force,
    failFast: flags.failFast,
    signal: stopping.signal,
    onEvent: (event) => display.show(reworded(event, voice)),
    onNotice: (line) => display.log(line),
  }).finally(() => display.close());

  const shown = !flags.json && !report.interrupted && !flags.quiet;
  if (flags.json) printJson(report);
  else if (shown && flags.tables) output.write(renderResults(plans, report));
  const code = exitCode(report, stopping.signal);
  if (!flags.quiet || code !== EXIT.success)
    process.stderr.write(renderEnding(report, !shown || flags.tables === true));
  writeCiFiles(report);
  if (shown) output.write(await renderAnswer(plans, report, storeFolder(flags.store), voice));
  return code;
}

export function withRunFlags(command: Command): Command {
  return withPipelineFlags(command)
    .option("--workers <n>", "worker threads (default: one for each core)", count)
    .addOption(queueOption("run the jobs on the workers of this Redis"))
    .option("--queue-wait <time>", "how long to wait with no worker or no Redis (default: 60s)", duration)
    .option("--fail-fast", "stop everything when a task fails")
    .option("--max-time <time>", "stop cleanly after this long, such as 20m, and exit with 75", duration)
    .option("--junit <file>", "write each task's verdict as JUnit XML")
    .option("--summary <file>", "append the results as Markdown (default: $GITHUB_STEP_SUMMARY)")
    .option("--tables", "print each stage's tasks, metrics and tables before the answer")
    .option("--json", "print one JSON document instead of the answer")
    .addOption(new Option("-q, --quiet", "print only warnings and errors").conflicts("verbose"))
    .option("-v, --verbose", "print a line for each task");
}

export default function register(program: Command): void {
  withSelectionFlags(withRunFlags(program.command("run")))
    .description("run pipelines; what the store already holds is not done again")
    .argument("<pipeline...>", "YAML files, or glob patterns")
    .action(async (patterns: string[], flags: RunFlags) => {
      process.exitCode = await runAndShow(selected(await planFiles(patterns, flags.set ?? []), flags), flags);
    });
}
