import { outcomesKind, type Outcomes } from "../../model/outcomes.ts";
import type { Sized } from "../../model/ranking.ts";
import { costsKind, solutionKind, type Costs, type Solution } from "../../model/results.ts";
import { isSameMeasure } from "../../model/risk.ts";
import { openProblem } from "../../problems/open.ts";
import { loadNeutral } from "../../problems/risk.ts";
import { UserError } from "../../task/errors.ts";
import type { GivenTask } from "../../task/inputs.ts";
import type { Task } from "../../task/task.ts";
import { isEvaluated, isSolved, loadOutputs, pairTrials, same, type Loaded, type Output } from "../trials.ts";

type Reader = Pick<Task<unknown, unknown>, "load" | "origin">;

/** A scenario set, the solve over it and the evaluation of its decision. */
export interface Candidate extends Sized {
  readonly set: Outcomes;
  readonly solution: Output<Solution, GivenTask>;
  readonly costs: Loaded<Costs>;
}

/** The regret that the options of `select` accept. */
export function toleranceOf({ rule, tolerance }: { readonly rule?: unknown; readonly tolerance?: unknown }): number {
  if (rule === "best") return 0;
  return typeof tolerance === "number" ? tolerance : rule === "smallest" ? 0.01 : 0;
}

const unpaired = (reason: string): UserError =>
  new UserError({
    reason,
    hint: "In `needs`, list each stage that solves over scenario sets, and the stage that evaluates its decisions",
  });

/** The decisions must all be for one problem, or for those that it was softened from, and judged by one measure. */
async function checkProblems(reader: Reader, evaluations: readonly Loaded<Costs>[]): Promise<void> {
  const other = evaluations.find(({ value }) => !isSameMeasure(value.risk, evaluations[0].value.risk));
  if (other) {
    throw new UserError({
      reason: `${reader.origin(evaluations[0].ref)} and ${reader.origin(other.ref)} evaluated under different risk measures`,
      hint: "Do not gather the axis that changes the measure, or evaluate every decision under one",
    });
  }
  const madeFor = await Promise.all(evaluations.map(async ({ value }) => (await reader.load(value.decision)).problem));
  const problems = madeFor.every((problem) => same(problem, madeFor[0]))
    ? madeFor
    : await Promise.all(madeFor.map(async (problem) => (await loadNeutral(reader, problem)).neutral));
  const accepts = async (a: number, b: number): Promise<boolean> =>
    same(problems[a], problems[b]) ||
    openProblem(await reader.load(problems[a])).originals.some((original) => same(original, problems[b]));
  let softest = 0;
  for (const next of problems.keys()) {
    if (await accepts(softest, next)) continue;
    if (!(await accepts(next, softest))) {
      throw new UserError({
        reason: `${reader.origin(evaluations[softest].ref)} and ${reader.origin(evaluations[next].ref)} evaluated decisions for different problems`,
        hint: "Do not gather the axis that changes the problem",
      });
    }
    softest = next;
  }
}

/** One candidate for each solve among the tasks, in their order. */
export async function findCandidates(reader: Reader, tasks: readonly GivenTask[]): Promise<Candidate[]> {
  const solutions = await loadOutputs(reader, tasks, solutionKind);
  const evaluations = await loadOutputs(reader, tasks, costsKind);
  if (solutions.length === 0) throw unpaired("There is no solve to select from");
  const missing = solutions.find(({ value }) => !isEvaluated(value.decision, evaluations));
  if (missing) throw unpaired(`No needed stage evaluated the decision of ${reader.origin(missing.ref)}`);

  const [first] = evaluations;
  const other = evaluations.find(({ value }) => !same(value.outcomes, first.value.outcomes));
  if (other) {
    throw new UserError({
      reason: `${reader.origin(first.ref)} and ${reader.origin(other.ref)} evaluated on different outcomes, so neither can be chosen over the other`,
      hint: "Give every `evaluate` stage the same outcomes in `needs`",
    });
  }
  await checkProblems(reader, evaluations);
  const extra = evaluations.find((costs) => !solutions.some(({ value }) => same(value.decision, costs.value.decision)));
  if (extra) throw unpaired(`${reader.origin(extra.ref)} evaluated a decision that no needed stage solved for`);

  const used = new Set([first, ...solutions].map(({ value }) => value.outcomes.hash));
  const sets = await loadOutputs(reader, tasks, outcomesKind);
  const unsolved = sets.find(({ ref, value }) => value.source && !used.has(ref.hash));
  if (unsolved) throw unpaired(`No needed stage solved over ${reader.origin(unsolved.ref)}`);

  const trials = pairTrials(solutions, evaluations).filter(isSolved);
  return Promise.all(
    trials.map(async ({ solution, costs }) => {
      const set = await reader.load(solution.value.outcomes);
      return { set, solution, costs, size: set.ids.length, objective: costs.value.objective, bound: costs.value.bound };
    }),
  );
}
