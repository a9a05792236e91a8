// Judges decisions on a history of independent outcomes.
import type { Outcomes } from "../../model/outcomes.ts";
import type { TwoStageProblem } from "../../model/problem.ts";
import type { Decision, ProblemData, Sense, Solution } from "../../model/results.ts";
import { measured } from "../../model/risk.ts";
import type { Subject } from "../../solve/method.ts";
import type { Ref } from "../../task/ref.ts";
import type { Judge, Searcher, Slice, Spent } from "../search/parts.ts";
import type { Pool } from "../search/pool.ts";
import { Ladder } from "./ladder.ts";
import { estimated, strataJob } from "./race.ts";
import { observedRows, priceOnAll, totalsOf, withTotals, type OnOutcomes, type Steps } from "./steps.ts";

/** The `work-limit` for each outcome's integer recourse. Most of the gain comes from the first moments of a search. */
const RECOURSE_WORK = { coarse: 0.05, full: 0.5, inTime: 5 };
/** Under a time limit, the full price may take this share of the time that is left. */
const TIME_SHARE = 0.9;
/**
 * A sample comes first once an evaluation takes this much work, and so many decisions show how the outcomes differ. A
 * decision is dropped if it loses by so many standard errors.
 */
const RACE = { work: 1.5, known: 3, errors: 2 };

export class OutcomesJudge implements Judge<OnOutcomes> {
  readonly problem: Ref<ProblemData>;
  readonly opened: TwoStageProblem;
  readonly sense: Sense;
  readonly steps: Steps;
  readonly subject: Subject;
  readonly outcomes: Outcomes;
  readonly #ladder: Ladder;

  constructor(steps: Steps, subject: Subject, problem: TwoStageProblem, outcomes: Outcomes, seed: number) {
    this.problem = subject.problem;
    this.opened = problem;
    this.sense = problem.sense;
    this.steps = steps;
    this.subject = subject;
    this.outcomes = outcomes;
    this.#ladder = new Ladder(this, seed);
  }

  async priceOnAll(
    task: Searcher,
    label: string,
    decision: Ref<Decision>,
    accuracy: keyof typeof RECOURSE_WORK = "coarse",
  ): Promise<OnOutcomes> {
    const options = { "work-limit": RECOURSE_WORK[accuracy] };
    const priced = await priceOnAll(task, this.steps, { label, inputs: { ...this.subject, decision }, options });
    // A problem's own solver takes no limit, so it would only give the same again.
    const { duals, costlyCalls } = this.opened;
    return accuracy !== "coarse" || !duals?.preferred || costlyCalls ? { ...priced, accuracy: "full" } : priced;
  }

  async price(
    task: Searcher,
    label: string,
    { decision, outcomes: set }: Solution,
    pool: Pool<OnOutcomes>,
    tolerated: number,
  ): Promise<OnOutcomes> {
    const { best } = pool;
    const others = pool.members.filter((member) => member !== best && member.value < Infinity);
    if (!best || tolerated === Infinity || (best.work ?? 0) < RACE.work || others.length < RACE.known) {
      return this.priceOnAll(task, label, decision);
    }
    const known = [best, ...others].map(({ stored }) => stored);
    const request = { outcomes: this.subject.outcomes, known, rows: observedRows(await task.load(set)) };
    const { output: strata } = await task.run(strataJob, request);
    const inputs = { problem: this.problem, outcomes: strata.sample, decision };
    const sampled = await totalsOf(task, { label, inputs, options: { "work-limit": RECOURSE_WORK.coarse } });
    const { probabilities } = this.outcomes;
    const { totals, error } = estimated(strata, sampled, best.totals, probabilities);
    const value = sampled.includes(Infinity) ? Infinity : measured(this.opened.risk, totals, probabilities);
    const loses = value === Infinity || value - RACE.errors * error > best.value + tolerated * Math.abs(best.value);
    if (!loses) return this.priceOnAll(task, label, decision);
    return { decision, value, accuracy: "estimated", ...(await withTotals(task, totals)) };
  }

  priceInFull(task: Searcher, label: string, priced: OnOutcomes): Promise<OnOutcomes> {
    if (priced.accuracy === "full") return Promise.resolve(priced);
    const left = task.timeLeft();
    const limited = task.until(task.seconds() + TIME_SHARE * left, Infinity);
    return this.priceOnAll(limited, label, priced.decision, left < Infinity ? "inTime" : "full");
  }

  nextSlice(pool: Pool<OnOutcomes>, spent: Spent): string | undefined {
    return this.#ladder.next(pool, spent)?.doing;
  }

  improve(task: Searcher, pool: Pool<OnOutcomes>, spent: Spent): Promise<Slice<OnOutcomes>> {
    return this.#ladder.climb(task, pool, spent);
  }
}
