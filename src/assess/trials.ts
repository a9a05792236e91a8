// Pairs solves with the evaluations of their decisions, by the links between artifacts.
import type { Costs, Decision, Solution } from "../model/results.ts";
import type { JobContext } from "../task/job.ts";
import { isKind, type Kind, type Ref } from "../task/ref.ts";

type Reader = Pick<JobContext, "load">;

export interface Loaded<T> {
  readonly ref: Ref<T>;
  readonly value: T;
}

/** An artifact and the task that gave it. */
export interface Output<T, From> extends Loaded<T> {
  readonly task: From;
}

/** A decision's evaluation and, unless the decision came from a file, the solve that found it, which names its set. */
export interface Trial<S = Loaded<Solution>, C = Loaded<Costs>> {
  readonly costs: C;
  readonly solution?: S;
}

export const same = (a: Ref, b: Ref): boolean => a.hash === b.hash;

export function loadAll<T>(reader: Reader, refs: readonly Ref<T>[]): Promise<Loaded<T>[]> {
  return Promise.all(refs.map(async (ref) => ({ ref, value: await reader.load(ref) })));
}

export async function loadOutputs<T, From extends { readonly outputs: readonly Ref[] }>(
  reader: Reader,
  tasks: readonly From[],
  kind: Kind<T>,
): Promise<Output<T, From>[]> {
  const outputs: Output<T, From>[] = [];
  for (const task of tasks) {
    for (const ref of task.outputs) if (isKind(ref, kind)) outputs.push({ task, ref, value: await reader.load(ref) });
  }
  return outputs;
}

/** One trial for each of the decisions that was evaluated, in their order. By default they are those of the solves. */
export function pairTrials<S extends Loaded<Solution>, C extends Loaded<Costs>>(
  solutions: readonly S[],
  evaluations: readonly C[],
  decisions: readonly Ref<Decision>[] = solutions.map(({ value }) => value.decision),
): Trial<S, C>[] {
  const unpaired = [...solutions];
  return decisions.flatMap((decision) => {
    const costs = evaluations.find(({ value }) => same(value.decision, decision));
    if (!costs) return [];
    // Several sets can lead to one decision, each with its own in-sample objective, so a solution serves only once.
    const at = unpaired.findIndex(({ value }) => same(value.decision, decision));
    return [{ costs, solution: at < 0 ? undefined : unpaired.splice(at, 1)[0] }];
  });
}

export const isSolved = <S, C>(trial: Trial<S, C>): trial is Required<Trial<S, C>> => trial.solution !== undefined;

export function isEvaluated(decision: Ref<Decision>, evaluations: readonly Loaded<Costs>[]): boolean {
  return evaluations.some(({ value }) => same(value.decision, decision));
}
