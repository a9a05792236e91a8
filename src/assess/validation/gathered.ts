import { UserError } from "../../task/errors.ts";
import type { Costs, Decision, ProblemData, Solution } from "../../model/results.ts";
import type { Outcomes } from "../../model/outcomes.ts";
import { isSameMeasure } from "../../model/risk.ts";
import { riskOf } from "../../problems/risk.ts";
import type { Task } from "../../task/task.ts";
import type { Ref } from "../../task/ref.ts";
import { isEvaluated, isSolved, loadAll, pairTrials, same, type Loaded, type Trial } from "../trials.ts";

export interface Gathered {
  readonly problem: Ref<ProblemData>;
  readonly outcomes: readonly Ref<Outcomes>[];
  readonly decisions: readonly Ref<Decision>[];
  readonly costs: readonly Ref<Costs>[];
  readonly solutions: readonly Ref<Solution>[];
  /** From each task of every needed stage, once. */
  readonly everyDecision: readonly Ref<Decision>[];
  readonly everySolution: readonly Ref<Solution>[];
}

type GatheringTask = Pick<Task<unknown, Gathered>, "inputs" | "load" | "origin">;

const within = (some: readonly Ref[], all: readonly Ref[]): boolean => some.every((a) => all.some((b) => same(a, b)));

function mismatch(reason: string): UserError {
  return new UserError({
    reason,
    hint: "In `needs`, list the scenario sets, the stage that solves over them and the stage that evaluates its decisions, after any others",
  });
}

function checkCosts(task: GatheringTask, costs: readonly Loaded<Costs>[]): void {
  const [first] = costs;
  for (const { ref, value } of costs) {
    if (!task.inputs.decisions.some((decision) => same(decision, value.decision))) {
      throw mismatch(`${task.origin(ref)} evaluated a decision that is not among those to validate`);
    }
    if (!same(value.outcomes, first.value.outcomes)) {
      throw new UserError({
        reason: `${task.origin(first.ref)} and ${task.origin(ref)} evaluated on different outcomes, so they cannot be compared`,
        hint: "Evaluate every decision on the same outcomes, or do not gather the axis that changes them",
      });
    }
  }
}

/** The sets may be left out of `needs`, as each solution names its own. Those that are given must be the right ones. */
function checkSets(task: GatheringTask, solutions: readonly Loaded<Solution>[], data: Ref<Outcomes>): void {
  const sets = task.inputs.outcomes;
  if (solutions.length === 0 || sets.every((set) => same(set, data))) return;
  for (const { ref, value } of solutions) {
    if (!sets.some((set) => same(set, value.outcomes))) {
      throw mismatch(`${task.origin(ref)} was not solved over any of the scenario sets to validate`);
    }
  }
  const unsolved = sets.find((set) => !solutions.some(({ value }) => same(set, value.outcomes)));
  if (unsolved) throw mismatch(`No decision to validate was solved over ${task.origin(unsolved)}`);
}

/** Gathering an axis that only another input has, such as the pool's seeds, repeats each task. This undoes that. */
function oncePerTask<T>(gathered: readonly Ref<T>[], every: readonly Ref<T>[]): Ref<T>[] {
  const left = new Map<string, number>();
  for (const { hash } of every) left.set(hash, (left.get(hash) ?? 0) + 1);
  return gathered.filter(({ hash }) => {
    const count = left.get(hash) ?? 0;
    left.set(hash, count - 1);
    return count > 0;
  });
}

/** One trial for each gathered decision, in their order. */
export async function gatheredTrials(task: GatheringTask): Promise<Trial[]> {
  const { inputs } = task;
  for (const { ref, value } of await loadAll(task, inputs.decisions)) {
    if (!same(value.problem, inputs.problem)) {
      throw new UserError({
        reason: `${task.origin(ref)} is a decision for another problem than ${task.origin(inputs.problem)}`,
      });
    }
  }
  const allCosts = await loadAll(task, inputs.costs);
  const risk = riskOf(await task.load(inputs.problem));
  const other = allCosts.find(({ value }) => !isSameMeasure(value.risk, risk));
  if (other) {
    throw new UserError({
      reason: `${task.origin(other.ref)} evaluated under another risk measure than that of ${task.origin(inputs.problem)}`,
      hint: "Put the same problem in `needs` of both stages",
    });
  }
  const solutions = await loadAll(task, oncePerTask(inputs.solutions, inputs.everySolution));
  const solvedFor = solutions.map(({ value }) => value.decision);
  // A stage that gave the decisions gave the solutions too, unless a solve merely stands earlier in `needs`.
  const solved = within(inputs.decisions, solvedFor) && within(solvedFor, inputs.decisions);
  const decisions = solved ? solvedFor : oncePerTask(inputs.decisions, inputs.everyDecision);
  const missing = decisions.find((decision) => !isEvaluated(decision, allCosts));
  if (missing) throw mismatch(`None of the costs to validate are for the decision of ${task.origin(missing)}`);
  const trials = pairTrials(solutions, allCosts, decisions);
  const paired = trials.filter(isSolved).map(({ solution }) => solution);
  checkCosts(task, allCosts);
  checkSets(task, paired, allCosts[0].value.outcomes);
  return trials;
}
