// What a run prints while it is going, on standard error.
import type { RunEvent, TaskReport } from "../../engine/events.ts";
import type { Plan } from "../../engine/pipeline/plan.ts";
import { taskLabel } from "../../task/task.ts";
import { formatMetric, formatSeconds, formatValue, printable } from "../table.ts";
import { headline, pulse, stageLines, tallyOf, type Line } from "./lines.ts";
import { Screen, type Terminal } from "./screen.ts";
import { endedOf, isSearching, Tracker } from "./tracker.ts";

export interface Display {
  show(event: RunEvent): void;
  /** A line that is about no one task, which no flag hides. */
  log(line: string): void;
  close(): void;
}

export interface Verbosity {
  readonly quiet?: boolean;
  readonly verbose?: boolean;
}

function taskLine(report: TaskReport): string {
  const metrics = Object.entries(report.metrics).map(
    ([name, value]) => `${name} ${formatValue(formatMetric(report.uses, name, value))}`,
  );
  const how = report.status === "ran" ? `ran in ${formatSeconds(report.seconds)}` : report.status;
  return `${taskLabel(report)} ${how}${metrics.length > 0 ? `: ${metrics.join(", ")}` : ""}`;
}

/** Warnings and errors, which no flag hides. */
function noticesOf(event: RunEvent): string[][] {
  if (event.type === "retrying") return [["warning", `${event.cause}; trying once more on a fresh worker`]];
  if (event.type === "damaged") return [["warning", "its stored result is damaged or gone; recomputing it"]];
  if (event.type !== "finished") return [];
  const { warnings = [], status, error = "", missed = [] } = event.report;
  const errors = status === "failed" ? [error] : missed;
  return [...warnings.map((text) => ["warning", text]), ...errors.map((text) => ["error", text])];
}

/**
 * When a log next gets a line, in seconds. A run of hours must not flood it, but whoever waits for a search hears of
 * it within ten seconds, even if the timer is late.
 */
function nextPulse(last: number | undefined, searching: boolean): number {
  if (last === undefined) return 3;
  return last + (searching ? 9 : Math.min(60, Math.max(10, last / 4)));
}

/** A terminal gets a line for each stage, redrawn. A log gets a line when a stage ends, and one every few seconds. */
export function liveDisplay(terminal: Terminal, plans: readonly Plan[], { quiet, verbose }: Verbosity): Display {
  const began = performance.now();
  const now = (): number => (performance.now() - began) / 1000;
  const tracker = new Tracker(plans);
  const { stages } = tracker;
  const live = terminal.isTTY && process.env.TERM !== "dumb" && !quiet;
  const screen = live ? new Screen(terminal, !process.env.NO_COLOR) : undefined;
  const said = new Set<string>();
  let unsaid = "";
  let lastPulse: number | undefined;

  const log = (line: string): void => {
    if (screen) unsaid += `${printable(line)}\n`;
    else terminal.write(`${printable(line)}\n`);
  };
  const draw = (lines: readonly Line[]): void => {
    screen?.draw(lines, unsaid);
    unsaid = "";
  };

  const tick = (): void => {
    const time = now();
    if (screen)
      return draw([{ text: headline(stages, time), state: "running" }, ...stageLines(stages, time, screen.room - 1)]);
    if (quiet || time < nextPulse(lastPulse, stages.some(isSearching))) return;
    lastPulse = time;
    log(pulse(stages, time));
  };
  const timer = setInterval(tick, 100);

  return {
    show(event) {
      const stage = tracker.note(event, now());
      for (const [level, text] of noticesOf(event)) {
        // The tasks of a grid often have the same thing to say.
        const id = `${event.task.stage}\n${text}`;
        if (verbose || event.type !== "finished" || !said.has(id)) log(`${level}: ${taskLabel(event.task)}: ${text}`);
        said.add(id);
      }
      if (event.type !== "finished" || !stage) return;
      if (verbose) log(taskLine(event.report));
      const worked = endedOf(stage) === stage.total && stage.ended.ran > 0;
      if (worked && !screen && !quiet) log(`${stage.name}: ${tallyOf(stage)}`);
    },
    log,
    close() {
      clearInterval(timer);
      draw([]);
    },
  };
}
