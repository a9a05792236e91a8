// The opening of the report, in plain words.
import { pairedDifference } from "../../assess/validation/compare.ts";
import { bestOf, isTie, shortfall } from "../../model/ranking.ts";
import { effortOf } from "./lineage.ts";
import { html, type Content, type Markup } from "./markup.ts";
import { describe, type Entry, type Known, type Run, type Selection, type Study } from "./study.ts";
import { beyondRounding, count, percent, rounded } from "./words.ts";

function difference({ best }: Study, amount: number): string {
  const scale = Math.abs(best.costs.objective);
  return scale === 0 ? rounded(amount) : `${rounded(amount)} (${percent(amount / scale)})`;
}

function howGood(study: Study, { run, runs, objective }: Entry): string {
  const { amount, best, data, sense, unit } = study;
  const own = `${run.costs.risk?.weight ? "a risk-adjusted" : "an expected"} ${sense === "minimise" ? "cost" : "profit"} of ${amount(run.costs.objective)} ${unit} over all ${count(data.ids.length, "outcome")}`;
  const value =
    runs.length > 1
      ? `Its ${runs.length} runs average ${amount(objective)}. The best of them has ${own}.`
      : `Its decision has ${own}.`;
  const { regret } = run.task.metrics;
  if (study.searches.get(run.task)?.best.objective === best.costs.objective && typeof regret === "number") {
    return `${value} Its regret is ${percent(regret)} against the best decision found by any means, whose objective is ${amount(best.costs.objective)}.`;
  }
  if (study.known.length === 1) return `${value} No other decision was evaluated.`;
  const known =
    study.searches.size > 0
      ? "the best known decision"
      : `the best of the ${study.known.length} distinct decisions that were evaluated`;
  if (run.costs.objective === best.costs.objective) return `${value} That is ${known}.`;
  if (isTie(run.costs, best.costs)) return `${value} Within the solver’s gaps, that ties with ${known}.`;
  const behind = difference(study, shortfall(sense, run.costs.objective, best.costs.objective));
  const ranking = study.selections.length > 0 ? "" : " Methods are ranked by the mean of their runs.";
  return `${value} That is ${behind} worse than ${known}, which came from ${best.name}.${ranking}`;
}

function optimum(study: Study, { costs, task }: Run): string {
  const { bound, "regret-bound": regret } = task.metrics;
  if (
    typeof bound === "number" &&
    typeof regret === "number" &&
    study.bounds.every((other) => shortfall(study.sense, other, bound) <= 0)
  ) {
    return `No decision can do better than the proven bound of ${study.amount(bound)}, so its true regret is at most ${percent(regret)}.`;
  }
  const distances = study.bounds.map((each) =>
    Math.max(0, beyondRounding(shortfall(study.sense, costs.objective, each), costs.objective)),
  );
  if (!distances.some(Number.isFinite)) return "The true optimum may be better than any of them.";
  return `A solve over all the outcomes proves that it is at most ${difference(study, Math.min(...distances))} from the optimum.`;
}

/** The best known decision, or, if that is the chosen one, the best other decision of another method. */
function rivalOf({ best, entries, known, sense }: Study, { method, run }: Entry): Known | undefined {
  if (best.costs.objective !== run.costs.objective) return best;
  const others = entries.filter((entry) => entry.method.name !== method.name).flatMap(({ runs }) => runs);
  const rivals = (
    others.length > 0 ? others.map((other) => ({ name: describe(other), costs: other.costs })) : known
  ).filter(({ costs }) => costs !== run.costs);
  return rivals.length === 0
    ? undefined
    : bestOf(
        sense,
        rivals.map((rival) => ({ ...rival, objective: rival.costs.objective })),
      );
}

function howSure(study: Study, chosen: Entry): Content {
  const rival = rivalOf(study, chosen);
  if (!rival) return undefined;
  const { mean, margin, verdict } = pairedDifference(
    chosen.run.costs,
    rival.costs,
    study.data.probabilities,
    study.confidence,
  );
  const against = `${rival === study.best ? "the best known decision" : "the best alternative"}, from ${rival.name}`;
  if (verdict === "tie")
    return html`<dt>How sure</dt>
      <dd>Within the solver’s gaps, it ties with ${against}.</dd>`;
  const sign = mean > 0 ? 1 : -1;
  const interval =
    margin === null
      ? ""
      : `, with a ${rounded(100 * study.confidence)}% interval of ${rounded(sign * mean - margin)} to ${rounded(sign * mean + margin)}`;
  const reading = {
    unclear: "These outcomes cannot tell the two apart.",
    better: "The interval excludes zero, so the lead is unlikely to be chance.",
    worse: "The interval excludes zero, so the shortfall is unlikely to be chance.",
  }[verdict];
  return html`<dt>How sure</dt>
    <dd>
      Against ${against}, it is ${mean > 0 ? "worse" : "better"} by ${rounded(sign * mean)}${interval}. ${reading}
      <small
        >A paired t interval over the outcomes, taken as independent draws. It does not allow for picking the winner on
        those same outcomes.</small
      >
    </dd>`;
}

function fewer(study: Study, chosen: Entry): Content {
  const close = study.entries
    .filter(
      ({ size, runs }) =>
        size < chosen.size &&
        runs.every(
          ({ costs }) =>
            pairedDifference(costs, chosen.run.costs, study.data.probabilities, study.confidence).verdict !== "worse",
        ),
    )
    .sort((a, b) => a.size - b.size || shortfall(study.sense, a.objective, b.objective))
    .at(0);
  if (!close) return undefined;
  return html`<dt>With fewer</dt>
    <dd>
      By the same test, ${describe(close)} is not clearly worse. Its objective is ${study.amount(close.objective)}.
    </dd>`;
}

function effort({ lineage }: Study, { runs }: Entry): string {
  const words = ({ solves, evaluations, trials, searched }: ReturnType<typeof effortOf>): string =>
    [
      (searched === 0 || solves + evaluations > 0) &&
        `${count(solves, "solve")} and ${count(evaluations, "evaluation")}`,
      trials > 0 && `${count(trials, "recourse solve")} for made-up scenarios`,
      searched > 0 && `${count(searched, "evaluation")} in searching for a set`,
    ]
      .filter(Boolean)
      .join(", and ");
  const own = words(
    effortOf(
      lineage,
      runs.map(({ task }) => task),
    ),
  );
  return `Reaching ${runs.length > 1 ? `its ${runs.length} decisions` : "this decision"} took ${own}, counting any pool. The whole comparison took ${words(effortOf(lineage, lineage))}. An evaluation solves the second stage once for each distinct outcome.`;
}

function selectedHow(selection: Selection): string {
  const { by, tolerance } = selection;
  const rule = tolerance > 0 ? `the smallest set within ${rounded(100 * tolerance)}% of the best` : "the best set";
  return `Stage ${by} selected ${describe(selection)}, as ${rule} that it compared.`;
}

export function answer(study: Study): Markup {
  const { chosen, best, known, data } = study;
  if (!chosen) {
    return html`<section class="answer">
      <p class="lead">The best known decision is ${best.name}.</p>
      <p>
        Its objective is ${study.amount(best.costs.objective)} ${study.unit} over ${count(data.ids.length, "outcome")},
        among ${count(known.length, "decision")}. No scenario set is judged on outcomes other than its own, so there are
        no methods to compare.
      </p>
    </section>`;
  }
  const tied = study.entries.filter(
    (entry) =>
      entry.size >= chosen.size && isTie(entry, chosen) && !entry.runs.some(({ task }) => task === chosen.run.task),
  );
  return html`<section class="answer">
    <p class="lead">Use ${describe(chosen)}.</p>
    <dl>
      ${
        study.selections.length > 0 &&
        html`<dt>Selected</dt>
          <dd>${study.selections.map(selectedHow).join(" ")}</dd>`
      }
      <dt>How good</dt>
      <dd>${howGood(study, chosen)} ${optimum(study, chosen.run)}</dd>
      ${howSure(study, chosen)}
      ${
        tied.length > 0 &&
        html`<dt>Tied with</dt>
          <dd>${tied.map(describe).join("; ")}. A tie goes to the smaller set.</dd>`
      }
      ${fewer(study, chosen)}
      <dt>Computing</dt>
      <dd>${effort(study, chosen)}</dd>
    </dl>
  </section>`;
}
