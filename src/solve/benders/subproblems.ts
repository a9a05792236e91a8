// The second stage of a block of outcomes at one first-stage point, each solve warm from the one before.
import { labelsOf } from "../../formats/mps/labels.ts";
import { located } from "../../problems/linear/failure.ts";
import { SecondStage } from "../../problems/linear/second-stage.ts";
import { outcomeRow } from "../../model/outcomes.ts";
import { dot } from "../../math/statistics.ts";
import { elastic } from "../../solver/checked/certificates.ts";
import { loadSolver } from "../../solver/load.ts";
import { relaxation, wholeBounds, type LinearProgram } from "../../solver/program.ts";
import { Resolver } from "../../solver/resolver.ts";
import type { SavedBasis } from "../../solver/warm/saved-basis.ts";
import { meteredJob } from "../budget.ts";
import { loadBases, saveBases } from "./bases.ts";
import { deepest, FEASIBILITY, type Cut } from "./cuts.ts";
import type { Subject } from "../method.ts";
import { openParts, type Parts } from "./parts.ts";

/** Outcomes in the order in which to solve them, each with its weight and the group whose cuts it shares. */
export interface Block {
  readonly rows: Int32Array;
  readonly weights: Float64Array;
  readonly groups: Int32Array;
}

interface Request {
  readonly subject: Subject;
  readonly block: Block;
  readonly point: Float64Array;
  /** What the block's last cuts gave as `bases`, and the owner of the new ones if they are wanted. */
  readonly bases?: BlockCuts["bases"];
  readonly owner?: string;
}

export interface BlockCuts {
  /** For each group of the block, its outcomes' share of a cut. */
  readonly shares: readonly Cut[];
  /** The groups that have an infeasible outcome, and so no optimality cut. */
  readonly infeasible: readonly number[];
  readonly feasibility: readonly Cut[];
  /** An outcome has no least recourse. It counts as 0. */
  readonly unbounded: boolean;
  /** Each outcome's recourse, in the problem's units with smaller better. */
  readonly costs: Float64Array;
  readonly bases: string | null;
}

/** The error for an outcome that could not be solved, with the start of the point at which that happened. */
function failure(stage: SecondStage, { realisation, outcomes }: Parts, row: number, point: Float64Array): unknown {
  const { columns } = labelsOf(realisation.problem);
  const shown = Array.from(point.subarray(0, 5), (value, j) => `${columns[j]} = ${value}`).join(", ");
  return located(stage.failure(), `In outcome "${outcomes.ids[row]}" at ${shown}${point.length > 5 ? ", …" : ""}`);
}

/** Adds `weight` times what the current outcome adds to the first-stage costs, which counts as recourse. */
function addCosts(slope: Float64Array, weight: number, { realisation, shape }: Parts): void {
  const { base, current } = realisation;
  for (let j = 0; j < slope.length; j++)
    slope[j] += weight * Math.sign(shape.scale) * (current.columns.cost[j] - base.columns.cost[j]);
}

/** A block's weights, times what brings its costs into the units of the search. */
const scaledWeights = ({ shape }: Parts, { weights }: Block): Float64Array =>
  weights.map((weight) => Math.abs(shape.scale) * weight);

/** Cuts that take no solve: each second-stage column at its cheaper bound. Not every group has a finite one. */
export function lowerBoundCuts(parts: Parts, block: Block): Cut[] {
  const { rows, groups } = block;
  const weights = scaledWeights(parts, block);
  const origin = new Float64Array(parts.realisation.firstColumns);
  const stage = new SecondStage(parts.realisation, origin);
  const lowerBounds: { group: number; constant: number; slope: Float64Array }[] = [];
  rows.forEach((row, k) => {
    const cut = (lowerBounds[groups[k]] ??= { group: groups[k], constant: 0, slope: origin.slice() });
    const outcome = outcomeRow(parts.outcomes, row);
    const { offset, columns } = stage.under(outcome);
    const { cost, lower, upper } = columns;
    cut.constant +=
      weights[k] * cost.reduce((sum, price, j) => sum + (price && price * (price > 0 ? lower[j] : upper[j])), offset);
    addCosts(cut.slope, weights[k], parts);
  });
  // Some models write 1e9 and the like for "no bound". Such a cut says nothing, and would spoil the master's scale.
  return lowerBounds.filter(({ constant }) => Math.abs(constant) < 1e9);
}

const relaxed = (program: LinearProgram): LinearProgram =>
  relaxation({ ...program, columns: { ...program.columns, ...wholeBounds(program) } });

/** Cuts from the LP relaxation of the second stage. They touch it at `point`, and hold everywhere. */
export const optimalityCutsJob = meteredJob<Request, BlockCuts>(
  "solve/optimality-cuts",
  async ({ subject, block, point, bases: earlier, owner }, context) => {
    const starts = await loadBases(context, earlier);
    const parts = await openParts(subject, context);
    const stage = new SecondStage(parts.realisation, point);
    const solver = await loadSolver();
    const [recourse, violation] = [new Resolver(solver), new Resolver(solver)];
    const sums = new Map<number, { value: number; readonly slope: Float64Array }>();
    const infeasible = new Set<number>();
    const feasibility: Cut[] = [];
    const bases: SavedBasis[] = [];
    const weights = scaledWeights(parts, block);
    const costs = new Float64Array(block.rows.length);
    let unbounded = false;
    try {
      block.rows.forEach((row, k) => {
        const [group, weight, outcome] = [block.groups[k], weights[k], outcomeRow(parts.outcomes, row)];
        const sum = sums.get(group) ?? { value: 0, slope: new Float64Array(point.length) };
        sums.set(group, sum);
        const stated = stage.under(outcome);
        const program = parts.shape.integerRecourse ? relaxed(stated) : stated;
        const answer = recourse.solve(program, 0, starts.at(k));
        const basis = owner && recourse.basis();
        if (basis && bases.length === k) bases.push(basis);
        if (answer.status === "optimal" && answer.duals) {
          sum.value += weight * (costs[k] = answer.objective);
          stage.addSlope(sum.slope, weight, answer.duals);
          addCosts(sum.slope, weight, parts);
        } else if (answer.status === "unbounded") unbounded = true;
        else if (answer.status === "infeasible") {
          infeasible.add(group);
          const broken = violation.solve(elastic(program), 0);
          const slope = new Float64Array(point.length);
          if (broken.status === "optimal" && broken.duals) stage.addSlope(slope, 1, broken.duals);
          else if (broken.status !== "infeasible") throw failure(stage, parts, row, point);
          // Bounds that cross are beyond any decision's help.
          const value = "objective" in broken ? broken.objective : 1;
          feasibility.push({ group: FEASIBILITY, constant: value - dot(slope, point), slope });
        } else throw failure(stage, parts, row, point);
      });
    } finally {
      recourse.close();
      violation.close();
    }
    const shares = Array.from(sums, ([group, { value, slope }]) => ({
      group,
      constant: value - dot(slope, point),
      slope,
    }));
    const saved = owner ? await saveBases(context, { owner, bases }) : null;
    return {
      shares,
      infeasible: [...infeasible],
      feasibility: deepest(feasibility, point),
      unbounded,
      costs,
      bases: saved,
    };
  },
);

/** Several blocks, each at its own point and too small to be worth a job. */
export const batchJob = meteredJob<readonly Request[], BlockCuts[]>("solve/batch", async (requests, context) => {
  const answers: BlockCuts[] = [];
  for (const request of requests) answers.push((await optimalityCutsJob.run(request, context)).result);
  return answers;
});

/** A group's weighted recourse: what a feasible second stage costs, and a bound on the best. */
export interface Share {
  readonly group: number;
  readonly value: number;
  readonly bound: number;
  /** Some outcome is not proved to the gap. */
  readonly unproved: boolean;
}

/** The second stage with its integers. An outcome with no least recourse counts as 0, as in `BlockCuts`. */
export const recourseJob = meteredJob<Request & { gap: number; workLimit?: number }, Share[] | "infeasible">(
  "solve/recourse",
  async ({ subject, block, point, gap, workLimit }, context) => {
    const parts = await openParts(subject, context);
    const stage = new SecondStage(parts.realisation, point);
    const resolver = new Resolver(await loadSolver());
    const shares = new Map<number, Share>();
    const weights = scaledWeights(parts, block);
    try {
      for (const [k, row] of block.rows.entries()) {
        const result = resolver.solve(stage.under(outcomeRow(parts.outcomes, row)), gap, undefined, workLimit);
        if (result.status === "infeasible") return result.status;
        if (result.status === "unbounded") continue;
        if (!("values" in result)) throw failure(stage, parts, row, point);
        const [group, weight] = [block.groups[k], weights[k]];
        const { value = 0, bound = 0, unproved = false } = shares.get(group) ?? {};
        shares.set(group, {
          group,
          value: value + weight * result.objective,
          bound: bound + weight * result.bound,
          unproved: unproved || result.status !== "optimal",
        });
      }
    } finally {
      resolver.close();
    }
    return [...shares.values()];
  },
);
