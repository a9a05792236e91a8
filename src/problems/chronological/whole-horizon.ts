// The whole horizon as one LP under a decision. Most of its rows then become bounds, and it restarts from any earlier basis.
import { dot } from "../../math/statistics.ts";
import type { ChronologicalProblem } from "../../model/chronology.ts";
import { positionsOf } from "../../model/linear/first-stage.ts";
import type { Minimised } from "../../model/results.ts";
import type { Answer } from "../../solver/answer.ts";
import type { Solver } from "../../solver/backend.ts";
import { elastic } from "../../solver/checked/certificates.ts";
import { checkOptimum } from "../../solver/checked/check.ts";
import { CheckedLp } from "../../solver/checked/checked-lp.ts";
import { solveLp } from "../../solver/checked/solve-lp.ts";
import { partOf, pick } from "../../solver/parts.ts";
import { costScale, minimising, rescaled, type LinearProgram } from "../../solver/program.ts";
import { rowLengths, Singletons } from "../../solver/singletons.ts";
import { forSolver, fromSolver, type SavedBasis } from "../../solver/warm/saved-basis.ts";
import { addWork, STEP_SECONDS } from "../../solver/work.ts";
import { numericalTrouble } from "../linear/failure.ts";

/** An optimum of the whole horizon, as a minimisation. Its arrays are over all the model's columns and rows. */
export interface Operated {
  /** With the first-stage cost, and with a penalty for any `misses`. */
  readonly value: Minimised;
  /** A subgradient of that with respect to the decision. */
  readonly slope: Float64Array;
  readonly values: Float64Array;
  readonly duals: Float64Array;
  /** The columns' bounds, with those that rows set under the decision, and the side of each row that is left for them. */
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  readonly sides: Float64Array;
  /** By how much each row that cannot be met falls short. It is negative where the row is exceeded. */
  readonly misses: ReadonlyMap<number, number>;
}

/** A miss costs this many times the dearest column, so that none is cheaper than building what avoids it. */
const PENALTY = 100;
/** A state's equation costs so much more to miss, or its row would take the blame for a balance. */
const STATE_PENALTY = 4;
const MISS = 1e-6;

/** An LP whose rows' bounds change, without the rows that are only bounds. */
class Reduced {
  readonly program: LinearProgram;
  readonly #solver: Solver;
  readonly #singletons: Singletons;
  readonly #lp: CheckedLp;
  #start: SavedBasis | undefined;
  #last: LinearProgram | undefined;

  constructor(solver: Solver, program: LinearProgram, start?: SavedBasis) {
    this.program = program;
    this.#solver = solver;
    this.#singletons = new Singletons(program);
    this.#lp = new CheckedLp(solver, { presolve: true, cheapPivots: true });
    this.#start = start;
  }

  get bounds(): LinearProgram["columns"] {
    return (this.#last ?? this.program).columns;
  }

  solve(rows: LinearProgram["rows"]): Answer {
    const program = { ...this.program, rows };
    const reduced = (this.#last = this.#singletons.reduce(program));
    if (!reduced) return { status: "infeasible" };
    const found = this.#lp.solve(reduced, forSolver(this.#start, reduced));
    this.#start = undefined;
    if (!("values" in found) || !found.duals) return found;
    const checked = checkOptimum(program, found.values, this.#singletons.duals(program, found.duals));
    return checked?.status === "optimal" ? checked : solveLp(this.#solver, program);
  }

  basis(): SavedBasis | undefined {
    const basis = this.#lp.basis();
    return basis && fromSolver(basis);
  }

  close(): void {
    this.#lp.close();
  }
}

export class WholeHorizon {
  readonly #solver: Solver;
  readonly #problem: ChronologicalProblem;
  readonly #whole: LinearProgram;
  readonly #scale: number;
  readonly #decision: Int32Array;
  readonly #second: ReturnType<typeof partOf>;
  readonly #start: SavedBasis | undefined;
  /** The LP as stated, with slack in the rows that are more than bounds, and with slack in all of them. */
  readonly #forms: (Reduced & { slackRows?: Int32Array })[] = [];
  #latest: Reduced | undefined;

  constructor(solver: Solver, problem: ChronologicalProblem, start?: SavedBasis) {
    const { model, firstStageColumns, firstStageRows } = problem.linear;
    this.#solver = solver;
    this.#problem = problem;
    this.#whole = minimising(model);
    this.#scale = costScale(model);
    this.#decision = positionsOf(firstStageColumns, 1);
    const [columns, rows] = [firstStageColumns, firstStageRows].map((flags) => [...positionsOf(flags, 0)]);
    this.#second = partOf({ ...rescaled(this.#whole, this.#scale), offset: 0 }, columns, rows);
    this.#start = start;
  }

  #form(level: number): Reduced & { slackRows?: Int32Array } {
    const { program, rows } = this.#second;
    if (this.#forms[level] || level === 0)
      return (this.#forms[level] ??= new Reduced(this.#solver, program, this.#start));
    const lengths = rowLengths(program);
    const slackRows = Int32Array.from(rows.keys()).filter((i) => level > 1 || lengths[i] > 1);
    const soft = elastic(program, slackRows);
    const dearest = this.#whole.columns.cost.reduce((most, cost) => Math.max(most, Math.abs(cost)), 0) || 1;
    const isState = new Set(
      this.#problem.chronology.rows.flatMap(({ kind, members }) => (kind === "state" ? [...members] : [])),
    );
    const { cost } = soft.columns;
    cost.set(program.columns.cost);
    slackRows.forEach((i, k) => {
      const at = program.columns.cost.length + 2 * k;
      cost.fill(PENALTY * this.#scale * dearest * (isState.has(rows[i]) ? STATE_PENALTY : 1), at, at + 2);
    });
    return (this.#forms[level] = Object.assign(new Reduced(this.#solver, soft, this.#start), { slackRows }));
  }

  /**
   * Where the decision is infeasible, rows are missed at a penalty. That still bounds the cost of every feasible one from
   * below. Unless it must be `certain`, a model that has been infeasible once is only solved that way from then on.
   */
  operate(decision: Float64Array, certain: boolean): Operated | "unbounded" {
    const { columns, rows, matrix, offset } = this.#whole;
    addWork(STEP_SECONDS * 12 * (columns.cost.length + rows.lower.length + matrix.values.length));
    const moved = new Float64Array(rows.lower.length);
    this.#decision.forEach((j, k) => {
      for (let e = matrix.starts[j]; e < matrix.starts[j + 1]; e++)
        moved[matrix.rows[e]] += matrix.values[e] * decision[k];
    });
    const second = this.#second;
    const [lower, upper] = [rows.lower, rows.upper].map((sides) => sides.map((side, i) => side - moved[i]));
    const left = { lower: pick(lower, second.rows), upper: pick(upper, second.rows) };
    for (let level = certain || !this.#forms[1] ? 0 : 1; level <= 2; level++) {
      const form = this.#form(level);
      const answer = form.solve(left);
      if (answer.status === "unbounded") return answer.status;
      if (answer.status !== "optimal" || !answer.duals) continue;
      this.#latest = form;
      const spread = (part: Float64Array, places: readonly number[], size: number, unit = 1): Float64Array => {
        const all = new Float64Array(size);
        places.forEach((place, k) => (all[place] = part[k] / unit));
        return all;
      };
      const ofColumns = (part: Float64Array): Float64Array => spread(part, second.columns, columns.cost.length);
      const values = ofColumns(answer.values);
      this.#decision.forEach((j, k) => (values[j] = decision[k]));
      const duals = spread(answer.duals, second.rows, moved.length, this.#scale);
      const slope = Float64Array.from(this.#decision, (j) => {
        let reduced = columns.cost[j];
        for (let e = matrix.starts[j]; e < matrix.starts[j + 1]; e++)
          reduced -= duals[matrix.rows[e]] * matrix.values[e];
        return reduced;
      });
      const misses = new Map<number, number>();
      form.slackRows?.forEach((i, k) => {
        const at = second.columns.length + 2 * k;
        const miss = answer.values[at] - answer.values[at + 1];
        if (Math.abs(miss) > MISS) misses.set(second.rows[i], miss);
      });
      return {
        value: offset + dot(pick(columns.cost, [...this.#decision]), decision) + answer.objective / this.#scale,
        slope,
        values,
        duals,
        lower: ofColumns(form.bounds.lower),
        upper: ofColumns(form.bounds.upper),
        sides: lower.map((side, i) => (side > -Infinity ? side : upper[i])),
        misses,
      };
    }
    throw numericalTrouble("the whole horizon");
  }

  /** Where the last solve ended. */
  basis(): SavedBasis | undefined {
    return this.#latest?.basis();
  }

  close(): void {
    this.#forms.forEach((form) => form.close());
  }
}
