// What holds a solve to its time limit when its jobs do not end in time.
import { UserError } from "../task/errors.ts";
import type { Coordinator } from "./method.ts";

/** By how many seconds a time limit may be overrun. */
export const overrunOf = (timeLimit: number): number => Math.max(0.1 * timeLimit, 2);

/** When a solve ends whatever it is waiting for. The rest of the overrun is left for storing its result. */
export const deadlineOf = (timeLimit: number): number => timeLimit + 0.8 * overrunOf(timeLimit);

/** How often the clock is read. */
export const WATCH_MS = 50;

export const outOfTime = (timeLimit: number | undefined): UserError =>
  new UserError({
    reason: `No decision was found within the time limit of ${timeLimit} s`,
    hint: "Raise `time-limit`, or solve over fewer outcomes",
  });

/** Waits for work that has no decision to show until it ends. The engine stops its jobs when the task fails. */
export async function beforeDeadline<T>(
  task: Coordinator,
  timeLimit: number | undefined,
  work: Promise<T>,
): Promise<T> {
  if (timeLimit === undefined) return work;
  let timer: NodeJS.Timeout | undefined;
  const late = new Promise<never>((_, reject) => {
    timer = setInterval(() => task.seconds() >= deadlineOf(timeLimit) && reject(outOfTime(timeLimit)), WATCH_MS);
  });
  try {
    return await Promise.race([work, late]);
  } finally {
    clearInterval(timer);
  }
}
