// A run's state in words.
import { relativeGap } from "../../model/results.ts";
import { formatPercent, formatSeconds, printable } from "../table.ts";
import { endedOf, secondsLeft, type Doing, type StageState } from "./tracker.ts";

const BAR = 10;
const short = (value: number): number => Number(value.toPrecision(6));

function inWords(progress: Doing["part"] = {}): string {
  const { step, done, total, unit = "", objective = NaN, bound = NaN, regret = NaN } = progress;
  const [found, proved] = [Number.isFinite(objective), Number.isFinite(bound)];
  const parts = [
    step,
    Number.isFinite(regret) && `regret ${formatPercent(regret)}`,
    done !== undefined && `${done}${total === undefined ? "" : `/${total}`} ${unit}`.trim(),
    found && proved && `gap ${Number((100 * relativeGap(objective, bound)).toPrecision(2))}%`,
    found && `best ${short(objective)}`,
    proved && `bound ${short(bound)}`,
  ];
  return parts.filter(Boolean).join(", ");
}

const describe = ({ own, part }: Doing): string => [inWords(own), inWords(part)].filter(Boolean).join("; ");

export function tallyOf({ ended }: StageState): string {
  return Object.entries(ended)
    .filter(([, count]) => count > 0)
    .map(([status, count]) => `${count} ${status}`)
    .join(", ");
}

/** What an unfinished stage is doing: its time left, and the oldest of its tasks that has anything to say. */
export function activityOf(stage: StageState, now: number): string {
  if (stage.running.size === 0) return "waiting";
  const left = secondsLeft(stage, now);
  const doing = [...stage.running.values()].map(describe).find(Boolean) ?? `${stage.running.size} running`;
  const { failed } = stage.ended;
  const parts = [
    failed > 0 && `${failed} failed`,
    left !== undefined && `~${formatSeconds(Math.ceil(left))} left`,
    doing,
  ];
  return parts.filter(Boolean).join(", ");
}

export function headline(stages: readonly StageState[], now: number): string {
  const sum = (count: (stage: StageState) => number): number => stages.reduce((all, stage) => all + count(stage), 0);
  return `${formatSeconds(Math.floor(now))}, ${sum(endedOf)}/${sum(({ total }) => total)} tasks`;
}

export interface Line {
  readonly text: string;
  readonly state: "done" | "failed" | "running" | "waiting";
}

function stateOf(stage: StageState): Line["state"] {
  if (stage.running.size > 0) return "running";
  if (stage.ended.failed > 0) return "failed";
  return endedOf(stage) === stage.total && stage.ended.skipped === 0 ? "done" : "waiting";
}

/** A line for each stage. Where they do not all fit, running stages go first, then failed and waiting ones. */
export function stageLines(stages: readonly StageState[], now: number, most: number): Line[] {
  const order = ["running", "failed", "waiting", "done"];
  const ranked = stages.toSorted((a, b) => order.indexOf(stateOf(a)) - order.indexOf(stateOf(b)));
  const shown = new Set(ranked.slice(0, stages.length > most ? most - 1 : most));
  const names = new Map([...shown].map((stage) => [stage, printable(stage.name).replace(/\s/g, " ").slice(0, 20)]));
  const nameWidth = Math.max(...[...names.values()].map((name) => name.length));
  const countWidth = Math.max(...stages.map(({ total }) => String(total).length));

  const lines = stages
    .filter((stage) => shown.has(stage))
    .map((stage): Line => {
      const ended = endedOf(stage);
      const bar = "█".repeat(Math.floor((BAR * ended) / stage.total)).padEnd(BAR, "░");
      const count = `${String(ended).padStart(countWidth)}/${String(stage.total).padEnd(countWidth)}`;
      const note = printable(ended === stage.total ? tallyOf(stage) : activityOf(stage, now)).replace(/\s/g, " ");
      return { text: `${names.get(stage)?.padEnd(nameWidth)} ${bar} ${count} ${note}`, state: stateOf(stage) };
    });
  const hidden = stages.length - shown.size;
  return hidden > 0 ? [...lines, { text: `and ${hidden} more stages`, state: "waiting" }] : lines;
}
