import type { Answer, Solution } from "../answer.ts";
import { branchAndBound, CLOSED } from "./branch.ts";
import type { Solver } from "../backend.ts";
import { independentBlocks, pick, type Part } from "../parts.ts";
import type { LinearProgram } from "../program.ts";
import { reduce, withoutCostlyMoves } from "../reduce.ts";
import { solveMip } from "../checked/solve-mip.ts";

/** The most rows for which our own search is worth trying. */
const MAX_ROWS = 600;
/** A search may work for some tenths of a second. Each that fails halves that, so hopeless ones soon cost little. */
const WORK_LIMIT = { first: 2e8, least: 5e5 };
/** A guess is this many times the highest recent rise, which fades by a factor with each program. */
const MARGIN = 8;
const FADING = 0.97;

/** The optimum of a program's relaxation. */
export interface Root {
  readonly objective: number;
  readonly reducedCosts: Float64Array;
  /** Flags the basic columns, and then the basic rows. */
  readonly isBasic: Uint8Array;
}

/** A program, the basis to search it from, and the best point known. */
interface Search {
  readonly program: LinearProgram;
  readonly isBasic: Uint8Array;
  readonly start?: Float64Array;
}

/** Searches a part of a program. The point comes back in `into`, at the places of the part's columns. */
function searchPart(
  whole: Search,
  { program, columns, rows }: Part,
  into: Float64Array,
  search: (part: Search) => Answer,
): Answer {
  const width = whole.program.columns.cost.length;
  const isBasic = new Uint8Array(columns.length + rows.length);
  for (let k = 0; k < columns.length; k++) isBasic[k] = whole.isBasic[columns[k]];
  for (let k = 0; k < rows.length; k++) isBasic[columns.length + k] = whole.isBasic[width + rows[k]];
  const answer = search({ program, isBasic, start: whole.start && pick(whole.start, columns) });
  if (!("values" in answer)) return answer;
  for (let k = 0; k < columns.length; k++) into[columns[k]] = answer.values[k];
  return { ...answer, values: into };
}

function searchReduced(whole: Search, search: (part: Search) => Answer): Answer {
  const reduced = reduce(whole.program);
  return searchPart(whole, reduced, reduced.rest, search);
}

function searchBlocks(whole: Search, search: (part: Search) => Answer): Answer {
  const values = new Float64Array(whole.program.columns.cost.length);
  let [objective, bound] = [whole.program.offset, whole.program.offset];
  let status: Solution["status"] = "optimal";
  for (const block of independentBlocks(whole.program)) {
    const result = searchPart(whole, block, values, search);
    if (!("values" in result)) return result;
    if (result.status !== "optimal") status = result.status;
    objective += result.objective;
    bound += result.bound;
  }
  return { status, objective, bound, values };
}

/** What a search must prove, and the work that is left for it. */
interface Goal {
  readonly gap: number;
  readonly workLeft: () => number;
  readonly isHard?: boolean;
}

/** Branches for so many steps, and hands `otherwise` what is left to search after that, unless the work has run out. */
function branch(search: Search, goal: Goal, workLimit: number, otherwise: (left: Search) => Answer): Answer {
  const { program, isBasic, start } = search;
  if (program.rows.lower.length > MAX_ROWS) return otherwise(search);
  const { best, bound, narrowed = program } = branchAndBound(program, isBasic, { ...goal, workLimit, start });
  if (bound !== undefined) return best ? { status: "optimal", ...best, bound } : { status: "infeasible" };
  if (best && goal.workLeft() <= 0) return { status: "feasible", ...best, bound: -Infinity };
  return otherwise({ program: narrowed, isBasic, start: best?.values });
}

/**
 * Minimises a series of similar MIPs whose relaxations are solved. It guesses from the earlier ones how far the optimum
 * lies above the relaxation's, and searches only the columns that can move for less. An optimum within the guess is the
 * optimum of the whole program; any other answer tells how wide a second search must be.
 */
export class WarmMip {
  readonly #solver: Solver;
  #workLimit = WORK_LIMIT.first;
  #guess: number | undefined;

  constructor(solver: Solver) {
    this.#solver = solver;
  }

  solve(
    program: LinearProgram,
    { objective, reducedCosts, isBasic }: Root,
    gap: number,
    workLeft: () => number,
  ): Answer {
    const goal = { gap, workLeft };
    const riseOf = (result: Answer): number =>
      "values" in result ? Math.max(result.objective - objective, 0) : Infinity;
    const noise = CLOSED + 1e-9 * Math.abs(objective);
    // A guess that is too low can leave no point at all, which may take long to prove.
    const within = (room: number, start?: Float64Array): Answer =>
      searchReduced({ program: withoutCostlyMoves(program, reducedCosts, room + noise), isBasic, start }, (core) =>
        branch(core, goal, WORK_LIMIT.least, (left) =>
          left.start || room === Infinity ? this.#atLength(left, { ...goal, isHard: true }) : { status: "failed" },
        ),
      );

    let room = this.#guess ?? Infinity;
    let answer = within(room);
    if (riseOf(answer) > room && !("values" in answer && workLeft() <= 0)) {
      room = riseOf(answer);
      answer = within(room, "values" in answer ? answer.values : undefined);
    }
    if (!("values" in answer)) return answer;
    this.#guess = Math.max(MARGIN * riseOf(answer), FADING * (this.#guess ?? 0));
    if (answer.status === "optimal" && (workLeft() > 0 || riseOf(answer) <= room)) return answer;
    // A point that was left out of the search lies more than `room` above the relaxation.
    return { ...answer, status: "feasible", bound: Math.max(objective, Math.min(answer.bound, objective + room)) };
  }

  /** Searches the few columns that a brief search has left free. */
  #atLength(left: Search, goal: Goal): Answer {
    const search = (block: Search): Answer =>
      branch(block, goal, this.#workLimit, (hard) => this.#bySolver(hard, goal));
    // A relative gap on each block says nothing of the gap on their sum, whose terms may cancel.
    return searchReduced(left, (core) => (goal.gap === 0 ? searchBlocks(core, search) : search(core)));
  }

  #bySolver({ program, start }: Search, { gap, workLeft }: Goal): Answer {
    this.#workLimit = Math.max(this.#workLimit / 2, WORK_LIMIT.least);
    // The relaxation's bound is known, so only a missing point is worth waiting for.
    return solveMip(this.#solver, program, { gap, start, workLimit: workLeft(), strictLimits: start !== undefined });
  }
}
