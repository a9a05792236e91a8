// Finds a set by swaps, as in FasterPAM, and proves it by branch and bound on a Lagrangian relaxation.
import { Random } from "../../math/random.ts";
import { Effort } from "./effort.ts";
import { Incumbent } from "./incumbent.ts";
import { prove } from "./prove.ts";
import { Savings } from "./savings.ts";
import { SwapSearch } from "./swap.ts";
import type { MedianProblem } from "./table.ts";

export interface Medians {
  /** Distinct, in rising order. */
  readonly medians: number[];
  /** The weighted sum of each point's distance to its nearest median. */
  readonly cost: number;
  /** No set of this size costs less. */
  readonly bound: number;
  /** `optimal` within the gap, or else what ended the proof: the time limit, or without one the work budget. */
  readonly status: "optimal" | "time-limit" | "feasible";
}

export interface MedianSettings {
  readonly seed: number;
  /** In seconds. Without it the proof has a fixed budget of work, and the answer is repeatable. */
  readonly timeLimit?: number | undefined;
  /** The proof ends once the bound is within this share of the cost. It defaults to 0. */
  readonly gap?: number | undefined;
}

export type Report = (cost: number, bound: number) => void;

const restarts = { most: 5, reads: 3e9 };

function drawMedians({ weights, size }: MedianProblem, random: Random): number[] {
  const points = [...weights.keys()];
  for (let place = 0; place < size; place++) {
    const other = place + random.below(points.length - place);
    [points[place], points[other]] = [points[other], points[place]];
  }
  return points.slice(0, size);
}

function searchFromRandomStarts(problem: MedianProblem, seed: number, effort: Effort, report?: Report): SwapSearch {
  const random = new Random(seed);
  const search = (): SwapSearch => {
    const found = new SwapSearch(problem, drawMedians(problem, random), effort);
    found.improve([...problem.weights.keys()]);
    return found;
  };
  let best = search();
  if (problem.size === 1) return best;
  for (let start = 1; start < restarts.most && effort.reads < restarts.reads && best.cost > 0; start++) {
    report?.(best.cost, 0);
    const found = search();
    if (found.cost < best.cost) best = found;
  }
  return best;
}

/** The weighted p-median problem: swap search finds a set, and branch and bound proves it or finds a better one. */
export function solveMedians(problem: MedianProblem, settings: MedianSettings, report?: Report): Medians {
  const effort = new Effort(settings.timeLimit);
  const start = searchFromRandomStarts(problem, settings.seed, effort, report);
  // With one median, a search that ran to its end has compared every set.
  const settled = start.cost === 0 || (problem.size === 1 && !effort.late);
  const incumbent = new Incumbent(problem, start, settings.gap ?? 0, effort);
  const proof = { problem, incumbent, effort, savings: new Savings(problem, effort) };
  const open = settled
    ? Infinity
    : prove(proof, start.nearest, (bound) => report?.(incumbent.cost, incumbent.boundWith(bound)));

  const unproven = settings.timeLimit === undefined ? "feasible" : "time-limit";
  return {
    medians: incumbent.medians.toSorted((a, b) => a - b),
    cost: incumbent.cost,
    bound: incumbent.boundWith(open),
    status: incumbent.dismisses(open) ? "optimal" : unproven,
  };
}
