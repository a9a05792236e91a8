// The opening of the report, in plain words.
import { behind, verdictOf, type Verdict } from "../../assess/study/regret.ts";
import { costOrProfit, featured, isBest, methodsIn, sizeInWords, type Entry } from "../../assess/study/study.ts";
import type { Costs } from "../../model/results.ts";
import { SEPARATE_PERIODS } from "../../model/separate-periods.ts";
import { riskFigures } from "../../solve/risk-costs.ts";
import { holdOutInWords, ownGapInWords, verdictInWords, WORST_VARIANT } from "../verdict.ts";
import { html, definitions, type Markup } from "./markup.ts";
import { totalName, type ShownStudy } from "./shown.ts";
import { count, inWords, rounded, sentences, whole } from "./words.ts";

export function tiles(study: ShownStudy, costs: Costs, { best, bound }: Verdict): Markup {
  const { amount, unit } = study;
  const objective = costs.risk?.weight ? "Mean-CVaR objective" : totalName(study);
  const toBound = bound
    ? [inWords(bound.regret), `proven bound: ${amount(bound.value)}`]
    : ["Unknown", "no bound was proved"];
  const toBest = isBest(study, costs)
    ? ["None better", "no decision found beats it"]
    : [inWords(behind(study, costs, study.best.costs)), `best known: ${amount(best)}`];
  const all = [
    [objective, amount(costs.objective), unit],
    ["Regret against the bound", ...toBound],
    ["Regret against the best known", ...toBest],
  ];
  return html`<div class="tiles">
    ${all.map(([name, value, note]) => html`<div class="tile"><span>${name}</span> <strong>${value}</strong> <small>${note}</small></div> `)}
  </div>`;
}

function risk(study: ShownStudy, costs: Costs): string | undefined {
  if (!costs.risk?.weight) return undefined;
  const { level, weight } = costs.risk;
  const { mean, cvar } = riskFigures(costs, level, study.data.probabilities);
  const what = costOrProfit(study);
  return `The objective is mean-CVaR: ${rounded(1 - weight)} × the mean ${what} + ${rounded(weight)} × CVaR, which is the mean ${what} in the worst ${rounded(100 * (1 - level))}% of ${study.time.noun}s. This decision has a mean of ${study.amount(mean)} and a CVaR of ${study.amount(cvar)}.`;
}

function chosenBy(study: ShownStudy, chosen: Entry): string {
  const { entries, searches, selections, amount } = study;
  const { method, run, runs, objective } = chosen;
  const tried = searches.get(run.task)?.sets.length;
  const how = !tried
    ? `The set comes from “${method.name}”${method.meaning ? `, which ${method.meaning}` : ""}.`
    : `A search tried ${count(tried, "set")}, and tested the decision that each led to.`;
  const methods = methodsIn(study).length;
  const among =
    methods > 1 && selections.length === 0 ? ` Of the ${methods} methods compared below, none did better.` : "";
  const random = entries.find((entry) => entry.method.family === "sampling" && entry.size === chosen.size);
  const loss = random && method.family !== "sampling" ? behind(study, random, chosen) : undefined;
  const luck = loss && loss.amount > 0 ? ` Random sets of the same size did ${inWords(loss)} worse on average.` : "";
  const repeats =
    runs.length > 1 ? ` This is the best of ${runs.length} runs, which average ${amount(objective)}.` : "";
  return `${how}${repeats}${among}${luck}`;
}

function advice({ chosen, given, best, known, data, time: { noun } }: ShownStudy): string {
  const all = count(data.ids.length, noun);
  if (!chosen && given)
    return "Your decision was tested on the whole problem, beside the best that a search could find.";
  if (!chosen) return known.length > 1 ? `The best known decision is ${best.name}.` : `One decision, tested on ${all}.`;
  if (chosen.method.unit) return `Plan with ${sizeInWords(chosen.run)} in place of the whole model.`;
  if (noun === "outcome") return `Plan with ${sizeInWords(chosen.run)} in place of all ${all}.`;
  return `Plan with ${count(chosen.run.size, noun)} in place of all ${whole(data.ids.length)}.`;
}

export function answer(study: ShownStudy): Markup {
  const { chosen, data, time } = study;
  const costs = featured(study);
  const verdict = verdictOf(study);
  const howGood = sentences(verdictInWords(verdict, study));
  const tested = chosen?.method.unit ? "the whole model" : `all ${count(data.ids.length, time.noun)} in the data`;
  const few = chosen?.run.size === 1 ? "that one" : "those few";
  return html`<section class="answer">
    ${verdict.doubtful && html`<p class="lead">${howGood}</p>`}
    <p class="lead">${advice(study)}</p>
    ${chosen && html`<p>The decision below was made from ${few} alone, and then tested on ${tested}.</p>`}
    ${tiles(study, costs, verdict)}
    ${definitions({
      Problem: verdict.variants && `${study.name}, ${WORST_VARIANT}.`,
      "How good": `Regret is how much worse a decision does than a better one would. ${howGood}`,
      Scope: study.separatePeriods && `${SEPARATE_PERIODS}.`,
      Risk: risk(study, costs),
      "On new data": chosen && sentences(holdOutInWords(chosen.run.task, study)),
      Gap: chosen && sentences(ownGapInWords(chosen.run, study)),
      "How chosen": chosen && chosenBy(study, chosen),
    })}
  </section>`;
}
