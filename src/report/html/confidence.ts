// How far the answer can be trusted, and the work that it took.
import { bestByCosts } from "../../assess/study/find.ts";
import type { Lineage } from "../../assess/study/lineage.ts";
import { describe, type Entry, type Known } from "../../assess/study/study.ts";
import { effortOf } from "../../assess/study/work.ts";
import { pairedDifference } from "../../assess/validation/compare.ts";
import { isTie, shortfall } from "../../model/ranking.ts";
import type { Work } from "../../task/inputs.ts";
import { selectionInWords } from "../verdict.ts";
import { definitions, html, section, type Content } from "./markup.ts";
import type { ShownStudy } from "./shown.ts";
import { count, rounded, sentences } from "./words.ts";

/** The best known decision, or, if that is the chosen one, the best other decision of another method. */
function rivalOf({ best, entries, known, sense }: ShownStudy, { method, run }: Entry): Known | undefined {
  if (best.costs.objective !== run.costs.objective) return best;
  const others = entries.filter((entry) => entry.method.name !== method.name).flatMap(({ runs }) => runs);
  const rivals = (
    others.length > 0 ? others.map((other) => ({ name: describe(other), costs: other.costs })) : known
  ).filter(({ costs }) => costs !== run.costs);
  return rivals.length === 0 ? undefined : bestByCosts(sense, rivals);
}

function howSure(study: ShownStudy, chosen: Entry): Content {
  const rival = rivalOf(study, chosen);
  if (!rival) return undefined;
  const { mean, margin, verdict } = pairedDifference(
    chosen.run.costs,
    rival.costs,
    study.data.probabilities,
    study.confidence,
  );
  const source = study.searches.size > 0 && study.entries.length === 1 ? "" : `, from ${rival.name}`;
  const against = `${rival === study.best ? "the best known decision" : "the best alternative"}${source}`;
  if (verdict === "tie") return `Within the solver’s gaps, it ties with ${against}.`;
  const sign = mean > 0 ? 1 : -1;
  const interval =
    margin === null
      ? ""
      : `, with a ${rounded(100 * study.confidence)}% interval of ${rounded(sign * mean - margin)} to ${rounded(sign * mean + margin)}`;
  const reading = {
    unclear: `These ${study.time.noun}s cannot tell the two apart.`,
    better: "The interval excludes zero, so the lead is unlikely to be chance.",
    worse: "The interval excludes zero, so the shortfall is unlikely to be chance.",
  }[verdict];
  const caveat =
    "A paired t interval over the outcomes, taken as independent draws. It does not allow for picking the winner on those same outcomes.";
  return html`Against ${against}, this one is ${mean > 0 ? "worse" : "better"} by ${rounded(sign * mean)}${interval}.
    ${reading} <small>${caveat}</small>`;
}

function fewer(study: ShownStudy, chosen: Entry): Content {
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
  return (
    close &&
    `By the same test, ${describe(close)} is not clearly worse. Its objective is ${study.amount(close.objective)}.`
  );
}

export function effort({ lineage }: ShownStudy, { runs }: Entry): string {
  const words = (tasks: Lineage): string => {
    const spent = (kind: Work, noun: string): string => count(effortOf(lineage, tasks, kind), noun);
    const took = (kind: Work): boolean => effortOf(lineage, tasks, kind) > 0;
    return [
      (!took("search") || took("solves") || took("evaluations")) &&
        `${spent("solves", "solve")} and ${spent("evaluations", "evaluation")}`,
      took("recourse") && `${spent("recourse", "recourse solve")} for made-up scenarios`,
      took("search") && `${spent("search", "evaluation")} in searching for a set`,
    ]
      .filter(Boolean)
      .join(", and ");
  };
  const own = words(runs.map(({ task }) => task));
  return `Reaching ${runs.length > 1 ? `its ${runs.length} decisions` : "this decision"} took ${own}, counting any pool. The whole comparison took ${words(lineage)}. An evaluation solves the second stage once for each distinct outcome.`;
}

export function confidence(study: ShownStudy): Content {
  const { chosen, selections } = study;
  if (!chosen) return undefined;
  const tied = study.entries.filter(
    (entry) =>
      entry.size >= chosen.size && isTie(entry, chosen) && !entry.runs.some(({ task }) => task === chosen.run.task),
  );
  const rows = definitions({
    Compared: howSure(study, chosen),
    "Tied with": tied.length > 0 && `${tied.map(describe).join("; ")}. A tie goes to the smaller set.`,
    "With fewer": fewer(study, chosen),
    Selected: sentences(selections.map((selection) => selectionInWords(selection, study))),
  });
  return rows && section("How sure is this?", rows);
}
