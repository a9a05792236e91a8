// The opening of the report, in plain words.
import { againstBound, behind } from "../../assess/study/regret.ts";
import { heldOut } from "../../assess/study/searches.ts";
import { costOrProfit, featured, isBest, type Entry } from "../../assess/study/study.ts";
import { distinct } from "../../math/groups.ts";
import { isTie } from "../../model/ranking.ts";
import type { Costs } from "../../model/results.ts";
import { SEPARATE_PERIODS } from "../../model/separate-periods.ts";
import { riskFigures } from "../../solve/risk-costs.ts";
import type { TracedTask } from "../../task/inputs.ts";
import { html, type Content, type Markup } from "./markup.ts";
import type { ShownStudy } from "./shown.ts";
import { count, inWords, NO_BOUND, percent, rounded, whole } from "./words.ts";

const tile = (name: string, value: string, note: string): Markup =>
  html`<div class="tile"><span>${name}</span> <strong>${value}</strong> <small>${note}</small></div>`;

function tiles(study: ShownStudy, costs: Costs): Markup {
  const { amount, unit, bound, best } = study;
  const proven = againstBound(study, costs.objective);
  const objective = costs.risk?.weight ? "Mean-CVaR objective" : `Expected ${costOrProfit(study)}`;
  const [toBest, toBound] = ["Regret against the best known", "Regret against the bound"];
  return html`<div class="tiles">
    ${tile(objective, amount(costs.objective), unit)}
    ${
      isBest(study, costs)
        ? tile(toBest, "None better", "no decision found beats it")
        : tile(toBest, inWords(behind(study, costs, best.costs)), `best known: ${amount(best.costs.objective)}`)
    }
    ${
      proven && bound !== undefined
        ? tile(toBound, inWords(proven), `proven bound: ${amount(bound)}`)
        : tile(toBound, "Unknown", "no bound was proved")
    }
  </div>`;
}

function howGood(study: ShownStudy, costs: Costs): string {
  const { amount, best, bound } = study;
  const compared = isBest(study, costs)
    ? study.known.length === 1 && study.searches.size === 0
      ? "No other decision was tested."
      : "No decision that was found beats this one, so only a bound can measure its regret."
    : isTie(costs, best.costs)
      ? "Within the solver’s gaps, this decision ties with the best known."
      : `This one’s regret is ${inWords(behind(study, costs, best.costs))} against the best decision found by any means, at ${amount(best.costs.objective)}.`;
  const proven = againstBound(study, costs.objective);
  const limit =
    !proven || bound === undefined
      ? NO_BOUND
      : proven.amount === 0
        ? "It reaches the proven bound, so it is optimal."
        : `No decision can beat the proven bound of ${amount(bound)}, so the true regret is at most ${inWords(proven)}.`;
  return `Regret is how much worse a decision does than a better one would. ${compared} ${limit}`;
}

function risk(study: ShownStudy, costs: Costs): Content {
  if (!costs.risk?.weight) return undefined;
  const { level, weight } = costs.risk;
  const { mean, cvar } = riskFigures(costs, level, study.data.probabilities);
  const what = costOrProfit(study);
  return html`<dt>Risk</dt>
    <dd>
      The objective is mean-CVaR: ${rounded(1 - weight)} × the mean ${what} + ${rounded(weight)} × CVaR, which is the
      mean ${what} in the worst ${rounded(100 * (1 - level))}% of ${study.time.noun}s. This decision has a mean of
      ${study.amount(mean)} and a CVaR of ${study.amount(cvar)}.
    </dd>`;
}

/** How the decision of a search did on outcomes that were kept from it, if any were. */
export function holdOut(study: ShownStudy, task: TracedTask): string | undefined {
  const [objective, regret, error, infeasible] = ["objective", "regret", "regret-error", "infeasible"].map((name) =>
    heldOut(task, name),
  );
  if (infeasible === undefined) return undefined;
  const where = `the ${study.time.noun}s that were held out of the search`;
  if (infeasible > 0) return `The decision is infeasible in ${percent(infeasible)} of ${where}.`;
  if (typeof objective !== "number") return `The decision has no objective on ${where}.`;
  const value = `On ${where}, its objective is ${study.amount(objective)}.`;
  if (study.searches.get(task)?.foundBest)
    return `${value} The search found no better decision to measure its regret against, and there is no bound on them.`;
  if (typeof regret !== "number") return `${value} Its regret there cannot be measured.`;
  const spread = typeof error === "number" ? `, with a standard error of ${percent(error)}` : "";
  return `${value} Its regret there is ${percent(regret)} against the search’s best decision${spread}.${regret < 0 ? " A negative regret means that it did better." : ""} There is no bound on them.`;
}

function chosenBy(study: ShownStudy, chosen: Entry): string {
  const { entries, searches, selections, amount } = study;
  const { method, run, runs, objective } = chosen;
  const tried = searches.get(run.task)?.sets.length;
  const how = !tried
    ? `The set comes from “${method.name}”${method.meaning ? `, which ${method.meaning}` : ""}.`
    : `A search tried ${count(tried, "set")}, and tested the decision that each led to.`;
  const methods = distinct(entries, (entry) => entry.method.name).length;
  const among =
    methods > 1 && selections.length === 0 ? ` Of the ${methods} methods compared below, none did better.` : "";
  const random = entries.find((entry) => entry.method.family === "sampling" && entry.size === chosen.size);
  const loss = random && method.family !== "sampling" ? behind(study, random, chosen) : undefined;
  const luck = loss && loss.amount > 0 ? ` Random sets of the same size did ${inWords(loss)} worse on average.` : "";
  const repeats =
    runs.length > 1 ? ` This is the best of ${runs.length} runs, which average ${amount(objective)}.` : "";
  return `${how}${repeats}${among}${luck}`;
}

export function answer(study: ShownStudy): Markup {
  const { chosen, best, data, time } = study;
  const costs = featured(study);
  const all = count(data.ids.length, time.noun);
  const size = chosen?.run.set.ids.length ?? 0;
  const unseen = chosen && holdOut(study, chosen.run.task);
  const lead = chosen
    ? `Plan with ${count(size, time.noun === "outcome" ? "scenario" : time.noun)} in place of all ${time.noun === "outcome" ? all : whole(data.ids.length)}.`
    : study.known.length > 1
      ? `The best known decision is ${best.name}.`
      : `One decision, tested on ${all}.`;
  return html`<section class="answer">
    <p class="lead">${lead}</p>
    ${
      chosen &&
      html`<p>
        The decision below was made from ${size === 1 ? "that one" : "those few"} alone, and then tested on all ${all}
        in the data.
      </p>`
    }
    ${tiles(study, costs)}
    <dl>
      <dt>How good</dt>
      <dd>${howGood(study, costs)}</dd>
      ${
        study.separatePeriods &&
        html`<dt>Scope</dt>
          <dd>${SEPARATE_PERIODS}.</dd>`
      }
      ${risk(study, costs)}
      ${
        unseen &&
        html`<dt>On new data</dt>
          <dd>${unseen}</dd>`
      }
      ${
        chosen &&
        html`<dt>How chosen</dt>
          <dd>${chosenBy(study, chosen)}</dd>`
      }
    </dl>
  </section>`;
}
