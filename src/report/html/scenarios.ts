// The chosen scenario set, beside that of another method.
import { bestOf } from "../../model/ranking.ts";
import { cumulative, curve, totals, type Step } from "./distribution.ts";
import { axis, byMethod, figure, FRAME, INK, methodLabel, MUTED } from "./draw.ts";
import { valueMap, weatherMap } from "./heat-maps.ts";
import { groupBy } from "./lineage.ts";
import { figures, html, section, table, type Content, type Markup } from "./markup.ts";
import { describe, type Run, type Study } from "./study.ts";
import { CUMULATIVE } from "./uncertainty.ts";
import { count, percent, twoPlaces } from "./words.ts";

const MOST_LABELS = 12;
const MOST_ROWS = 200;

/** Each scenario's row among the outcomes that the decision was evaluated on, or -1 if it is not one of them. */
export function rowsOf({ set, costs }: Run): Int32Array {
  return set.source?.outcomes.hash === costs.outcomes.hash ? set.source.rows : new Int32Array(set.ids.length).fill(-1);
}

function positions(study: Study, name: string, run: Run): Promise<Markup> | undefined {
  const steps = cumulative(totals(run.costs), study.data.probabilities);
  // Outcomes of equal value make one riser of the curve, and a scenario among them goes at its middle.
  const stepOf = new Map<number, Step>();
  let below = 0;
  for (const equal of groupBy(steps, ({ value }) => value)) {
    const above = equal[equal.length - 1].share;
    for (const step of equal) stepOf.set(step.row, { ...step, share: (below + above) / 2 });
    below = above;
  }
  const points = [...rowsOf(run)]
    .flatMap((row, s) => {
      const step = stepOf.get(row);
      return step ? [{ ...step, weight: run.set.probabilities[s], method: methodLabel(run.method.name) }] : [];
    })
    .sort((a, b) => b.weight - a.weight)
    .slice(0, MOST_ROWS);
  if (points.length === 0) return undefined;
  const labels: (typeof points)[number][] = [];
  const places = groupBy(points, ({ value }) => value).map((same) => ({
    ...same[0],
    weight: same.reduce((sum, { weight }) => sum + weight, 0),
  }));
  for (const point of places.sort((a, b) => b.weight - a.weight).slice(0, MOST_LABELS)) {
    if (labels.every(({ share }) => Math.abs(share - point.share) > 0.04)) labels.push(point);
  }
  const missing = run.set.ids.length - points.length;
  const caption = `The set from ${describe(run)}, and its probabilities, on the output distribution of its decision.${places.length < points.length ? " Scenarios with equal objectives share a label." : ""}`;
  return figure(
    name,
    `${caption}${missing > 0 ? ` It leaves out ${count(missing, "scenario")}: see the table.` : ""}`,
    {
      ...FRAME,
      encoding: { x: axis("value", `Objective (${study.unit})`), y: CUMULATIVE },
      layer: [
        {
          data: { values: curve(steps) },
          mark: { type: "line", interpolate: "step-after", color: MUTED },
          encoding: { order: { field: "share" } },
        },
        {
          name: "scenarios",
          data: { values: points },
          mark: { type: "point", filled: true, size: 90, opacity: 1 },
          encoding: byMethod(study, [run.method.name]),
        },
        {
          data: { values: labels.map((point) => ({ ...point, text: percent(point.weight) })) },
          mark: { type: "text", align: "left", dx: 9, dy: 7, color: INK },
          encoding: { text: { field: "text" } },
        },
      ],
    },
  );
}

/** Reduction is the usual alternative. Failing that, it is the best other method, at the same size if there is one. */
function contrast({ entries, sense }: Study, chosen: Run): Run | undefined {
  let others = entries.filter(({ method }) => method.name !== chosen.method.name);
  for (const narrower of [
    others.filter(({ method }) => method.family === "reduction"),
    others.filter(({ size }) => size === chosen.size),
  ]) {
    if (others.some((entry) => narrower.includes(entry))) others = others.filter((entry) => narrower.includes(entry));
  }
  return others.length > 0 ? bestOf(sense, others).run : undefined;
}

function listing(study: Study, run: Run): Markup {
  const { ids, probabilities } = run.set;
  const [rows, objectives] = [rowsOf(run), totals(run.costs)];
  const order = [...ids.keys()].sort((a, b) => probabilities[b] - probabilities[a]).slice(0, MOST_ROWS);
  const which = order.length < ids.length ? `The ${order.length} likeliest scenarios` : "The scenarios";
  return table(
    "scenarios",
    `${which} of ${describe(run)}.${rows.includes(-1) ? " One that is not among the evaluated outcomes has no objective here." : ""}`,
    order,
    [
      { name: "Scenario", value: (s) => ids[s] },
      { name: "Probability (%)", value: (s) => 100 * probabilities[s], format: twoPlaces },
      {
        name: `Objective (${study.unit})`,
        value: (s) => (rows[s] < 0 ? null : objectives[rows[s]]),
        format: study.amount,
      },
    ],
  );
}

export async function scenarios(study: Study): Promise<Content> {
  if (!study.chosen) return undefined;
  const { run: chosen } = study.chosen;
  const other = contrast(study, chosen);
  const [curves, maps]: Content[][] = [[], []];
  for (const [name, run] of [
    ["chosen", chosen],
    ["other", other],
  ] as const) {
    if (!run) continue;
    curves.push(await positions(study, `positions-${name}`, run));
    if (run.set.variables.length === 0) continue;
    maps.push(
      await (study.airTraffic ? weatherMap : valueMap)(`scenarios-${name}`, describe(run), run.set, study.data),
    );
  }
  return section(
    "The scenarios",
    other &&
      html`<p>
        The set to use is that of ${describe(chosen)}. For contrast, the figures also show ${describe(other)}.
      </p>`,
    listing(study, chosen),
    figures(curves),
    figures(maps),
  );
}
