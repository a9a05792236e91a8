// The bound from averaging (Jensen's inequality). Where the relaxed recourse is convex in the outcome, a group of
// outcomes costs at least what its mean does, so the problem over the groups' means is a relaxation. A risk measure is
// never below the mean, so the bound holds under one too.
import { total } from "../math/statistics.ts";
import { expectedValue } from "../model/expected-value.ts";
import { extensiveForm } from "../model/linear/extensive.ts";
import { wiringOf } from "../model/linear/realisation.ts";
import { distinctWeights, outcomesKind, subset, type Outcomes } from "../model/outcomes.ts";
import type { TwoStageProblem } from "../model/problem.ts";
import { decisionKind, minimised, problemKind } from "../model/results.ts";
import { openProblem } from "../problems/open.ts";
import { loadSolver, requireRoom } from "../solver/load.ts";
import { solveProgram } from "../solver/solve.ts";
import { workDone } from "../solver/work.ts";
import { defineStage } from "../task/define.ts";
import { input } from "../task/inputs.ts";
import { option } from "../task/options.ts";
import type { Ref } from "../task/ref.ts";
import { openParts, pointOf } from "./benders/parts.ts";
import { similarGroups } from "./similarity.ts";
import { sliceKind } from "./slice.ts";

/** The recourse is convex unless an outcome sets the cost or an entry of a second-stage column. */
export function canAverage(problem: TwoStageProblem, variables: readonly string[]): boolean {
  const linear = problem.duals?.preferred && !problem.costlyCalls && problem.linear?.(variables);
  if (!linear) return false;
  return wiringOf(linear, variables).targets.every(
    ({ part, column }) => (part !== "cost" && part !== "coef") || linear.firstStageColumns[column],
  );
}

function meansOf(outcomes: Outcomes, ref: Ref<Outcomes>, count: number): Outcomes {
  const weights = distinctWeights(outcomes);
  const groups = similarGroups(outcomes, Int32Array.from(weights.keys()), count).map((rows) =>
    subset(outcomes, new Map(Array.from(rows, (row) => [row, weights.get(row) ?? 0]))),
  );
  return {
    variables: outcomes.variables,
    ids: groups.map((_, g) => `mean ${g + 1}`),
    probabilities: Float64Array.from(groups, ({ probabilities }) => total(probabilities)),
    values: Float64Array.from(groups.flatMap((group) => [...expectedValue(group, ref, "none").scenario.values])),
  };
}

/** The outcomes' spread takes more from the bound than a gap of this size does. */
const GAP = 1e-3;

export const averagedStep = defineStage({
  name: "solve/averaged",
  version: 1,
  solves: true,
  example: "",
  help: "Bounds the optimum of a problem that `canAverage`, by the means of groups of similar outcomes.",
  options: {
    groups: option.integer("How many groups there are."),
    "work-limit": option.number("As for `solve`.").optional(),
  },
  takes: { problem: input.one(problemKind), outcomes: input.one(outcomesKind) },
  gives: [sliceKind],
  metrics: { work: "As for `solve`.", rounds: "It makes no pass over the outcomes." },
  async compute(task) {
    const { inputs, options } = task;
    const { realisation, outcomes, shape } = await openParts(inputs, task);
    const program = extensiveForm(realisation, meansOf(outcomes, inputs.outcomes, options.groups), requireRoom);
    program.columns.integer.fill(0, realisation.firstColumns);
    const before = workDone();
    const limits = { gap: GAP, workLimit: options["work-limit"], timeLimit: task.timeLeft() };
    const answer = solveProgram(await loadSolver(), program, limits);
    const { variables } = openProblem(await task.load(inputs.problem));
    const found = "values" in answer && {
      bound: minimised(program.sense, answer.bound),
      decision: await task.save(decisionKind, {
        problem: inputs.problem,
        variables,
        values: pointOf(shape.first, answer.values, true).slice(0, variables.length),
      }),
    };
    return {
      outputs: [await task.save(sliceKind, { bound: -Infinity, ...found, finished: true })],
      metrics: { work: workDone() - before, rounds: 0 },
      cutShort: answer.status === "time-limit" || answer.status === "out-of-time",
    };
  },
});
