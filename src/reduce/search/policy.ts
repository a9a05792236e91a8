// What a search does next, as a pure function of its history. Until the effort is spent nothing here depends on it, so a
// longer search begins exactly as a shorter one did. Only a time limit brings in the clock.
import type { Tried } from "./parts.ts";

export type Step =
  | { readonly do: "propose"; readonly size: number }
  /** `judge` solves a small model more closely, and `price` prices its decision in full. */
  | { readonly do: "judge" | "price" | "test ties"; readonly attempt: number }
  | { readonly do: "improve"; readonly problem: number; readonly finishing: boolean };

export interface Goal {
  /** With `within`, sizes from `least` to `most` are searched, beginning at `first`. Otherwise only `most` is. */
  readonly sizes: { readonly least: number; readonly first: number; readonly most: number };
  /** A small model of size `most` is the full problem, so one is enough. */
  readonly whole: boolean;
  /** The one small model was given, so all the work that is left goes into the best decision and the bound. */
  readonly given?: boolean;
  readonly within?: number;
  /** The most small models to try. */
  readonly effort: number;
  /** The effort is the default one, so it need not all be spent. */
  readonly frugal: boolean;
  /** How many weighted sets one small model is worth, where it shows more and costs more. The default is 1. */
  readonly pace?: number;
  /** To which the user wants the chosen small model solved. */
  readonly gap?: number;
  readonly timeLimit?: number;
}

export interface History {
  readonly tried: readonly (Tried<{ readonly size: number }> & { readonly failed: boolean })[];
  /** The best of those, and what is still to be done before it can be the answer. */
  readonly leader?: { readonly attempt: number; readonly needs?: "judge" | "test ties" | "price" };
  /** How many had been tried when a leader was last checked, and whether a check has ever shown one to be worse. */
  readonly checks: { readonly after: number; readonly mattered: boolean };
  readonly problems: readonly { readonly gap: number; canImprove(finishing: boolean): boolean }[];
  /** In the unit of `work-limit`. */
  readonly work: { readonly models: number; readonly slices: number };
  readonly running: readonly Step[];
  readonly seconds: number;
}

/** The regret to reach where no size is asked for. */
export const DEFAULT_WITHIN = 0.01;
/** A regret or a gap this small is as good as none. */
const NEGLIGIBLE = 2e-6;
/** The search ends if so many small models have all failed. */
const HOPELESS = 4;
/** The default effort tries at least so many small models, and more only while a minute's work is not yet done. */
export const LEAST_EFFORT = 16;
const WORK_BUDGET = 60;
/** That is for each problem. A regret above this one is worth more work in proportion, up to so many times. */
const DEAR = { regret: 0.015, times: 5 };
/** From this share of a time limit on, any leader may be the last. */
const FINISHING = 0.6;

/** The regret at which a search of the default effort ends. It grows by 0.1% with every 25 tries, as gains get dearer. */
const acceptedRegret = (tries: number): number => (tries < LEAST_EFFORT ? 0 : tries * 4e-5);

/** A search for a small size gives each size so many tries before it doubles, or gives up on a long step down. */
const TRIES_TO_GROW = 6;
const TRIES_TO_SHRINK = 10;

/** The size to try for a regret of at most `within`, or nothing if the least size has reached it. */
function sizeWithin({ tried }: History, { sizes, pace = 1 }: Goal, within: number): number | undefined {
  const { least, first, most } = sizes;
  const spent = (size: number): number => pace * tried.filter(({ asked }) => asked === size).length;
  const reached = Math.min(...tried.filter(({ regret }) => regret <= within).map(({ model }) => model.size));
  if (reached <= least) return undefined;
  if (reached < Infinity) {
    const steps = [0.6, 0.8].map((share) => Math.max(least, Math.min(reached - 1, Math.round(share * reached))));
    return steps.find((size) => spent(size) < TRIES_TO_SHRINK) ?? reached - 1;
  }
  let size = Math.min(Math.max(first, least), most);
  while (size < most && spent(size) >= TRIES_TO_GROW) size = Math.min(2 * size, most);
  return size;
}

const regretOf = ({ tried, leader }: History): number => (leader ? tried[leader.attempt].regret : Infinity);

/** The size of the next small model, or nothing if no more are worth trying. */
function nextSize(history: History, goal: Goal): number | undefined {
  const { tried, running, problems, work } = history;
  const { sizes, whole, within, effort, frugal, timeLimit, pace = 1 } = goal;
  const begun = tried.length + running.filter((step) => step.do === "propose").length;
  if (begun >= effort || (tried.length >= HOPELESS && tried.every(({ failed }) => failed))) return undefined;
  const regret = regretOf(history);
  const budget = WORK_BUDGET * problems.length * Math.min(Math.max(regret / DEAR.regret, 1), DEAR.times);
  const isSpent =
    frugal &&
    timeLimit === undefined &&
    pace * begun >= LEAST_EFFORT &&
    work.models + work.slices > Math.sqrt(pace) * budget;
  if (isSpent && regret < Infinity && regret <= (within ?? Infinity)) return undefined;
  if (within !== undefined) return sizeWithin(history, goal, within);
  if (whole) return begun > 0 ? undefined : sizes.most;
  const accepted = Math.max(frugal ? acceptedRegret(pace * tried.length) : 0, NEGLIGIBLE);
  // Once no slice can narrow a gap, most of it is the bound's, so it may be a few times as wide.
  const isImproving = (p: number): boolean =>
    running.some((step) => step.do === "improve" && step.problem === p) || problems[p].canImprove(false);
  const isProved = problems.every(({ gap }, p) => gap <= accepted || (gap <= 4 * accepted && !isImproving(p)));
  return regret <= accepted && isProved ? undefined : sizes.most;
}

/** Beyond this gap, a regret says little. */
export const LOOSE = 0.01;
/** So little work on the bound is always worth its while. */
const SLIGHT_WORK = 2;

/** The gap should be small beside the leader's regret. Once it is below that regret, it gets a third of the work. */
function isWorthImproving(history: History, goal: Goal, gap: number): boolean {
  const { models, slices } = history.work;
  if (goal.given && !history.leader) return false;
  if (gap <= NEGLIGIBLE || slices < SLIGHT_WORK) return gap > NEGLIGIBLE;
  if (goal.given) return gap > Math.min(LOOSE, regretOf(history) / 10) && (gap > LOOSE / 10 || slices <= WORK_BUDGET);
  if (gap > LOOSE) return slices <= 4 * models + WORK_BUDGET;
  const regret = regretOf(history);
  return gap > regret / 10 && slices <= (gap > regret ? 2 * models : models / 2);
}

/** `wait` is for the oldest of the running steps. */
export function nextStep(history: History, goal: Goal): Step | "wait" | "stop" {
  const { tried, leader, checks, problems, running, seconds } = history;
  const rest = running.length > 0 ? "wait" : "stop";
  const timeUsed = seconds / (goal.timeLimit ?? Infinity);
  if (timeUsed >= 1 && leader) return rest;
  const size = nextSize(history, goal);
  const propose = size !== undefined && ({ do: "propose", size } as const);
  // A time limit must have something to return.
  if (timeUsed >= 1 || tried.length + running.length === 0) return propose || rest;

  const isProposing = !!propose || running.some((step) => step.do === "propose");
  const finishing = !isProposing || timeUsed >= FINISHING;
  // A check costs as much as a try or two, and seldom changes anything. Until one does, they come at growing intervals.
  const isCheckDue = leader?.needs !== "price" && (checks.mattered || tried.length >= 4 * Math.max(checks.after, 1));
  if (leader?.needs && (finishing || isCheckDue) && !running.some((step) => "attempt" in step)) {
    return { do: leader.needs, attempt: leader.attempt };
  }
  const problem = problems.findIndex(
    (each, p) =>
      !running.some((step) => step.do === "improve" && step.problem === p) &&
      isWorthImproving(history, goal, each.gap) &&
      each.canImprove(finishing),
  );
  return problem >= 0 && !(goal.whole && isProposing) ? { do: "improve", problem, finishing } : propose || rest;
}
