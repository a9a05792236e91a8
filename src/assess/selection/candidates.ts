import { UserError } from "../../task/errors.ts";
import { costsKind, solutionKind, type Costs, type Solution } from "../../model/results.ts";
import { outcomesKind, type Outcomes } from "../../model/outcomes.ts";
import type { GivenTask } from "../../task/inputs.ts";
import type { Task } from "../../task/task.ts";
import type { Kind, Ref } from "../../task/ref.ts";

type Reader = Pick<Task<unknown, unknown>, "load" | "origin">;

interface Output<T> {
  readonly from: GivenTask;
  readonly ref: Ref<T>;
  readonly value: T;
}

/** A scenario set, the solve over it and the evaluation of its decision. */
export interface Candidate {
  readonly set: Outcomes;
  readonly solution: Output<Solution>;
  readonly costs: Output<Costs>;
}

function outputsOf<T>(reader: Reader, tasks: readonly GivenTask[], kind: Kind<T>): Promise<Output<T>[]> {
  const isKind = (ref: Ref): ref is Ref<T> => ref.kind === kind.name;
  const found = tasks.flatMap((from) => from.outputs.filter(isKind).map((ref) => ({ from, ref })));
  return Promise.all(found.map(async ({ from, ref }) => ({ from, ref, value: await reader.load(ref) })));
}

const unpaired = (reason: string): UserError =>
  new UserError({
    reason,
    hint: "In `needs`, list each stage that solves over scenario sets, and the stage that evaluates its decisions",
  });

/** One candidate for each solve among the tasks, in their order, found by the links between artifacts. */
export async function findCandidates(reader: Reader, tasks: readonly GivenTask[]): Promise<Candidate[]> {
  const solutions = await outputsOf(reader, tasks, solutionKind);
  const evaluations = await outputsOf(reader, tasks, costsKind);
  if (solutions.length === 0) throw unpaired("There is no solve to select from");
  const candidates: Candidate[] = [];
  for (const solution of solutions) {
    const costs = evaluations.find(({ value }) => value.decision.hash === solution.value.decision.hash);
    if (!costs) throw unpaired(`No needed stage evaluated the decision of ${reader.origin(solution.ref)}`);
    candidates.push({ set: await reader.load(solution.value.outcomes), solution, costs });
  }

  const [first] = evaluations;
  const { problem } = await reader.load(first.value.decision);
  for (const { ref, value } of evaluations) {
    const both = `${reader.origin(first.ref)} and ${reader.origin(ref)}`;
    if (value.outcomes.hash !== first.value.outcomes.hash) {
      throw new UserError({
        reason: `${both} evaluated on different outcomes, so neither can be chosen over the other`,
        hint: "Give every `evaluate` stage the same outcomes in `needs`",
      });
    }
    if ((await reader.load(value.decision)).problem.hash !== problem.hash) {
      throw new UserError({
        reason: `${both} evaluated decisions for different problems`,
        hint: "Do not gather the axis that changes the problem",
      });
    }
    if (!solutions.some((solution) => solution.value.decision.hash === value.decision.hash)) {
      throw unpaired(`${reader.origin(ref)} evaluated a decision that no needed stage solved for`);
    }
  }

  const used = new Set([first, ...solutions].map(({ value }) => value.outcomes.hash));
  const sets = await outputsOf(reader, tasks, outcomesKind);
  const unsolved = sets.find(({ ref, value }) => value.source && !used.has(ref.hash));
  if (unsolved) throw unpaired(`No needed stage solved over ${reader.origin(unsolved.ref)}`);
  return candidates;
}
