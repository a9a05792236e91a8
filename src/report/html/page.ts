import { findStudies } from "../../assess/study/find.ts";
import type { Lineage } from "../../assess/study/lineage.ts";
import { featured } from "../../assess/study/study.ts";
import type { JobContext } from "../../task/job.ts";
import { answer } from "./answer.ts";
import { comparison, stability } from "./comparison.ts";
import { confidence, effort } from "./confidence.ts";
import { decision } from "./decision.ts";
import { diagnostics } from "./diagnostics.ts";
import { frontiers } from "./frontier.ts";
import { horizonPart } from "./horizon/part.ts";
import { folded, html, section, type Content } from "./markup.ts";
import { progress } from "./progress.ts";
import { cautions, provenance } from "./provenance.ts";
import { scenarios, setsCompared } from "./scenarios.ts";
import { shownStudy, type Settings, type ShownStudy } from "./shown.ts";
import { STYLE } from "./style.ts";
import { uncertainty } from "./uncertainty.ts";

async function partOf(study: ShownStudy): Promise<Content> {
  const { chosen, traits } = study;
  if (traits.chronological) return horizonPart(study, traits.chronological);
  const isWeightedSet = chosen?.method.unit === undefined;
  return [
    answer(study),
    decision(study),
    isWeightedSet && (await scenarios(study)),
    await comparison(study),
    await progress(study),
    confidence(study),
    folded(
      "Diagnostics: for those who know the methods",
      chosen && section("Work and bias", html`<p>${effort(study, chosen)}</p>`, stability(study)),
      await uncertainty(study),
      isWeightedSet && (await setsCompared(study)),
      isWeightedSet && (await diagnostics(study)),
    ),
  ];
}

export async function writePage(context: JobContext, lineage: Lineage, settings: Settings): Promise<string> {
  const found = await findStudies(context, lineage);
  const studies = await Promise.all(found.studies.map((study) => shownStudy(context, study, settings)));
  const parts = await frontiers(studies);
  const hasFrontier = parts.length > 0;
  if (studies.length === 0)
    parts.push(
      html`<p>
        No decision was evaluated, so there is nothing to compare. List an <code>evaluate</code> stage in the report’s
        <code>needs</code>.
      </p>`,
    );
  if (studies.length > 1)
    parts.push(
      html`<p>
        Objectives under different ${hasFrontier ? "weights" : "problems or outcomes"} cannot be compared, so each of
        the ${studies.length} has its own part.
      </p>`,
    );
  const risks = studies.map((study) => featured(study).risk);
  const riskNames = risks.map((risk) => risk && `A weight of ${risk.weight} on CVaR at level ${risk.level}`);
  for (const [n, study] of studies.entries()) {
    const part = await partOf(study);
    const title = `Part ${n + 1}: ${study.name}`;
    const byRisk = new Set(riskNames).size === studies.length ? riskNames[n] : undefined;
    if (hasFrontier && risks[n]) parts.push(folded(byRisk ?? title, part));
    else parts.push(studies.length > 1 && html`<h2 class="study">${title}</h2>`, part);
  }
  const isPlan = studies.length > 0 && studies.every(({ traits }) => traits.chronological);
  const heading = settings.title ?? (isPlan ? "Planning report" : "Scenario report");
  return html`<!doctype html>
    <html lang="en">
      <head>
        <meta charset="utf-8" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <meta
          http-equiv="Content-Security-Policy"
          content="default-src 'none'; style-src 'unsafe-inline'; img-src data:"
        />
        <link rel="icon" href="data:," />
        <title>${heading}</title>
        ${{ markup: `<style>${STYLE}</style>` }}
      </head>
      <body>
        <main>
          <h1>${heading}</h1>
          ${cautions(lineage, found.unevaluated)}${parts}${provenance(lineage)}
        </main>
      </body>
    </html>`.markup;
}
