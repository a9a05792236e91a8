// A run's state in words.
import { relativeGap } from "../../model/results.ts";
import type { Progress } from "../../task/job.ts";
import { figure } from "../answer/layout.ts";
import { formatPercent, formatSeconds, printable } from "../table.ts";
import { endedOf, isSearch, isSearching, secondsLeft, type Doing, type StageState } from "./tracker.ts";

const BAR = 10;

const joined = (parts: readonly (string | false | undefined)[], by = ", "): string => parts.filter(Boolean).join(by);

const countOf = ({ done, total, unit = "" }: Progress): string | false =>
  done !== undefined && `${done}${total === undefined ? "" : `/${total}`} ${unit}`.trim();

function gapOf({ objective = NaN, bound = NaN }: Progress): string | false {
  const gap = relativeGap(objective, bound);
  return Number.isFinite(objective - bound) && Number.isFinite(gap) && `gap ${Number((100 * gap).toPrecision(2))}%`;
}

/** The optimum lies between the best cost and the bound. A share of it means nothing if it may be 0. */
function regretOf({ objective = NaN, bound = NaN, regret = NaN }: Progress): string | false {
  if (!Number.isFinite(regret)) return false;
  const found = `regret ${formatPercent(regret)}`;
  if (!Number.isFinite(objective - bound) || objective * bound <= 0) return found;
  const most = (regret * Math.abs(objective) + Math.abs(objective - bound)) / Math.abs(bound);
  return `${found} (at most ${formatPercent(Math.max(regret, most))})`;
}

function figuresOf(progress: Progress = {}): string {
  const { objective = NaN, bound = NaN } = progress;
  return joined([
    Number.isFinite(objective) && `best ${figure(objective)}`,
    Number.isFinite(bound) && `bound ${figure(bound)}`,
    regretOf(progress) || gapOf(progress),
  ]);
}

/** A part may be about a small set, whose objective and bound would be mistaken for the problem's. */
function partOf(part: Doing["part"] = {}): string {
  const gap = part.step !== undefined && gapOf(part);
  return joined([part.step, countOf(part), gap && `its own ${gap}`]);
}

function describe(doing: Doing): string {
  const { own = {}, part } = doing;
  return joined([isSearch(doing) ? own.doing : joined([countOf(own), figuresOf(own)]), partOf(part)], "; ");
}

const leading = ({ running }: StageState): Doing | undefined =>
  [...running.values()].find((doing) => isSearch(doing) || describe(doing) !== "");

/** How a stage's search stands on all the outcomes, or nothing. */
function standingOf(stage: StageState): string {
  const doing = leading(stage);
  return doing && isSearch(doing) ? figuresOf(doing.own) : "";
}

export function tallyOf({ ended }: StageState): string {
  return Object.entries(ended)
    .filter(([, count]) => count > 0)
    .map(([status, count]) => `${count} ${status}`)
    .join(", ");
}

/** What an unfinished stage is doing: its time left, and the oldest of its tasks that has anything to say. */
function activityOf(stage: StageState, now: number): string {
  if (stage.running.size === 0) return "waiting";
  const left = secondsLeft(stage, now);
  const doing = describe(leading(stage) ?? {}) || `${stage.running.size} running`;
  const { failed } = stage.ended;
  return joined([
    failed > 0 && `${failed} failed`,
    left !== undefined && `~${formatSeconds(Math.ceil(left))} left`,
    doing,
  ]);
}

export function headline(stages: readonly StageState[], now: number): string {
  const sum = (count: (stage: StageState) => number): number => stages.reduce((all, stage) => all + count(stage), 0);
  return `${formatSeconds(Math.floor(now))}, ${sum(endedOf)}/${sum(({ total }) => total)} tasks`;
}

/** One line for a log, about a few of the running stages. Searches go first. */
export function pulse(stages: readonly StageState[], now: number): string {
  const work = stages
    .filter(({ running }) => running.size > 0)
    .sort((a, b) => Number(isSearching(b)) - Number(isSearching(a)))
    .slice(0, 3)
    .map(
      (stage) =>
        `${stage.name} ${endedOf(stage)}/${stage.total}, ${joined([standingOf(stage), activityOf(stage, now)], "; ")}`,
    );
  return [headline(stages, now), ...work].join(" | ");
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

/**
 * A line for each stage, and below a search one for its figures, which would not fit beside it. Where they do not all
 * fit, running stages go first, then failed and waiting ones.
 */
export function stageLines(stages: readonly StageState[], now: number, most: number): Line[] {
  const order = ["running", "failed", "waiting", "done"];
  const ranked = stages.toSorted((a, b) => order.indexOf(stateOf(a)) - order.indexOf(stateOf(b)));
  const height = (some: readonly StageState[]): number => some.length + some.filter(standingOf).length;
  const room = height(stages) > most ? most - 1 : most;
  const shown = new Set(ranked.slice(0, room).filter((_, n) => height(ranked.slice(0, n + 1)) <= room));
  const names = new Map([...shown].map((stage) => [stage, printable(stage.name).replace(/\s/g, " ").slice(0, 20)]));
  const nameWidth = Math.max(...[...names.values()].map((name) => name.length));
  const countWidth = Math.max(...stages.map(({ total }) => String(total).length));

  const lines = stages
    .filter((stage) => shown.has(stage))
    .flatMap((stage): Line[] => {
      const ended = endedOf(stage);
      const bar = "█".repeat(Math.floor((BAR * ended) / stage.total)).padEnd(BAR, "░");
      const count = `${String(ended).padStart(countWidth)}/${String(stage.total).padEnd(countWidth)}`;
      const note = printable(ended === stage.total ? tallyOf(stage) : activityOf(stage, now)).replace(/\s/g, " ");
      const standing = standingOf(stage);
      const texts = [`${names.get(stage)?.padEnd(nameWidth)} ${bar} ${count} ${note}`, standing && `  ${standing}`];
      return texts.filter(Boolean).map((text) => ({ text, state: stateOf(stage) }));
    });
  const hidden = stages.length - shown.size;
  return hidden > 0 ? [...lines, { text: `and ${hidden} more stages`, state: "waiting" }] : lines;
}
