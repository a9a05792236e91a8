// Short tables: the methods of one study, or several studies side by side.
import { verdictOf } from "../../assess/study/regret.ts";
import { costOrProfit, featured, type Entry, type Study } from "../../assess/study/study.ts";
import { groupBy } from "../../math/groups.ts";
import { shortfall } from "../../model/ranking.ts";
import { riskFigures } from "../../solve/risk-costs.ts";
import { figure, grid, prose } from "./layout.ts";
import { toBest, written } from "./quality.ts";

const MOST_METHODS = 5;
const MOST_SIZES = 7;
const MOST_STUDIES = 10;

/** A solve over the set that a search gave repeats that search's decision, and is no method of its own. */
function distinctEntries({ entries }: Study): Entry[] {
  const identity = ({ method, runs }: Entry): string =>
    [
      method.name.split(",")[0],
      ...runs.map(({ solution }) => `${solution.outcomes.hash} ${solution.decision.hash}`),
    ].join();
  const searched = new Set(entries.filter(({ run }) => run.task.method).map(identity));
  return entries.filter((entry) => entry.run.task.method !== undefined || !searched.has(identity(entry)));
}

/** The regret of each method at each size, as the mean over its runs. The best method comes first. */
export function methodLines(study: Study): string[] {
  const { sense, known } = study;
  const entries = distinctEntries(study).sort((a, b) => shortfall(sense, a.objective, b.objective));
  if (entries.length === 0 && known.length > (study.given ? 2 : 1)) {
    const rows = known
      .toSorted((a, b) => shortfall(sense, a.costs.objective, b.costs.objective))
      .map(({ name, costs }) => [name, figure(costs.objective), toBest(study, costs)]);
    return grid("Compared", ["decision", costOrProfit(study), "regret"], rows, MOST_METHODS);
  }
  if (entries.length < 2 && !entries.some(({ runs }) => runs.length > 1)) return [];

  const all = [...new Set(entries.map(({ size }) => size))].sort((a, b) => a - b);
  const step = Math.max(1, (all.length - 1) / (MOST_SIZES - 1));
  const sizes = all.slice(0, MOST_SIZES).map((_, n) => all[Math.round(n * step)]);
  const rows = groupBy(entries, ({ method }) => method.name).map((own) => {
    const runs = Math.max(...own.map((entry) => entry.runs.length));
    const cells = sizes.map((size) => {
      const entry = own.find((each) => each.size === size);
      return entry ? toBest(study, entry) : "";
    });
    return [`${own[0].method.name}${runs > 1 ? `, mean of ${figure(runs)} runs` : ""}`, ...cells];
  });
  const heading = sizes.map((size) => `size ${size}`);
  return grid("Compared", ["regret against the best known", ...heading], rows, MOST_METHODS);
}

/** Studies differ in their problem, risk measure or outcomes, so each has its own row and its own comparison. */
export function studyLines(label: string, studies: readonly Study[]): string[] {
  const comparisons = studies.slice(0, MOST_STUDIES).flatMap((study) => {
    const lines = methodLines(study);
    return lines.length > 0 ? [...prose("Problem", study.name), ...lines] : [];
  });
  const rows = studies.map((study) => {
    const { name, chosen, data, entries } = study;
    const costs = featured(study);
    const tail = costs.risk && riskFigures(costs, costs.risk.level, data.probabilities);
    const { bound, variants, ...verdict } = verdictOf(study);
    return [
      variants ? `${name}, one of ${variants.count}` : name,
      chosen && entries.length > 1 ? chosen.method.name : "",
      chosen ? figure(chosen.run.size) : "",
      figure(costs.objective),
      tail ? figure(tail.mean) : "",
      tail ? figure(tail.cvar) : "",
      bound ? written(bound.regret) : "no bound",
      verdict.toBest ? toBest(study, costs) : "",
    ];
  });
  const columns = ["problem", "chosen", "size", "objective", "mean", "CVaR", "to the bound", "to the best"];
  return [...grid(label, columns, rows, MOST_STUDIES), ...comparisons];
}
