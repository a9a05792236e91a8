// How good a decision is, in the same words on the terminal and in the report. What is proved comes first.
import type { Regret, Verdict } from "../assess/study/regret.ts";

/** How a medium writes an objective and a regret. */
interface Figures {
  readonly amount: (objective: number) => string;
  readonly regret: (regret: Regret) => string;
}

function distance({ best, toBest, bound }: Verdict, { amount, regret }: Figures): string {
  if (bound?.reached) return `${regret(bound.regret)} against the proven optimum (${amount(bound.value)})`;
  const proved = bound
    ? `At most ${regret(bound.regret)} from the optimum (bound ${amount(bound.value)})`
    : "Unknown distance from the optimum, as no bound is proven";
  if (toBest === undefined) return bound ? proved : `${proved}; no other decision was tested`;
  if (toBest === "best") return `${proved}; no better decision is known`;
  const how = toBest === "tied" ? "within the solver's gaps of" : `${regret(toBest)} from`;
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
      : `At most ${figures.regret({ amount: share, share })} from the optimum in each of ${all}`,
    `In ${shown}: ${distance(verdict, figures)}`,
    ...cut,
  ];
}

export const WORST_VARIANT =
  "which has the worst regret found. The decision and its figures are for that problem alone";
