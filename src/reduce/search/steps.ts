// The solves and evaluations of a search. Each is a subtask, and so cached, resumed and shared between searches.
import { outcomesKind, type Outcomes } from "../../model/outcomes.ts";
import {
  decisionKind,
  problemKind,
  signOf,
  solutionKind,
  type Costs,
  type Decision,
  type ProblemData,
  type Solution,
} from "../../model/results.ts";
import { openProblem } from "../../problems/open.ts";
import { evaluationJobs, resultsByOutcome } from "../../solve/evaluate.ts";
import { findDecision, solveJobs } from "../../solve/solve.ts";
import { defineStage, type CoordinatingTask } from "../../task/define.ts";
import { input } from "../../task/inputs.ts";
import { option } from "../../task/options.ts";
import type { Ref } from "../../task/ref.ts";
import { totalsKind } from "./evidence.ts";

/** Of the `reduce` stage, and of the two steps below, which only it asks for. */
export const VERSION = 2;

/** What the `solve` and `evaluate` stages do. */
export interface Steps {
  solve(label: string, problem: Ref<ProblemData>, outcomes: Ref<Outcomes>, gap?: number): Promise<Ref<Solution>>;
  evaluate(
    label: string,
    problem: Ref<ProblemData>,
    outcomes: Ref<Outcomes>,
    decision: Ref<Decision>,
  ): Promise<Ref<Costs>>;
}

export type Searcher = CoordinatingTask<unknown, unknown>;

/** The anchor is solved this closely, unless that takes more than so much work. */
const ANCHOR = { gap: 1e-6, workLimit: 60 };

const internal = { version: VERSION, solves: true, example: "", metrics: {} };

export const anchorStep = defineStage({
  ...internal,
  name: "reduce/anchor",
  help: "Finds the best decision over all the outcomes that a fixed amount of decomposition can.",
  options: { "time-limit": option.number("Seconds.").optional() },
  takes: { problem: input.one(problemKind), outcomes: input.one(outcomesKind) },
  gives: [solutionKind],
  metrics: { rounds: "How many times it solved the second stage of every outcome." },
  jobs: solveJobs,
  async coordinate(task) {
    const { problem, outcomes } = task.inputs;
    const request = { subject: { problem, outcomes }, method: "l-shaped", timeLimit: task.options["time-limit"] };
    const { variables, values, sense, objective, bound, status, rounds } = await findDecision(
      task,
      { ...request, ...ANCHOR },
      [],
    );
    const decision = await task.save(decisionKind, { problem, variables, values });
    const solution = await task.save(solutionKind, { decision, outcomes, sense, objective, bound, status });
    return { outputs: [solution], metrics: { rounds: rounds ?? null }, cutShort: status === "time-limit" };
  },
});

export const totalsStep = defineStage({
  ...internal,
  name: "reduce/totals",
  help: "Evaluates a decision that may be infeasible in some outcomes.",
  options: {},
  takes: { problem: input.one(problemKind), outcomes: input.one(outcomesKind), decision: input.one(decisionKind) },
  gives: [totalsKind],
  jobs: evaluationJobs,
  async coordinate(task) {
    const problem = openProblem(await task.load(task.inputs.problem));
    const firstStage = problem.firstStageCost((await task.load(task.inputs.decision)).values);
    const totals = Float64Array.from((await resultsByOutcome(task, task.inputs)).results, (result) => {
      if ("value" in result) return signOf(problem.sense) * ((result.firstStage ?? firstStage) + result.value);
      return result.status === "infeasible" ? Infinity : -Infinity;
    });
    return { outputs: [await task.save(totalsKind, totals)] };
  },
});
