// Bounds from groups of outcomes, for any problem that can be solved at all.
import { distinctWeights } from "../../model/outcomes.ts";
import type { TwoStageProblem } from "../../model/problem.ts";
import { openProblem } from "../../problems/open.ts";
import { defineJob, type JobContext } from "../../task/job.ts";
import { openParts } from "../benders/parts.ts";
import { isProvable, suitability } from "../benders/plan.ts";
import type { Budget } from "../budget.ts";
import { evaluationJobs } from "../evaluate.ts";
import { extensive } from "../extensive/method.ts";
import type { Found, SolveMethod, SolveRequest, Subject } from "../method.ts";
import { groupJobs } from "./bounds.ts";
import { GroupSearch } from "./search.ts";

/** `auto` solves up to so many outcomes as one: in an extensive form, and with a problem's own relaxation. */
const FEW = { extensive: 32, relaxed: 100 };
/** Groups seldom prove a gap under this before they have grown into the whole. */
const TIGHT_GAP = 1e-4;
/** Without a time limit, `auto` stops at groups of this size where the whole is too large to solve. */
const LARGEST = 64;

async function suits(problem: TwoStageProblem, subject: Subject, context: JobContext): Promise<boolean> {
  const distinct = distinctWeights(await context.load(subject.outcomes)).size;
  if (problem.relax) return distinct > FEW.relaxed;
  if (!problem.duals?.preferred || distinct <= FEW.extensive) return false;
  return !isProvable((await openParts(subject, context)).shape);
}

const fitsJob = defineJob<Subject, boolean>(
  "groups/fits",
  async (subject, context) =>
    !!openProblem(await context.load(subject.problem)).relax || suitability(await openParts(subject, context)).fits,
);

async function solve(budget: Budget, request: SolveRequest, starts: readonly Float64Array[]): Promise<Found> {
  const { subject, auto, gap } = request;
  const { task, timeLimit } = budget;
  const open = auto && timeLimit === undefined;
  const limited = open && !(await task.run(fitsJob, subject)).output;
  if (open && !limited && gap < TIGHT_GAP) return extensive.solve(budget, request, starts);

  const problem = openProblem(await task.load(subject.problem));
  const search = new GroupSearch(budget, request, problem, distinctWeights(await task.load(subject.outcomes)).size);
  const solved = await search.run(starts, limited && budget.workLimit === undefined ? LARGEST : Infinity);
  const { sense, variables } = problem;
  return { ...solved, sense, variables, rounds: search.rounds, warnings: search.warnings };
}

export const groups: SolveMethod = { name: "groups", jobs: [fitsJob, ...groupJobs, ...evaluationJobs], suits, solve };
