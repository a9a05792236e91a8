// One slice of the L-shaped method over all the outcomes, for a search that decides how much of it is worth having.
import { total } from "../../math/statistics.ts";
import { firstEqualRows, outcomesKind } from "../../model/outcomes.ts";
import { decisionKind, problemKind, totalsKind, type Decision } from "../../model/results.ts";
import { openProblem } from "../../problems/open.ts";
import { defineStage } from "../../task/define.ts";
import { input } from "../../task/inputs.ts";
import { defineJob } from "../../task/job.ts";
import { option } from "../../task/options.ts";
import type { Ref } from "../../task/ref.ts";
import { Budget } from "../budget.ts";
import { givenJob, givenStarts } from "../given.ts";
import type { Subject } from "../method.ts";
import { sliceKind, type SolveSlice } from "../slice.ts";
import { Decomposition, savedKind, type Visit } from "./decomposition.ts";
import { decompose, lShapedJobs } from "./l-shaped.ts";
import { layoutJob, planJob } from "./plan.ts";
import { startsFrom } from "./starts.ts";

/** However dear a pass over the outcomes is, fewer than this would show nothing of what more can do. */
const LEAST_ROUNDS = 3;

/** Stores the best decision and the visited ones. `rows` are the outcomes that a visit's totals belong to. */
const storeJob = defineJob<
  { subject: Subject; best?: Float64Array; visits: readonly Visit[]; rows: Int32Array },
  Pick<SolveSlice, "decision" | "visited">
>("solve/store-slice", async ({ subject: { problem, ...subject }, best, visits, rows }, context) => {
  const { variables } = openProblem(await context.load(problem));
  const outcomes = await context.load(subject.outcomes);
  const save = (point: Float64Array): Promise<Ref<Decision>> =>
    context.save(decisionKind, { problem, variables, values: point.slice(0, variables.length) });
  const placeOf = new Map(Array.from(rows, (row, k) => [row, k]));
  const places = Array.from(visits.length > 0 ? firstEqualRows(outcomes) : [], (row) => placeOf.get(row));
  const visited = visits.map(async ({ point, totals }) => {
    const known = Float64Array.from(places, (k) => (k === undefined ? 0 : totals[k]));
    // An outcome that cannot happen was never solved. As in an evaluation, it gets the mean.
    const mean = total(known.map((cost, row) => cost * outcomes.probabilities[row])) / total(outcomes.probabilities);
    const all = known.map((cost, row) => (places[row] === undefined ? mean : cost));
    return { decision: await save(point), totals: await context.save(totalsKind, all) };
  });
  return { visited: await Promise.all(visited), decision: best && (await save(best)) };
});

export const cutsStep = defineStage({
  name: "solve/cuts",
  version: 1,
  solves: true,
  example: "",
  help: "Runs the L-shaped method for a limited amount of work, from where an earlier slice ended.",
  options: {
    gap: option.number("As for `solve`.").or(1e-6),
    "work-limit": option.number("As for `solve`.").optional(),
  },
  takes: {
    problem: input.one(problemKind),
    outcomes: input.one(outcomesKind),
    starts: input.every(decisionKind, { required: false }),
    earlier: input.optional(sliceKind),
  },
  gives: [sliceKind],
  metrics: { work: "As for `solve`.", rounds: "How many times it solved the second stage of every outcome." },
  jobs: [...lShapedJobs, givenJob, storeJob],
  async coordinate(task) {
    const { starts: decisions, earlier, ...subject } = task.inputs;
    const budget = new Budget(task, { workLimit: task.options["work-limit"] });
    const { output: plan } = await task.run(planJob, subject);
    if (plan.wide) {
      const nothing = await task.save(sliceKind, { bound: -Infinity, finished: true });
      return { outputs: [nothing], metrics: { work: 0, rounds: 0 } };
    }
    const saved = earlier && (await task.load(earlier)).saved;
    const { starts: given } = await givenStarts(task, subject.problem, decisions);
    const sources = given.length > 0 || saved || !plan.meanStart ? given : (["mean"] as const);
    const [{ output: sharing }, starts] = await Promise.all([
      task.run(layoutJob, subject),
      startsFrom(budget, subject, sources),
    ]);
    const goal = { gap: task.options.gap, needsDecision: false, leastRounds: LEAST_ROUNDS };
    const search = new Decomposition(budget, subject, sharing.layout, goal, saved && (await task.load(saved)));
    const { trouble } = await decompose(search, starts, task);

    const { best, bound } = search.state;
    const rows = Int32Array.from(search.layout.blocks.flatMap((block) => [...block.rows]));
    const { output: found } = await task.run(storeJob, { subject, best: best?.point, visits: search.visits, rows });
    const finished = !!trouble || search.over || !search.stopped;
    const slice: SolveSlice = {
      ...found,
      // Beside a feasible decision, only rounding makes a master problem infeasible.
      bound:
        bound === Infinity ? -Infinity : Math.min(bound, best?.value ?? bound) / Math.abs(search.layout.shape.scale),
      finished,
      saved: await task.save(savedKind, search.save()),
    };
    return {
      outputs: [await task.save(sliceKind, slice)],
      metrics: { work: budget.work, rounds: search.rounds },
      cutShort: !finished && budget.isLate,
    };
  },
});
