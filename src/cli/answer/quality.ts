// What a decision costs, and how far that is from the best known decision and from the bound.
import { againstBest, verdictOn, type Regret, type Verdict } from "../../assess/study/regret.ts";
import type { Study } from "../../assess/study/study.ts";
import type { Outcomes } from "../../model/outcomes.ts";
import type { Traits } from "../../model/problem.ts";
import type { Bounded } from "../../model/ranking.ts";
import type { Costs, Sense, Solution } from "../../model/results.ts";
import { verdictInWords, type Figures } from "../../report/verdict.ts";
import { riskFigures } from "../../solve/risk-costs.ts";
import { figure, percent, prose, several } from "./layout.ts";

const costWord = (sense: Sense): string => (sense === "minimise" ? "Cost" : "Profit");

export function written({ amount, share }: Regret): string {
  if (share === null) return figure(amount);
  return share > 0 && share < 1e-6 ? "<0.0001%" : percent(share);
}

export const FIGURES: Figures = { amount: figure, regret: written, percent };

export function toBest(study: Study, result: Bounded): string {
  const regret = againstBest(study, result);
  return typeof regret === "string" ? regret : written(regret);
}

/** "all 8,760 steps", if the problem is one model of a whole horizon. */
export const horizonOf = ({ chronological }: Traits): string[] =>
  chronological ? [`all ${several(chronological.chronology.labels.length, "step")}`] : [];

export function costLines({ data, sense, traits }: Study, costs: Costs): string[] {
  const { objective, risk } = costs;
  const [horizon] = horizonOf(traits);
  if (horizon) return prose(costWord(sense), `${figure(objective)} over ${horizon}`);
  const outcomes = several(data.ids.length, "outcome");
  if (!risk)
    return prose(costWord(sense), figure(objective) + (data.ids.length > 1 ? ` on average over ${outcomes}` : ""));
  const { mean, cvar } = riskFigures(costs, risk.level, data.probabilities);
  return prose(
    costWord(sense),
    `${figure(objective)} over ${outcomes}, with CVaR weighing ${percent(risk.weight)}`,
    `mean ${figure(mean)}, CVaR ${figure(cvar)} (the mean of the worst ${percent(1 - risk.level)})`,
  );
}

/** The regret follows what it is about, unless it is in doubt: then it leads. */
export function withRegret(verdict: Verdict, lines: readonly string[]): string[] {
  const regret = prose("Regret", ...verdictInWords(verdict, FIGURES));
  return verdict.doubtful ? [...regret, ...lines] : [...lines, ...regret];
}

/** For a solve whose decision was not evaluated. A bound over a scenario set says nothing of the whole history. */
export function solveLines(
  solution: Solution,
  { ids, source }: Outcomes,
  traits: Traits,
  choice: readonly string[],
): string[] {
  const { sense, objective, bound, status } = solution;
  const over = source
    ? `the ${several(ids.length, "scenario")} alone`
    : (horizonOf(traits).at(0) ?? several(ids.length, "outcome"));
  const lines = [...choice, ...prose(costWord(sense), `${figure(objective)} over ${over} (status: ${status})`)];
  if (source)
    return [...lines, ...prose("Regret", "Unknown: add an `evaluate` stage to judge the decision on all the outcomes")];
  const bracket = { sense, best: { costs: solution }, bound: Number.isFinite(bound) ? bound : undefined };
  return withRegret(verdictOn(bracket, solution, status === "time-limit"), lines);
}
