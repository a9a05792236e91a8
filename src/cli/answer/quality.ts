// What a decision costs, and how far that is from the best known decision and from the bound.
import { againstBound, behind, type Regret } from "../../assess/study/regret.ts";
import { heldOut } from "../../assess/study/searches.ts";
import type { Study } from "../../assess/study/study.ts";
import { isTie, relativeRegret, shortfall, type Bounded } from "../../model/ranking.ts";
import type { Costs, Sense, Solution } from "../../model/results.ts";
import { riskFigures } from "../../solve/risk-costs.ts";
import type { TracedTask } from "../../task/inputs.ts";
import { figure, percent, prose, several } from "./layout.ts";

export const costWord = (sense: Sense): string => (sense === "minimise" ? "Cost" : "Profit");

function written({ amount, share }: Regret): string {
  if (share === null) return figure(amount);
  return share > 0 && share < 1e-6 ? "<0.0001%" : percent(share);
}

/** The regret against the best known decision, as the report measures it. */
export function toBest(study: Study, result: Bounded): string {
  if (result.objective === study.best.costs.objective) return "best";
  return isTie(result, study.best.costs) ? "tied" : written(behind(study, result, study.best.costs));
}

export function toBound(study: Study, objective: number): string | undefined {
  const regret = againstBound(study, objective);
  return regret && written(regret);
}

export const hasRival = ({ known, searches }: Study): boolean => known.length > 1 || searches.size > 0;

export function costLines({ data, sense }: Study, costs: Costs): string[] {
  const { objective, risk } = costs;
  const outcomes = several(data.ids.length, "outcome");
  if (!risk) return prose(costWord(sense), `${figure(objective)} on average over ${outcomes}`);
  const { mean, cvar } = riskFigures(costs, risk.level, data.probabilities);
  return prose(
    costWord(sense),
    `${figure(objective)} over ${outcomes}, with CVaR weighing ${percent(risk.weight)}`,
    `mean ${figure(mean)}, CVaR ${figure(cvar)} (the mean of the worst ${percent(1 - risk.level)})`,
  );
}

export function regretLines(study: Study, costs: Costs): string[] {
  const { best, bound } = study;
  const distance = toBound(study, costs.objective);
  if (bound !== undefined && againstBound(study, best.costs.objective)?.amount === 0) {
    return prose("Regret", `${distance} against the proven optimum (${figure(bound)})`);
  }
  const proven =
    bound === undefined
      ? "No bound is proven, so the true optimum may be better"
      : `At most ${distance} against the proven bound (${figure(bound)})`;
  if (costs.objective !== best.costs.objective) {
    const how = isTie(costs, best.costs) ? "Within the solver's gaps, it ties with" : `${toBest(study, costs)} against`;
    return prose("Regret", `${how} the best known decision (${figure(best.costs.objective)})`, proven);
  }
  if (hasRival(study)) return prose("Regret", "No better decision is known", proven);
  const unknown = "Unknown: there is no other decision and no bound to compare with";
  return prose("Regret", bound === undefined ? unknown : proven);
}

export function holdOutLines(task: TracedTask): string[] {
  const names = ["objective", "best", "regret", "regret-error", "infeasible"];
  const [objective, best, share, error, infeasible] = names.map((name) => heldOut(task, name));
  if (infeasible) return prose("Hold-out", `The decision is infeasible in ${percent(infeasible)} of unseen outcomes`);
  if (objective === undefined) return [];
  const own = `${figure(objective)} on outcomes that the search never saw`;
  if (share === undefined || best === undefined || (share === 0 && !error)) return prose("Hold-out", own);
  const spread = error === undefined ? "" : `, standard error ${percent(error)}`;
  return prose("Hold-out", own, `Regret ${percent(share)} against the best known decision (${figure(best)})${spread}`);
}

/** For a solve whose decision was not evaluated. A bound over a scenario set says nothing of the whole history. */
export function solveLines({ sense, objective, bound, status }: Solution, count: number, isSet: boolean): string[] {
  const over = `${figure(objective)} over ${isSet ? `the ${several(count, "scenario")} alone` : several(count, "outcome")}`;
  const amount = Math.max(0, shortfall(sense, objective, bound));
  const share = amount === 0 ? 0 : objective * bound > 0 ? relativeRegret(objective, bound) : null;
  const proven = Number.isFinite(bound)
    ? `At most ${written({ amount, share })} against the proven bound (${figure(bound)})`
    : "Unknown: no bound is proven";
  return [
    ...prose(costWord(sense), `${over} (status: ${status})`),
    ...prose("Regret", isSet ? "Unknown: add an `evaluate` stage to judge the decision on all the outcomes" : proven),
  ];
}
