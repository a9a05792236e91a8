// Pairs solves with the evaluations of their decisions, by the links between artifacts.
import type { Costs, Decision, Solution } from "../model/results.ts";
import type { JobContext } from "../task/job.ts";
import { isKind, type Kind, type Ref } from "../task/ref.ts";

export type Reader = Pick<JobContext, "load">;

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
  // Reversed, so that the first evaluation of a decision stands, and its first solution is the first to be taken.
  const costsOf = new Map(evaluations.toReversed().map((costs) => [costs.value.decision.hash, costs]));
  const unpaired = new Map<string, S[]>();
  for (const solution of solutions.toReversed()) {
    const { hash } = solution.value.decision;
    if (!unpaired.get(hash)?.push(solution)) unpaired.set(hash, [solution]);
  }
  return decisions.flatMap(({ hash }) => {
    const costs = costsOf.get(hash);
    // Several sets can lead to one decision, each with its own in-sample objective, so a solution serves only once.
    return costs ? [{ costs, solution: unpaired.get(hash)?.pop() }] : [];
  });
}

export const isSolved = <S, C>(trial: Trial<S, C>): trial is Required<Trial<S, C>> => trial.solution !== undefined;

export function isEvaluated(decision: Ref<Decision>, evaluations: readonly Loaded<Costs>[]): boolean {
  return evaluations.some(({ value }) => same(value.decision, decision));
}
