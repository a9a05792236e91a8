// How good a decision is, in the same words on the terminal and in the report. What is proved comes first.
import type { Regret, Verdict } from "../assess/study/regret.ts";
import { describe, type Run, type Selection } from "../assess/study/study.ts";
import { relativeGap } from "../model/results.ts";
import type { TracedTask } from "../task/inputs.ts";

/** How a medium writes an objective, a regret and a share. */
export interface Figures {
  readonly amount: (objective: number) => string;
  readonly regret: (regret: Regret) => string;
  readonly percent: (share: number) => string;
}

function distance({ best, toBest, bound }: Verdict, { amount, regret }: Figures): string {
  if (bound?.reached) return `${regret(bound.regret)} against the proven optimum (${amount(bound.value)})`;
  const proved = bound
    ? `At most ${regret(bound.regret)} from the optimum (bound ${amount(bound.value)})`
    : "Unknown distance from the optimum, as no bound is proven";
  if (toBest === undefined) return bound ? proved : `${proved}; no other decision was tested`;
  if (toBest === "best") return `${proved}; no better decision is known`;
  const how = toBest === "tied" ? "tied, within the gaps, with" : `${regret(toBest)} from`;
  return `${proved}; ${how} the best decision found (${amount(best)})`;
}

/** Sentences with no full stops. */
export function verdictInWords(verdict: Verdict, figures: Figures): string[] {
  const cut = verdict.cutShort ? ["A time limit cut the search short"] : [];
  if (!verdict.variants) return [distance(verdict, figures), ...cut];
  const { count, shown, regretBound: share } = verdict.variants;
  const all = `the ${count} problems that the set serves`;
  return [
    share === undefined
      ? `Unknown distance from the optimum, as no bound is proven for some of ${all}`
      : `At most ${figures.percent(share)} from the optimum in each of ${all}`,
    `In ${shown}: ${distance(verdict, figures)}`,
    ...cut,
  ];
}

/** Solvers call a solution within this gap optimal, unless they are told otherwise. */
const CLOSED_GAP = 1e-4;

/** To what gap the small model was solved, unless that is about 0. It says nothing of the whole problem. */
export function ownGapInWords({ method, solution }: Run, { percent }: Figures): string[] {
  const gap = relativeGap(solution.objective, solution.bound);
  if (gap <= CLOSED_GAP) return [];
  const how = Number.isFinite(gap) ? `was solved to a gap of ${percent(gap)}` : "was not solved to a known gap";
  return [`The ${method.unit ? "small model" : "set"} ${how}, so another solve of it may give another decision`];
}

export const WORST_VARIANT =
  "which has the worst regret found. The decision and its figures are for that problem alone";

/** How the decision of a search did on outcomes that were kept from it, if any were. */
export function holdOutInWords({ metrics }: TracedTask, { amount, percent }: Figures): string[] {
  const [objective, best, regret, error, infeasible] = ["objective", "best", "regret", "regret-error", "infeasible"]
    .map((name) => metrics[`hold-out-${name}`])
    .map((value) => (typeof value === "number" ? value : undefined));
  const unseen = "the outcomes that the search never saw";
  if (infeasible) return [`The decision is infeasible in ${percent(infeasible)} of ${unseen}`];
  if (objective === undefined) return [];
  const own = `${amount(objective)} on ${unseen}, where no bound is proven`;
  if (regret === undefined || best === undefined || (regret === 0 && !error)) return [own];
  const spread = error === undefined ? "" : `, standard error ${percent(error)}`;
  return [own, `Regret ${percent(regret)} against the best decision found (${amount(best)})${spread}`];
}

export function selectionInWords(selection: Selection, { percent }: Figures): string {
  const { by, tolerance } = selection;
  const rule = tolerance > 0 ? `the smallest set within ${percent(tolerance)} of the best` : "the best set";
  return `Stage ${by} selected ${describe(selection)}, as ${rule}`;
}
