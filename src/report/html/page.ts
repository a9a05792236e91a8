import type { JobContext } from "../../task/job.ts";
import { answer } from "./answer.ts";
import { comparison } from "./comparison.ts";
import { diagnostics } from "./diagnostics.ts";
import { frontiers } from "./frontier.ts";
import type { Lineage } from "./lineage.ts";
import { html } from "./markup.ts";
import { cautions, provenance } from "./provenance.ts";
import { scenarios } from "./scenarios.ts";
import { findStudies, type Settings } from "./study.ts";
import { STYLE } from "./style.ts";
import { uncertainty } from "./uncertainty.ts";

export async function writePage(context: JobContext, lineage: Lineage, settings: Settings): Promise<string> {
  const { studies, unevaluated } = await findStudies(context, lineage, settings);
  const parts = await frontiers(studies);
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
        Objectives under different problems or outcomes cannot be compared, so this report has ${studies.length} parts.
      </p>`,
    );
  for (const [n, study] of studies.entries()) {
    if (studies.length > 1)
      parts.push(html`<h2 class="study">Part ${n + 1}: the problem and outcomes of ${study.name}</h2>`);
    parts.push(answer(study));
    for (const write of [comparison, uncertainty, scenarios, diagnostics]) parts.push(await write(study));
  }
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
        <title>${settings.title}</title>
        ${{ markup: `<style>${STYLE}</style>` }}
      </head>
      <body>
        <main>
          <h1>${settings.title}</h1>
          ${cautions(lineage, unevaluated)}${parts}${provenance(lineage)}
        </main>
      </body>
    </html>`.markup;
}
