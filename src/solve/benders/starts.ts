// Decisions to begin from: the pipeline's own, and the best for a few outcomes.
import { extensiveForm } from "../../model/linear/extensive.ts";
import { openProblem } from "../../problems/open.ts";
import type { Decision } from "../../model/results.ts";
import { expectedValue } from "../../model/expected-value.ts";
import { subset, type Outcomes } from "../../model/outcomes.ts";
import { total } from "../../math/statistics.ts";
import { loadSolver } from "../../solver/load.ts";
import type { LinearProgram } from "../../solver/program.ts";
import { solveProgram } from "../../solver/solve.ts";
import { defineJob } from "../../task/job.ts";
import type { Ref } from "../../task/ref.ts";
import type { Subject } from "../method.ts";
import { openParts, pointOf, type Parts } from "./parts.ts";
import type { Block } from "./subproblems.ts";

/** A start is only a guess, so its search is short. */
async function guess(
  { shape: { first } }: Parts,
  program: LinearProgram,
  timeLimit?: number,
): Promise<Float64Array | null> {
  const answer = solveProgram(await loadSolver(), program, {
    gap: 0.01,
    timeLimit,
    options: { lean: true, nodeLimit: 50 },
  });
  return "values" in answer ? pointOf(first, answer.values, true) : null;
}

/** The first-stage columns of a decision, or why it is no start, as the rest of a sentence. */
export const givenStartJob = defineJob<{ subject: Subject; decision: Ref<Decision> }, Float64Array | string>(
  "solve/given-start",
  async ({ subject, decision }, context) => {
    const problem = openProblem(await context.load(subject.problem));
    const { variables, values } = await context.load(decision);
    if (variables.length !== problem.variables.length || variables.some((name, j) => name !== problem.variables[j])) {
      return "has other variables than the problem";
    }
    const violation = problem.check(values);
    if (violation) return `breaks the first stage: ${violation.reason}`;
    const parts = await openParts(subject, context);
    const { first } = parts.shape;
    if (values.length === first.columns.cost.length) return pointOf(first, values, true);
    const fixed = (bounds: Float64Array): Float64Array => bounds.map((bound, j) => values[j] ?? bound);
    const columns = { ...first.columns, lower: fixed(first.columns.lower), upper: fixed(first.columns.upper) };
    return (await guess(parts, { ...first, columns })) ?? "breaks the first stage";
  },
);

function meanProblem({ realisation, outcomes }: Parts, ref: Ref<Outcomes>): LinearProgram {
  const probabilities = Float64Array.of(total(outcomes.probabilities));
  const mean = { ...expectedValue(outcomes, ref, "none").scenario, probabilities };
  const program = extensiveForm(realisation, mean, () => undefined);
  // Whole numbers seldom meet a mean right-hand side.
  program.columns.integer.fill(0, realisation.firstColumns);
  return program;
}

/** The best decision for a sample of the outcomes, or else for their mean. There may be none. */
export const sampleStartJob = defineJob<
  { subject: Subject; sample?: Omit<Block, "groups">; timeLimit?: number },
  Float64Array | null
>("solve/sample-start", async ({ subject, sample, timeLimit }, context) => {
  const parts = await openParts(subject, context);
  const { realisation, outcomes } = parts;
  if (!sample)
    return outcomes.probabilities.some(Boolean) ? guess(parts, meanProblem(parts, subject.outcomes), timeLimit) : null;
  const few = subset(outcomes, new Map(Array.from(sample.rows, (row, k) => [row, sample.weights[k]])));
  return guess(
    parts,
    extensiveForm(realisation, few, () => undefined),
    timeLimit,
  );
});
