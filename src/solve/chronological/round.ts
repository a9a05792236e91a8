// One round towards the whole model's optimum: segments from all that is known, and then cuts on top of them.
import type { FirstStage } from "../../model/problem.ts";
import { positionsOf } from "../../model/linear/first-stage.ts";
import { relativeGap, toUserSense, type ProblemData } from "../../model/results.ts";
import { relaxedModel } from "../../problems/chronological/merged.ts";
import { openProblem } from "../../problems/open.ts";
import { loadSolver } from "../../solver/load.ts";
import { pick } from "../../solver/parts.ts";
import { workDone } from "../../solver/work.ts";
import { UserError } from "../../task/errors.ts";
import type { JobContext } from "../../task/job.ts";
import type { Ref } from "../../task/ref.ts";
import { cleaned } from "../whole.ts";
import { chooseSegments } from "./choose.ts";
import { Master } from "./master.ts";
import { bestOf, loadChronological, Visitor, type Visits } from "./visit.ts";

export interface RoundRequest {
  readonly problem: Ref<ProblemData>;
  readonly known: Visits;
  /** How many rounds were begun before. */
  readonly number: number;
  readonly gap: number;
}

export interface Round extends Visits {
  /** It had every step by itself, so no later round can add anything. */
  readonly isLast: boolean;
  readonly cutShort: boolean;
}

/** The first round has a segment for so many steps, or at least so many, and each later round has this many times more. */
const SEGMENTS = { steps: 28, least: 24, growth: 1.3 };
/** A round adds at least so many cuts and at most so many, and ends once the later ones have taken this share of the work of the first. */
const CUTS = { least: 3, most: 60, inherited: 100, work: 0.6 };
/** A relaxation builds too little, so a first guess is its decision, made larger all round by this share of the gap. */
const MARGIN = 0.2;
/** Within this gap, the best decision is a better guide than such a guess. */
const FAR = 0.03;

interface Bounds {
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  readonly integer: Float64Array;
}

/** The point within the bounds and without a solver's noise, if it meets the first stage. */
function asDecision(
  stage: FirstStage,
  { lower, upper, integer }: Bounds,
  point: Float64Array,
): Float64Array | undefined {
  const inside = point.map((at, j) => Math.min(Math.max(integer[j] ? Math.round(at) : at, lower[j]), upper[j]));
  return [inside.map(cleaned), inside].find((values) => !stage.check(values));
}

export async function runRound({ problem, known, number, gap }: RoundRequest, context: JobContext): Promise<Round> {
  const data = await loadChronological(context, problem);
  const stage = openProblem(data);
  const { model, firstStageColumns } = data.linear;
  const steps = data.chronology.labels.length;
  const count = Math.round(Math.max(SEGMENTS.least, steps / SEGMENTS.steps) * SEGMENTS.growth ** number);
  const isLast = count >= steps;
  const relaxed = relaxedModel(data, await chooseSegments(context, data, known.visits, count));
  const first = [...positionsOf(firstStageColumns, 1)];
  const [lower, upper] = [model.columns.lower, model.columns.upper].map((all) => pick(all, first));
  const bounds = { lower, upper, integer: Float64Array.from(first, (j) => model.columns.integer[j]) };
  const inherited = isLast ? [] : known.visits.toSorted((a, b) => a.penalised - b.penalised).slice(0, CUTS.inherited);
  const typical = inherited.at(0)?.penalised ?? relaxed.columns.cost.reduce((sum, cost) => sum + Math.abs(cost), 0);
  const master = new Master(await loadSolver(), relaxed, first.length, typical, inherited.length + CUTS.most);
  for (const { cut } of inherited) master.add(cut);
  let { bound } = known;
  let cutShort = false;

  async function descend(visitor: Visitor): Promise<void> {
    const began = workDone();
    let opening = 0;
    for (;;) {
      const best = bestOf([...known.visits, ...visitor.visits]);
      const centre = best?.costs && (await context.load(best.decision)).values;
      const found = master.solve(gap / 4, centre);
      if (found === "unbounded" && !isLast) return;
      if (typeof found === "string") throw impossible(found);
      if (visitor.visits.length <= 1) opening = workDone() - began;
      bound = Math.max(bound, found.bound);
      const objective = best?.costs ? best.penalised : Infinity;
      context.progress({ objective: toUserSense(stage.sense, objective), bound: toUserSense(stage.sense, bound) });
      const isSpent = visitor.visits.length >= CUTS.least && workDone() - began > (1 + CUTS.work) * opening;
      cutShort = context.timeLeft() <= 0 && !!centre;
      if ((centre && relativeGap(objective, Math.min(bound, objective)) <= gap) || isSpent || master.isFull || cutShort)
        return;

      // In-out separation (Ben-Ameur and Neto, 2007): halfway to the best, a cut either lifts the bound or halves the gap.
      const isAlike = centre?.every((at, j) => !bounds.integer[j] || at === Math.round(found.values[j]));
      const open = centre ? relativeGap(objective, bound) : 1;
      const margin = !centre || (visitor.visits.length === 0 && open > FAR) ? open * MARGIN : 0;
      const guess = found.values.map((at, j) => {
        if (bounds.integer[j] || isLast) return at;
        if (margin > 0) return at * (1 + margin);
        return centre && isAlike ? (at + centre[j]) / 2 : at;
      });
      const decision = asDecision(stage, bounds, guess) ?? asDecision(stage, bounds, found.values);
      if (!decision) return;
      master.add((await visitor.visit(decision, isLast)).cut);
      if (isLast) return;
    }
  }

  const visits = await Visitor.during(context, problem, known.visits, descend).finally(() => master.close());
  return { visits, bound, isLast, cutShort };
}

function impossible(status: "infeasible" | "unbounded"): UserError {
  const hint =
    status === "infeasible"
      ? "Look for a limit that is too tight, or let the model fall short at a cost"
      : "Look for a missing bound or a cost's wrong sign";
  const cause = status === "infeasible" ? "no decision meets all its rows" : "its objective has no limit";
  return new UserError({ reason: `The problem is ${status}: ${cause}`, hint, finding: "impossible" });
}
