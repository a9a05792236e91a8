// Minimises a MIP. A solver takes 1e-6 for a whole 0, which a big M turns into a large quantity for free. So its point
// counts only after rounding, and where that loses the proof, the search branches on the column that is to blame.
import { countdown, type Answer, type CheckedPoint, type CheckedSettings } from "../answer.ts";
import { attemptAt, MIP_ATTEMPTS, type Claim } from "./attempt.ts";
import { offendingColumn, raised, withoutBigM } from "./big-m.ts";
import { checkPoint, withinGap } from "./check.ts";
import type { Solver } from "../backend.ts";
import { relaxation, rescaled, wholeBounds, withBounds, type LinearProgram } from "../program.ts";
import { withFixedAsConstants } from "../reduce.ts";
import { ENTRIES, isWellScaled } from "./scale.ts";
import { hasDescentRay, solveLp } from "./solve-lp.ts";
import { hasBigM, tightened } from "./tighten.ts";
import { workCountdown } from "../work.ts";

/** Each node is a whole MIP for the solver. Past this many, the answer is `feasible`, with a true bound. */
const MOST_NODES = 2000;
/** A node on which every attempt fails counts as this many. */
const FAILURE = 50;

/** Whether an entry is large enough for a solver to keep, and too small for it to reason about. */
const isFaint = (entry: number): boolean => Math.abs(entry) > 1e-9 && Math.abs(entry) < 1e-7;

interface Node {
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  readonly bound: number;
}

/** The program with each `chosen` column fixed at the value nearest to its own that it can take. */
function fixedAt(program: LinearProgram, values: Float64Array, chosen: (column: number) => boolean): LinearProgram {
  const { lower, upper } = wholeBounds(program);
  for (const [j, value] of values.entries()) {
    const near = program.columns.integer[j] ? Math.round(value) : value;
    if (chosen(j)) lower[j] = upper[j] = Math.min(Math.max(near, lower[j]), upper[j]);
  }
  return withBounds(program, lower, upper);
}

/** A start that lacks columns is completed at the root node of a search of those, with a quarter of each limit. */
function startingPoint(solver: Solver, program: LinearProgram, settings: CheckedSettings): CheckedPoint | undefined {
  const { start, gap, strictLimits, timeLimit = Infinity, workLimit = Infinity } = settings;
  if (!start || start.length === program.columns.cost.length) return start && checkPoint(program, start);
  const limits = { gap, strictLimits, timeLimit: timeLimit / 4, workLimit: workLimit / 4 };
  const rest = solveMip(
    solver,
    fixedAt(program, start, () => true),
    { ...limits, options: { nodeLimit: 1, lean: true } },
  );
  return "values" in rest ? checkPoint(program, rest.values) : undefined;
}

class Search {
  readonly #solver: Solver;
  readonly #program: LinearProgram;
  readonly #settings: CheckedSettings;
  readonly #timeLeft: () => number;
  readonly #workLeft: () => number;
  #best: CheckedPoint | undefined;
  #open: Node[];
  /** The least bound of the nodes that are no longer searched. */
  #closed = Infinity;
  #budget: number;
  #stopped: "time-limit" | "stopped" | "unbounded" | undefined;

  constructor(solver: Solver, program: LinearProgram, settings: CheckedSettings) {
    this.#solver = solver;
    this.#program = program;
    this.#timeLeft = countdown(settings.timeLimit);
    this.#workLeft = workCountdown(settings.workLimit);
    this.#budget = settings.options?.nodeLimit ?? MOST_NODES;
    this.#best = startingPoint(solver, program, settings);
    this.#settings = { ...settings, start: this.#best?.values };
    this.#open = [{ ...wholeBounds(program), bound: -Infinity }];
  }

  get #cutoff(): number {
    return this.#best?.objective ?? Infinity;
  }

  #limits(): CheckedSettings {
    return { timeLimit: this.#timeLeft(), workLimit: this.#workLeft(), strictLimits: this.#settings.strictLimits };
  }

  #settles(bound: number): boolean {
    return bound >= this.#cutoff || (!!this.#best && withinGap(this.#cutoff, bound, this.#settings.gap ?? 0));
  }

  /** Fixes the integers at the nearest whole numbers and solves for the rest, which also gives a clean vertex. */
  #offer(values: Float64Array): void {
    const program = this.#program;
    const { integer } = program.columns;
    const servesAsItIs = this.#timeLeft() <= 0 && checkPoint(program, values);
    const rest =
      integer.includes(0) && !servesAsItIs
        ? solveLp(this.#solver, relaxation(withFixedAsConstants(fixedAt(program, values, (j) => integer[j] === 1))))
        : undefined;
    if (rest?.status === "unbounded") this.#stopped = "unbounded";
    const point = checkPoint(program, rest && "values" in rest ? rest.values : values);
    if (point && point.objective <= this.#cutoff) this.#best = point;
  }

  /** Whether a claim fits what is known. Above all, a node's bound cannot be above a point in it. */
  #isCredible(claim: Claim, { lower, upper }: Node, program: LinearProgram): boolean {
    if (claim.status === "failed") return false;
    if (claim.status === "unbounded") return hasDescentRay(this.#solver, program);
    const bound = "bound" in claim ? claim.bound : Infinity;
    const inside = this.#best?.values.every((value, j) => value >= lower[j] && value <= upper[j]);
    if (inside && bound > this.#cutoff && !withinGap(this.#cutoff, bound, 1e-7)) return false;
    // A point beyond a huge bound that was left out says little about the program.
    const beyond = (value: number, j: number): boolean =>
      value < lower[j] - 1 - 1e-6 * Math.abs(value) || value > upper[j] + 1 + 1e-6 * Math.abs(value);
    return !("values" in claim && claim.values.some(beyond));
  }

  /**
   * What the solver says of a node. It is seldom wrong in the same way twice, so infeasibility, and any bound beside
   * extreme entries, needs a second opinion, and the weaker of the two counts.
   */
  #claim(node: Node, program: LinearProgram, plain: boolean, isRoot: boolean): Claim {
    const settings = isRoot ? this.#settings : { ...this.#settings, start: undefined, progress: undefined };
    const boundOf = (claim: Claim): number =>
      "bound" in claim ? claim.bound : claim.status === "infeasible" ? Infinity : -Infinity;
    const extreme = hasBigM(program, ENTRIES.most) || program.matrix.values.some(isFaint);
    let claims: Claim[] = [];
    for (const attempt of MIP_ATTEMPTS.slice(plain ? 0 : 1)) {
      const claim = attemptAt(this.#solver, program, attempt, { ...settings, ...this.#limits() });
      if ("values" in claim) this.#offer(claim.values);
      if (claim.status === "out-of-time" && claims.length === 0) return claim;
      if (claim.status === "out-of-time") break;
      claims = [...claims, claim].filter((each) => this.#isCredible(each, node, program));
      const limited = claim.status === "time-limit" || claim.status === "stopped";
      const doubtful = claims.at(0)?.status === "infeasible" || extreme;
      if (limited || claims.length >= (doubtful ? 2 : 1)) break;
    }
    return claims.sort((a, b) => boundOf(a) - boundOf(b) || 0).at(0) ?? { status: "failed" };
  }

  #branch({ lower, upper }: Node, bound: number, column: number, value: number): void {
    const at = Math.min(Math.max(Math.round(value), lower[column]), upper[column]);
    const child = (low: number, high: number): Node[] =>
      low <= high ? [{ lower: lower.with(column, low), upper: upper.with(column, high), bound }] : [];
    this.#open.push(...child(at, at), ...child(lower[column], at - 1), ...child(at + 1, upper[column]));
  }

  /** Solves a node, and then closes it, branches on it, or leaves it open to be solved again with a lower cutoff. */
  #visit(node: Node, isRoot: boolean, plain: boolean): void {
    const cutoff = this.#cutoff;
    const stated = withFixedAsConstants(withBounds(this.#program, node.lower, node.upper));
    const program = tightened(stated, { cutoff });
    const relaxed = withoutBigM(program);
    const claim = this.#claim(node, relaxed, plain, isRoot);
    if (claim.status === "infeasible") return;
    if (claim.status === "failed") this.#budget -= FAILURE;
    if (claim.status === "unbounded" && relaxed === program) {
      this.#stopped = "unbounded";
      return;
    }
    const bound = Math.max(node.bound, "bound" in claim ? claim.bound : -Infinity);
    const values = "values" in claim ? claim.values : undefined;
    const late = claim.status === "time-limit" || this.#timeLeft() <= 0;
    const limited = late || claim.status === "stopped" || this.#workLeft() <= 0;
    if (values && !this.#settles(bound) && !(limited && this.#best)) this.#offer(raised(program, values));
    if (claim.status === "out-of-time" || (limited && (this.#best || this.#settings.strictLimits))) {
      this.#stopped ??= late ? "time-limit" : "stopped";
    }

    const column = this.#stopped || this.#settles(bound) ? -1 : offendingColumn(program, values);
    const retry = !this.#stopped && !this.#settles(bound) && (plain || (cutoff === Infinity && !!this.#best));
    if (retry) this.#open.push({ ...node, bound });
    else if (column >= 0) this.#branch(node, bound, column, values?.[column] ?? 0);
    else this.#closed = Math.min(this.#closed, bound);
  }

  run(): Answer {
    const ordinary = isWellScaled(this.#program) && !hasBigM(this.#program, ENTRIES.most);
    for (let count = 0; this.#open.length > 0 && !this.#stopped && count < this.#budget; count++) {
      // The newest of the nodes with the least bound.
      const node = this.#open.reduce((least, other) => (other.bound <= least.bound ? other : least));
      this.#open = this.#open.filter((other) => other !== node);
      if (this.#settles(node.bound)) this.#closed = Math.min(this.#closed, node.bound);
      else this.#visit(node, count === 0, count === 0 && ordinary);
    }
    return this.#verdict();
  }

  #verdict(): Answer {
    const bound = this.#open.reduce((least, node) => Math.min(least, node.bound), Math.min(this.#closed, this.#cutoff));
    if (this.#stopped === "unbounded") {
      if (this.#best) return { status: "unbounded" };
      // With a ray, any feasible point makes the program unbounded.
      const any = solveMip(this.#solver, rescaled(this.#program, 0), this.#limits());
      return "values" in any ? { status: "unbounded" } : any;
    }
    if (!this.#best) {
      return { status: this.#stopped ? "out-of-time" : bound === Infinity ? "infeasible" : "failed" };
    }
    const status = this.#settles(bound) ? "optimal" : this.#stopped === "time-limit" ? "time-limit" : "feasible";
    return { status, ...this.#best, bound };
  }
}

export function solveMip(solver: Solver, program: LinearProgram, settings: CheckedSettings = {}): Answer {
  return new Search(solver, program, settings).run();
}
