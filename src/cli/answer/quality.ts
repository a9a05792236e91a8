// What a decision costs, and how far that is from the best known decision and from the bound.
import { relativeRegret, shortfall } from "../../model/ranking.ts";
import type { Costs, Sense, Solution } from "../../model/results.ts";
import type { Study } from "../../report/html/study.ts";
import { riskFigures } from "../../solve/risk-costs.ts";
import type { Metrics } from "../../task/task.ts";
import { figure, percent, prose, several } from "./layout.ts";

export const costWord = (sense: Sense): string => (sense === "minimise" ? "Cost" : "Profit");

/** In percent, unless the reference is 0 and has no percentages. */
export function regret(sense: Sense, objective: number, reference: number): string {
  if (shortfall(sense, objective, reference) <= 0) return "0%";
  const share = relativeRegret(objective, reference);
  if (share > 0 && share < 1e-6) return "<0.0001%";
  return Number.isFinite(share) ? percent(share) : figure(Math.abs(objective - reference));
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

export function regretLines(study: Study, { objective }: Costs): string[] {
  const { sense, best, bound } = study;
  const proven =
    bound === undefined
      ? "No bound is proven, so the true optimum may be better"
      : `At most ${regret(sense, objective, bound)} against the proven bound (${figure(bound)})`;
  if (bound !== undefined && regret(sense, best.costs.objective, bound) === "0%") {
    return prose("Regret", `${regret(sense, objective, bound)} against the proven optimum (${figure(bound)})`);
  }
  if (shortfall(sense, objective, best.costs.objective) > 0) {
    const behind = regret(sense, objective, best.costs.objective);
    return prose("Regret", `${behind} against the best known decision (${figure(best.costs.objective)})`, proven);
  }
  if (hasRival(study)) return prose("Regret", "No better decision is known", proven);
  return prose(
    "Regret",
    bound === undefined ? "Unknown: there is no other decision and no bound to compare with" : proven,
  );
}

/** From the metrics of a `reduce` stage. */
export function holdOutLines(metrics: Metrics): string[] {
  const [objective, best, share, error, infeasible] = ["objective", "best", "regret", "regret-error", "infeasible"].map(
    (name) => {
      const value = metrics[`hold-out-${name}`];
      return typeof value === "number" ? value : undefined;
    },
  );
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
  const proven = Number.isFinite(bound)
    ? `At most ${regret(sense, objective, bound)} against the proven bound (${figure(bound)})`
    : "Unknown: no bound is proven";
  return [
    ...prose(costWord(sense), `${over} (status: ${status})`),
    ...prose("Regret", isSet ? "Unknown: add an `evaluate` stage to judge the decision on all the outcomes" : proven),
  ];
}
