// Chooses segments by cost: under each known decision, they should hide less than that decision loses against the best.
// One decision's duals would not do, since they are degenerate at the optimum.
import type { ChronologicalProblem } from "../../model/chronology.ts";
import type { Decision } from "../../model/results.ts";
import { addWork, STEP_SECONDS } from "../../solver/work.ts";
import type { JobContext } from "../../task/job.ts";
import type { Ref } from "../../task/ref.ts";
import { hiddenBy } from "./loss.ts";
import { segmentsBy } from "./segmentation.ts";
import { inputsOf } from "./sensitivity.ts";
import type { Visit } from "./visit.ts";

export interface Tuning {
  /** The share of the objective that is too small a loss to care about. */
  readonly tolerance: number;
  /** How much the variation of a quantity counts by itself. */
  readonly caution: number;
  /** How often the decisions that are hidden most are given more weight. */
  readonly boosts: number;
  /** How many times as much the decisions of earlier small models count, since the next one's will be like them. */
  readonly emphasis: number;
}

export const USUAL: Tuning = { tolerance: 3e-3, caution: 1.5e-3, boosts: 1, emphasis: 10 };

/** So many of the best decisions count, and so many of the latest others. */
const COUNTED = { best: 16, latest: 12 };

export async function chooseSegments(
  context: Pick<JobContext, "load">,
  problem: ChronologicalProblem,
  visits: readonly Visit[],
  count: number,
  { tolerance, caution, boosts, emphasis }: Tuning = USUAL,
  ofSmallModels: readonly Ref<Decision>[] = [],
): Promise<Int32Array> {
  const { chronology } = problem;
  const ranked = visits.toSorted((a, b) => a.penalised - b.penalised).slice(0, COUNTED.best);
  const counted = [...ranked, ...visits.filter((visit) => !ranked.includes(visit)).slice(-COUNTED.latest)];
  const evidence = await Promise.all(counted.map(({ sensitivity }) => context.load(sensitivity)));
  if (evidence.every((pairs) => pairs.length === 0)) {
    const inputs = inputsOf(problem).map((pair) => ({ ...pair, weight: 1 }));
    return segmentsBy(chronology, inputs, count, 0);
  }
  const least = ranked[0].penalised;
  const allowed = counted.map(({ penalised }) => penalised - least + (tolerance * Math.abs(least) || 1));
  const isEmphasised = ({ decision }: Visit): boolean => ofSmallModels.some(({ hash }) => hash === decision.hash);
  let weights = allowed.map((loss, k) => (isEmphasised(counted[k]) ? emphasis : 1) / loss);
  for (let boost = 0; ; boost++) {
    const pairs = evidence.flatMap((own, k) => own.map((pair) => ({ ...pair, weight: weights[k] })));
    const segments = segmentsBy(chronology, pairs, count, caution);
    addWork(STEP_SECONDS * 20 * pairs.length * chronology.lengths.length);
    if (boost >= boosts) return segments;
    const hidden = evidence.map((own, k) => {
      const share = hiddenBy(chronology.lengths, own, segments) / allowed[k];
      return isEmphasised(counted[k]) || ofSmallModels.length === 0 ? share : share / Math.sqrt(emphasis);
    });
    const most = Math.max(...hidden) || 1;
    weights = weights.map((weight, k) => weight * (0.1 + hidden[k] / most));
  }
}
