// The report on a chronological problem, for a planner: the answer on the whole horizon, and the plan behind it.
import { verdictOf } from "../../../assess/study/regret.ts";
import { costOrProfit, featured, sizeInWords } from "../../../assess/study/study.ts";
import type { ChronologicalProblem } from "../../../model/chronology.ts";
import { ownGapInWords, verdictInWords } from "../../verdict.ts";
import { tiles } from "../answer.ts";
import { comparison } from "../comparison.ts";
import { definitions, html, type Content, type Markup } from "../markup.ts";
import { progress } from "../progress.ts";
import type { ShownStudy } from "../shown.ts";
import { count, sentences } from "../words.ts";
import { capacities } from "./capacities.ts";
import { costSplit } from "./costs.ts";
import { limits } from "./limits.ts";
import type { Horizon } from "./plans.ts";
import { timeline } from "./timeline.ts";

function answer(study: ShownStudy, { chronology: { labels } }: ChronologicalProblem): Markup {
  const { chosen, amount, regret } = study;
  const costs = featured(study);
  const verdict = verdictOf(study);
  const howGood = sentences(verdictInWords(verdict, study));
  const which = chosen ? `The decision from ${sizeInWords(chosen.run)}` : "This decision";
  const total = `${study.sense === "minimise" ? "costs" : "earns"} ${amount(costs.objective)}`;
  const { bound } = verdict;
  const proof =
    bound && (bound.regret.amount === 0 ? ", which is optimal" : `, at most ${regret(bound.regret)} from the optimum`);
  return html`<section class="answer">
    <p class="lead">${which} ${total} over the whole horizon${proof}.</p>
    <p>It was tested on all ${count(labels.length, "step")} in their order, from ${labels[0]} to ${labels.at(-1)}.</p>
    ${tiles(study, costs, verdict)}
    ${definitions({
      "How good": `Regret is how much worse a decision does than a better one would. ${howGood}`,
      "Small model":
        chosen &&
        `Solved alone, it puts the ${costOrProfit(study)} at ${amount(chosen.run.solution.objective)}. ${sentences(ownGapInWords(chosen.run, study))}`,
    })}
  </section>`;
}

export const planDetails = (horizon: Horizon): Content => [
  capacities(horizon),
  costSplit(horizon),
  limits(horizon),
  timeline(horizon),
];

export async function horizonPart(study: ShownStudy, problem: ChronologicalProblem): Promise<Content> {
  const { chosen, decisions, best, searches, unit } = study;
  const plans = decisions.map(({ variables, values }, d) => {
    const { objective, operation } = d === 0 ? featured(study) : best.costs;
    const head = d > 0 ? "Best known" : chosen ? "Small model" : "This decision";
    return { head, objective, operation, values: new Map(variables.map((name, v) => [name, values[v]])) };
  });
  const segments = chosen && searches.get(chosen.run.task)?.small?.segments;
  return [
    answer(study, problem),
    planDetails({ problem, plans, segments, unit, longRunPrices: chosen?.run.solution.prices }),
    await comparison(study),
    await progress(study),
  ];
}
