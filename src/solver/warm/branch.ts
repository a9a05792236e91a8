import { Random } from "../../math/random.ts";
import { Conflicts } from "./conflicts.ts";
import type { LinearProgram } from "../program.ts";
import { objectiveStep, withoutCostlyMoves } from "../reduce.ts";
import { SHIFT, Simplex } from "./simplex.ts";
import { TabuSearch } from "./tabu.ts";
import { addWork, STEP_SECONDS } from "../work.ts";

/** The absolute gap that counts as none, as in HiGHS. */
export const CLOSED = 1e-6;
const WHOLE = 1e-7;
/** About the work of a first dive. A search that ends there needs no heuristic. */
const FIRST_TABU = 3e4;
const MAX_DEPTH = 1000;

/**
 * The steps of tabu search that go with so many of branching. A hard search gives it most of its first tenths of a second,
 * so that a limit on work leaves a good point. Its share then shrinks, since long searches are proofs.
 */
function tabuSteps(branching: number, isHard: boolean): number {
  return isHard ? Math.min(4 * branching, Math.sqrt(2e7 * branching)) : 2 * Math.sqrt(FIRST_TABU * branching);
}

interface SearchResult {
  /** The best point found. A complete search without one proves that there is none. */
  readonly best?: { readonly objective: number; readonly values: Float64Array };
  /** Present when the search was complete. */
  readonly bound?: number;
  /** After an incomplete search: the program, with the columns fixed that no point as good as `best` moves. */
  readonly narrowed?: LinearProgram;
}

interface SearchSettings {
  readonly gap: number;
  /** The most steps of the simplex method. */
  readonly workLimit: number;
  /** What is left of the limit in nominal seconds, at which a search that has a point ends. */
  readonly workLeft?: () => number;
  /** A brief search has failed already. */
  readonly isHard?: boolean;
  readonly start?: Float64Array;
}

interface Branch {
  readonly column: number;
  readonly upFirst: boolean;
}

/**
 * Minimises a small MIP by depth-first branch and bound, from the basis of its relaxation. Points are checked against
 * the program and nodes are dropped only on safe bounds, so numerical trouble can end the search but not mislead it.
 */
export function branchAndBound(
  program: LinearProgram,
  isBasic: Uint8Array,
  { gap, workLimit, workLeft = () => Infinity, isHard = false, start }: SearchSettings,
): SearchResult {
  const { integer } = program.columns;
  const step = objectiveStep(program);
  const random = new Random(1);
  const simplex = new Simplex(program);
  // Wider shifts end more ties, and these cost a bound about a tenth of a step at most.
  simplex.restart(isBasic, Math.max(SHIFT, step / 10 / isBasic.length));
  const { lower, upper, values, basic, proof } = simplex;
  const { reducedCosts } = proof;
  const conflicts = new Conflicts(simplex, integer);
  /** Triples of a column and the bounds to give back to it. */
  const trail: number[] = [];
  let best: SearchResult["best"];
  /** A node whose bound is above this has nothing worth finding. */
  let cutoff = Infinity;
  let rootBound = -Infinity;
  const rootCosts = new Float64Array(reducedCosts.length);
  let rootPoint: Float64Array | undefined;
  let tabu: TabuSearch | undefined;
  let nextTabu = FIRST_TABU;
  let metered = 0;

  /** Counts a node's pivots, and its passes over the columns. */
  function meter(): void {
    addWork(STEP_SECONDS * (simplex.work - metered + 4 * values.length));
    metered = simplex.work;
  }

  // Above 1, a better point could raise the cut-off.
  const allowedAt = (objective: number): number => Math.min(gap, 1) * Math.abs(objective);

  function narrow(j: number, low: number, high: number): void {
    trail.push(j, lower[j], upper[j]);
    simplex.setBounds(j, low, high);
  }

  const fix = (j: number, value: number): void => narrow(j, value, value);

  function undoTo(length: number): void {
    for (let t = trail.length - 3; t >= length; t -= 3) simplex.setBounds(trail[t], trail[t + 1], trail[t + 2]);
    trail.length = length;
  }

  function offer(found: Float64Array): void {
    const point = found.slice(0, integer.length);
    for (let j = 0; j < point.length; j++) if (integer[j]) point[j] = Math.round(point[j]);
    const objective = proof.objectiveAt(point, 1e-7);
    if (objective >= (best?.objective ?? Infinity)) return;
    best = { objective, values: point };
    const noise = CLOSED + 1e-11 * Math.abs(objective);
    cutoff = objective - Math.max(CLOSED, step - noise, allowedAt(objective));
  }

  /** Each time the search has doubled in length, tabu search gets a turn. */
  function improveIfDue(): void {
    const from = best?.values ?? rootPoint;
    if (from === undefined || simplex.work < nextTabu) return;
    nextTabu = 2 * simplex.work;
    tabu ??= new TabuSearch(program, random);
    const share = Math.min(tabuSteps(simplex.work, isHard), workLeft() / STEP_SECONDS);
    const steps = tabu.improve(from, best ? share : tabuSteps(simplex.work, false), (point) => {
      offer(point);
      return rootBound > cutoff;
    });
    addWork(STEP_SECONDS * steps);
  }

  /** Fixes the columns whose reduced cost says that one step from their bound would pass the cut-off. */
  function fixByReducedCost(room: number): void {
    for (let j = 0; j < integer.length; j++) {
      if (Math.abs(reducedCosts[j]) <= room || !integer[j] || lower[j] === upper[j]) continue;
      const at = reducedCosts[j] > 0 ? lower[j] : upper[j];
      if (at === values[j]) fix(j, at);
    }
  }

  /** The fractional column whose branches raise the bound most after one pivot (Driebeek's penalties), weighted by conflict activity. */
  function chooseBranch(): Branch | undefined {
    let choice: Branch | undefined;
    let highest = -1;
    for (let r = 0; r < basic.length; r++) {
      const column = basic[r];
      const fraction = values[column] - Math.floor(values[column]);
      if (column >= integer.length || !integer[column] || fraction < WHOLE || fraction > 1 - WHOLE) continue;
      const { down, up } = simplex.penalties(r, fraction, 1 - fraction);
      const score = down * up * (conflicts.activity[column] + (step || CLOSED) / 10) ** 2;
      if (score <= highest) continue;
      highest = score;
      choice = { column, upFirst: up <= down };
    }
    return choice;
  }

  function closes(bound: number): boolean {
    if (bound > cutoff) conflicts.learn(true);
    return bound > cutoff;
  }

  /** Solves the present node, which leaves it `closed`, with a column to branch on, or in numerical `trouble`. */
  function settle(parentBound: number): "closed" | "trouble" | (Branch & { bound: number }) {
    if (!conflicts.propagate(cutoff - program.offset, fix)) return "closed";
    let state = simplex.optimise(cutoff - parentBound, workLimit);
    if (state === "risen") {
      if (closes(simplex.bound())) return "closed";
      state = simplex.optimise(Infinity, workLimit);
    }
    if (state === "infeasible") conflicts.learn(false);
    if (state !== "optimal") return state === "infeasible" ? "closed" : "trouble";
    const bound = simplex.bound();
    if (closes(bound)) return "closed";
    if (!Number.isFinite(bound)) return "trouble";

    fixByReducedCost(cutoff - bound);
    const branch = chooseBranch();
    if (branch !== undefined) return { ...branch, bound };
    offer(values);
    return bound > cutoff ? "closed" : "trouble";
  }

  /** Searches below the present bounds, and says whether it finished. */
  function explore(depth: number, parentBound: number): boolean {
    meter();
    improveIfDue();
    if (rootBound > cutoff) return true;
    if (best && depth > 0 && workLeft() <= 0) return false;
    let node = settle(parentBound);
    if (node === "trouble" && simplex.work < workLimit) {
      simplex.restart(simplex.isBasic, 0);
      node = settle(-Infinity);
    }
    if (typeof node === "string" || depth > MAX_DEPTH) return node === "closed";
    const { column, upFirst, bound } = node;
    if (depth === 0) {
      rootBound = bound;
      rootPoint = values.slice(0, integer.length);
      rootCosts.set(reducedCosts);
    }
    const floor = Math.floor(values[column]);
    const mark = trail.length;
    for (const up of [upFirst, !upFirst]) {
      narrow(column, up ? floor + 1 : lower[column], up ? upper[column] : floor);
      if (!explore(depth + 1, bound)) return false;
      if (bound > cutoff) break;
      undoTo(mark);
    }
    return true;
  }

  if (start !== undefined) offer(start);
  const complete = explore(0, -Infinity);
  meter();
  if (!complete) {
    const room = (best?.objective ?? Infinity) - rootBound + CLOSED;
    return { best, narrowed: withoutCostlyMoves(program, rootCosts, room) };
  }
  if (best === undefined) return { bound: Infinity };
  const allowed = allowedAt(best.objective);
  return { best, bound: best.objective - (allowed < Math.max(CLOSED, step - CLOSED) ? 0 : allowed) };
}
