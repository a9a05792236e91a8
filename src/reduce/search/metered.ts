// Counts what the subtasks of a step have spent, whether they ran now or were stored.
import { distinctWeights, outcomesKind, type Outcomes } from "../../model/outcomes.ts";
import { isKind, type Ref } from "../../task/ref.ts";
import type { Searcher } from "./parts.ts";

export interface Effort {
  /** Of the unit of `work-limit`. Whole numbers add up alike in any order. */
  thousandths: number;
  /** Second stages: one for each distinct outcome in each pass, and an extensive form is one pass. */
  solves: number;
}

const counted = new WeakMap<Outcomes, number>();

async function distinctIn(task: Searcher, { outcomes: ref }: { readonly outcomes?: unknown }): Promise<number> {
  const isRef = (value: unknown): value is Ref => typeof value === "object" && value !== null && "kind" in value;
  if (!isRef(ref) || !isKind(ref, outcomesKind)) return 0;
  const outcomes = await task.load(ref);
  const count = counted.get(outcomes) ?? distinctWeights(outcomes).size;
  counted.set(outcomes, count);
  return count;
}

export function metered(task: Searcher): { task: Searcher; spent: Effort } {
  const spent = { thousandths: 0, solves: 0 };
  const counting = (inner: Searcher): Pick<Searcher, "subtask" | "until"> => ({
    async subtask(type, request) {
      const done = await inner.subtask(type, request);
      const { rounds = 1, solves = Number(rounds) * (await distinctIn(task, request.inputs)) } = done.metrics;
      spent.thousandths += Math.round(1000 * Number(done.metrics.work ?? 0));
      spent.solves += Number(solves);
      return done;
    },
    until(seconds, grace) {
      const limited = inner.until(seconds, grace);
      return { ...limited, ...counting(limited) };
    },
  });
  return { task: { ...task, ...counting(task) }, spent };
}
