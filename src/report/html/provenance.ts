// Where the numbers came from, and what to beware of.
import { version as vegaLiteVersion } from "vega-lite";
import manifest from "../../../package.json" with { type: "json" };
import { allGiversOf, asText, nameOf, type Lineage } from "../../assess/study/lineage.ts";
import { distinct, groupBy } from "../../math/groups.ts";
import { relativeGap } from "../../model/results.ts";
import type { TracedTask } from "../../task/inputs.ts";
import { folded, html, table, type Content } from "./markup.ts";
import { rounded, whole } from "./words.ts";

const MOST_NAMED = 8;

function some(names: readonly string[]): string {
  const more = names.length - MOST_NAMED;
  return `${names.slice(0, MOST_NAMED).join(", ")}${more > 0 ? ` and ${more} more` : ""}`;
}

/** What a reader must know before believing the answer. */
export function cautions(lineage: Lineage, unevaluated: readonly TracedTask[]): Content {
  const inherited = (task: TracedTask): boolean => allGiversOf(lineage, task).some(({ cutShort }) => cutShort);
  const cut = lineage.filter((task) => task.cutShort && (task.metrics.status === "time-limit" || !inherited(task)));
  const warned = groupBy(
    lineage.flatMap((task) => task.warnings.map((warning) => ({ task, warning }))),
    ({ warning }) => warning,
  );
  const notes = [
    ...(cut.length > 0
      ? [`A time limit cut short ${some(cut.map(nameOf))}. What depends on that may change with more time.`]
      : []),
    ...(unevaluated.length > 0
      ? [`Not compared, because no needed stage evaluated the decision: ${some(unevaluated.map(nameOf))}.`]
      : []),
    ...warned.slice(0, MOST_NAMED).map((same) => `${some(same.map(({ task }) => nameOf(task)))}: ${same[0].warning}`),
    ...(warned.length > MOST_NAMED ? [`The run’s output has ${warned.length - MOST_NAMED} more warnings.`] : []),
  ];
  return (
    notes.length > 0 &&
    html`<ul class="cautions">
      ${notes.map((note) => html`<li>${note}</li>`)}
    </ul>`
  );
}

function optionsOf(tasks: Lineage): string {
  const given = tasks.flatMap(({ options }) => Object.entries(options));
  return groupBy(given, ([name]) => name)
    .map((same) => `${same[0][0]}: ${some([...new Set(same.map(([, value]) => asText(value)))])}`)
    .join("; ");
}

function largestGap(tasks: Lineage): number | null {
  const gaps = tasks.flatMap(({ metrics: { gap, objective, bound } }) => {
    if (typeof gap === "number") return [gap];
    return typeof objective === "number" && typeof bound === "number" ? [relativeGap(objective, bound)] : [];
  });
  return gaps.length > 0 ? 100 * Math.max(...gaps) : null;
}

export function provenance(lineage: Lineage): Content {
  const giversTo = (task: TracedTask): TracedTask[] => allGiversOf(lineage, task);
  // Whatever reads a file or makes a problem, and a decision that no solve found.
  const sources = lineage.filter(
    (task) =>
      giversTo(task).length === 0 ||
      (!("problem" in task.givers) && task.outputs.some(({ kind }) => kind === "problem")) ||
      (task.outputs.length > 0 && task.outputs.every(({ kind }) => kind === "decision")),
  );
  const inputs = sources.flatMap((task) => distinct(task.outputs, ({ hash }) => hash).map((ref) => ({ task, ...ref })));
  const cut = lineage.some(({ cutShort }) => cutShort);
  return folded(
    "Provenance: how this report was made",
    html`<p>
      Made by fewcast ${manifest.version} with HiGHS and Vega-Lite ${vegaLiteVersion}.
      ${!cut && "No time limit cut any result short."}
    </p>`,
    table(
      "pipeline",
      "The stages behind this report. A gap is the distance from a result to its proven bound.",
      groupBy(lineage, ({ stage }) => stage),
      [
        { name: "Stage", value: ([{ stage }]) => stage },
        { name: "Uses", value: ([{ uses }]) => uses },
        {
          name: "Inputs from",
          value: (tasks) => [...new Set(tasks.flatMap(giversTo).map(({ stage }) => stage))].join(", "),
        },
        { name: "Options", value: optionsOf },
        { name: "Tasks", value: (tasks) => tasks.length, format: whole },
        { name: "Largest gap (%)", value: largestGap, format: rounded },
        {
          name: "Cut short",
          value: (tasks) => (cut ? tasks.filter(({ cutShort }) => cutShort).length : null),
          format: whole,
        },
      ],
    ),
    table("inputs", "The inputs, by the hashes of their artifacts in the store.", inputs, [
      { name: "Task", value: ({ task }) => nameOf(task) },
      { name: "Artifact", value: ({ kind }) => kind },
      { name: "Hash", value: ({ hash }) => hash },
    ]),
  );
}
