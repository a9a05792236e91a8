// The subtasks of a search on a chronological model, which are cached, resumed and shared like any other.
import { WHOLE_HORIZON } from "../../model/chronology.ts";
import type { LinearModel } from "../../model/linear/model.ts";
import { outcomesKind } from "../../model/outcomes.ts";
import { decisionKind, problemKind, solutionKind } from "../../model/results.ts";
import { numericalTrouble } from "../../problems/linear/failure.ts";
import { openProblem } from "../../problems/open.ts";
import { INTERIOR_ROWS } from "../../solve/chronological/master.ts";
import { runRound } from "../../solve/chronological/round.ts";
import { loadChronological, Visitor, visitsKind } from "../../solve/chronological/visit.ts";
import { cleaned } from "../../solve/whole.ts";
import { loadSolver } from "../../solver/load.ts";
import { solveProgram } from "../../solver/solve.ts";
import { workDone } from "../../solver/work.ts";
import { defineStage } from "../../task/define.ts";
import { UserError } from "../../task/errors.ts";
import { input } from "../../task/inputs.ts";
import { option } from "../../task/options.ts";
import { defineKind } from "../../task/ref.ts";

/** A small model of a chronological problem. Its first columns are the decision. */
export const smallModelKind = defineKind<LinearModel>("small-model");

const internal = { version: 1, solves: true, example: "", metrics: { work: "As for `solve`." } };

export const smallSolveStep = defineStage({
  ...internal,
  name: "horizon/solve",
  help: "Solves a small model.",
  options: { gap: option.number("As for `solve`."), "work-limit": option.number("As for `solve`.") },
  takes: { problem: input.one(problemKind), model: input.one(smallModelKind) },
  gives: [solutionKind],
  async compute(task) {
    const before = workDone();
    const { problem } = task.inputs;
    const model = await task.load(task.inputs.model);
    const { sense, variables, ...stage } = openProblem(await task.load(problem));
    const isInteger = model.columns.integer.includes(1);
    const answer = solveProgram(await loadSolver(), model, {
      gap: task.options.gap,
      workLimit: task.options["work-limit"],
      // An LP that is stopped has no decision to give.
      timeLimit: isInteger ? task.timeLeft() : undefined,
      options: { interiorPoint: !isInteger && model.rows.lower.length >= INTERIOR_ROWS },
    });
    if (answer.status === "infeasible" || answer.status === "unbounded") {
      throw new UserError({ reason: `The small model is ${answer.status}`, finding: "impossible" });
    }
    if (!("values" in answer)) throw numericalTrouble("the small model");
    const found = answer.values.slice(0, variables.length);
    const values = stage.check(found.map(cleaned)) ? found : found.map(cleaned);
    const { objective, bound, status, duals } = answer;
    const { chronology, linear } = await loadChronological(task, problem);
    const rowOf = (limit: number): number => model.rows.names.indexOf(linear.model.rows.names[limit]);
    const prices = duals && Float64Array.from(chronology.limits, (limit) => duals[rowOf(limit)]);
    const decision = await task.save(decisionKind, { problem, variables, values });
    const outcomes = await task.save(outcomesKind, WHOLE_HORIZON);
    return {
      outputs: [await task.save(solutionKind, { decision, outcomes, sense, objective, bound, status, prices })],
      metrics: { work: workDone() - before },
      cutShort: status === "time-limit",
    };
  },
});

export const priceStep = defineStage({
  ...internal,
  name: "horizon/price",
  help: "Prices a decision on the whole horizon, from the basis of a known one.",
  options: {},
  takes: { problem: input.one(problemKind), decision: input.one(decisionKind), known: input.one(visitsKind) },
  gives: [visitsKind],
  async compute(task) {
    const before = workDone();
    const { problem, decision, known } = task.inputs;
    const { values } = await task.load(decision);
    const { visits: earlier } = await task.load(known);
    const visits = await Visitor.during(task, problem, earlier, (visitor) => visitor.visit(values, true));
    return {
      outputs: [await task.save(visitsKind, { visits, bound: -Infinity })],
      metrics: { work: workDone() - before, solves: 1 },
    };
  },
});

export const roundStep = defineStage({
  ...internal,
  name: "horizon/round",
  help: "Improves the best decision and the bound by one round of the `segments` method.",
  options: { number: option.integer("How many rounds came before."), gap: option.number("As for `solve`.") },
  takes: { problem: input.one(problemKind), known: input.one(visitsKind) },
  gives: [visitsKind],
  async compute(task) {
    const before = workDone();
    const request = { problem: task.inputs.problem, known: await task.load(task.inputs.known), ...task.options };
    const { visits, bound, isLast, cutShort } = await runRound(request, task);
    return {
      outputs: [await task.save(visitsKind, { visits, bound })],
      metrics: { work: workDone() - before, solves: visits.length, last: isLast },
      cutShort,
    };
  },
});
