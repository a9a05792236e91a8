// The time and the work that one solve may take. Neither limit ends a solve that has nothing to return yet.
import { workDone } from "../solver/work.ts";
import type { LimitedTask } from "../task/deadline.ts";
import type { CoordinatingTask } from "../task/define.ts";
import { defineJob, type Job, type JobContext } from "../task/job.ts";

export interface Limits {
  /** In seconds on the task's clock. A deadline that the task inherits holds too, but never changes the method. */
  readonly timeLimit?: number;
  /** In the nominal seconds of `workDone`. */
  readonly workLimit?: number;
}

export interface Metered<T> {
  readonly result: T;
  readonly work: number;
}

/** A job that states the work that it took. */
export function meteredJob<Input, Output>(
  name: string,
  run: (input: Input, context: JobContext) => Promise<Output>,
  isCutShort?: (output: Output) => boolean,
): Job<Input, Metered<Output>> {
  const metered = async (input: Input, context: JobContext): Promise<Metered<Output>> => {
    const before = workDone();
    return { result: await run(input, context), work: workDone() - before };
  };
  return defineJob(name, metered, isCutShort && (({ result }) => isCutShort(result)));
}

/** One evaluation gets about this share of a work limit, but each outcome at least so much. */
const EVALUATION = { share: 0.25, least: 0.05 };

/** The work limit for each of so many outcomes in an evaluation. */
export const outcomeLimit = ({ workLimit }: Limits, outcomes: number): number | undefined =>
  workLimit && Math.max((EVALUATION.share * workLimit) / outcomes, EVALUATION.least);

/** A time limit may be overrun by a tenth, or by 2 s. Jobs get this share of that, and the rest is for the result. */
const GRACE = 0.6;
/** Seconds that a solve has for a bound if its first decision comes late. */
const LATE_BOUND = 0.5;

export class Budget implements Limits {
  readonly task: LimitedTask;
  readonly timeLimit?: number;
  readonly workLimit?: number;
  work = 0;
  /** The time was overrun before there was a result. */
  waited = false;
  #hasResult = false;
  readonly #deadline: number;
  readonly #grace: number;

  constructor(task: CoordinatingTask<unknown, unknown>, { timeLimit, workLimit }: Limits) {
    this.timeLimit = timeLimit;
    this.workLimit = workLimit;
    this.#deadline = Math.min(timeLimit ?? Infinity, task.seconds() + task.timeLeft());
    this.#grace = GRACE * Math.max(0.1 * this.#deadline, 2);
    this.task = task.until(this.#deadline, Infinity);
  }

  async run<Input, Output>(job: Job<Input, Metered<Output>>, input: Input): Promise<Output> {
    const { result, work } = (await this.task.run(job, input)).output;
    this.work += work;
    return result;
  }

  /** A share of the work that is left, as the limit of one job. Read it only between rounds, or it depends on timing. */
  share(part: number): number | undefined {
    return this.workLimit && part * Math.max(this.workLimit - this.work, this.workLimit / 10);
  }

  get isLate(): boolean {
    return this.task.timeLeft() <= 0;
  }

  get isSpent(): boolean {
    return this.isLate || this.work >= (this.workLimit ?? Infinity);
  }

  /** There is a result to return, so from now on work that overruns the time is cancelled. */
  secure(): void {
    if (this.#hasResult) return;
    this.#hasResult = true;
    if (this.#deadline === Infinity) return;
    const late = this.task.seconds() - this.#deadline;
    this.waited = late > this.#grace;
    this.task.moveDeadline(this.#deadline, Math.max(this.#grace, late + LATE_BOUND));
  }
}
