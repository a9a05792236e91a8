// Judges decisions on the whole horizon of a chronological model.
import type { ChronologicalProblem } from "../../model/chronology.ts";
import type { ProblemData, Sense, Solution } from "../../model/results.ts";
import { bestOf, visitsKind, type Visit } from "../../solve/chronological/visit.ts";
import type { Ref } from "../../task/ref.ts";
import type { Judge, Priced, Searcher, Slice } from "../search/parts.ts";
import type { Pool } from "../search/pool.ts";
import { priceStep, roundStep } from "./steps.ts";

export interface OnHorizon extends Priced {
  readonly visit: Visit;
}

const priced = (visit: Visit): OnHorizon => ({
  decision: visit.decision,
  value: visit.costs ? visit.penalised : Infinity,
  accuracy: "full",
  costs: visit.costs,
  fault: visit.misses,
  visit,
});

export const visitsIn = ({ members }: Pool<OnHorizon>): Visit[] => members.map(({ visit }) => visit);

/** A round ends early at this gap. */
const GAP = 1e-5;
/** Under a time limit, a round leaves this share of the time for the price that it is busy with. */
const TIME_SHARE = 0.9;

export class HorizonJudge implements Judge<OnHorizon> {
  readonly problem: Ref<ProblemData>;
  readonly data: ChronologicalProblem;
  readonly sense: Sense;
  #rounds = 0;
  #isFinished = false;

  constructor(problem: Ref<ProblemData>, data: ChronologicalProblem) {
    this.problem = problem;
    this.data = data;
    this.sense = data.linear.model.sense;
  }

  async price(task: Searcher, label: string, { decision }: Solution, pool: Pool<OnHorizon>): Promise<OnHorizon> {
    const start = bestOf(visitsIn(pool).filter(({ basis }) => basis));
    const known = await task.save(visitsKind, { visits: start ? [start] : [], bound: -Infinity });
    const done = await task.subtask(priceStep, { label, inputs: { problem: this.problem, decision, known } });
    const { visits } = await task.load(done.output(visitsKind));
    return priced({ ...visits[0], decision });
  }

  async priceInFull(_task: Searcher, _label: string, already: OnHorizon): Promise<OnHorizon> {
    return already;
  }

  nextSlice(): string | undefined {
    return this.#isFinished ? undefined : "bounding by segments and cuts";
  }

  async improve(task: Searcher, pool: Pool<OnHorizon>): Promise<Slice<OnHorizon>> {
    const options = { number: this.#rounds++, gap: GAP };
    // A round that fails is the last.
    this.#isFinished = true;
    const known = await task.save(visitsKind, { visits: visitsIn(pool), bound: pool.bound });
    const limited = task.until(task.seconds() + TIME_SHARE * task.timeLeft(), Infinity);
    const request = { label: "the best decision", inputs: { problem: this.problem, known }, options };
    const done = await limited.subtask(roundStep, request);
    const { visits, bound } = await task.load(done.output(visitsKind));
    const slice = { priced: visits.map(priced), bound };
    this.#isFinished = done.metrics.last === true || pool.with(slice.priced, bound).gap <= 2 * GAP;
    return slice;
  }
}
