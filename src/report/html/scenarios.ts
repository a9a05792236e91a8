// The chosen scenario set, and for the diagnostics that of another method.
import { costOrProfit, describe, type Run } from "../../assess/study/study.ts";
import { groupBy } from "../../math/groups.ts";
import { outcomeRow } from "../../model/outcomes.ts";
import { bestOf } from "../../model/ranking.ts";
import { calendar } from "./calendar.ts";
import { cumulative, curve, totals, type Step } from "./distribution.ts";
import { axis, byMethod, figure, FRAME, INK, likeliest, MUTED, scenarioColours } from "./draw.ts";
import { valueMap, weatherMap } from "./heat-maps.ts";
import { figures, html, section, table, type Content, type Markup } from "./markup.ts";
import { profiles } from "./profiles.ts";
import type { ShownStudy } from "./shown.ts";
import { CUMULATIVE } from "./uncertainty.ts";
import { count, formatLike, percent, rounded, twoPlaces, whole } from "./words.ts";

const MOST_LABELS = 12;
const MOST_ROWS = 200;
const MOST_COLUMNS = 4;

/** Each scenario's row among the outcomes that the decision was evaluated on, or -1 if it is not one of them. */
export function rowsOf({ set, costs }: Run): Int32Array {
  return set.source?.outcomes.hash === costs.outcomes.hash ? set.source.rows : new Int32Array(set.ids.length).fill(-1);
}

function positions(study: ShownStudy, name: string, run: Run): Promise<Markup> | undefined {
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
      return step ? [{ ...step, weight: run.set.probabilities[s] }] : [];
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
    if (labels.every(({ share }) => Math.abs(share - point.share) > 0.06)) labels.push(point);
  }
  const missing = run.set.ids.length - points.length;
  const { noun } = study.time;
  const whose = name === "positions" ? "the chosen scenarios" : `the set from ${describe(run)}`;
  const caption = `The curve is the share of ${noun}s in which the decision’s ${costOrProfit(study)} is at most so much. The points are ${whose}, with their weights.${places.length < points.length ? " Scenarios with equal objectives share a label." : ""}`;
  return figure(
    name,
    `${caption}${missing > 0 ? ` It leaves out ${count(missing, "scenario")}: see the table.` : ""}`,
    {
      ...FRAME,
      encoding: {
        x: { ...axis("value", `Total ${costOrProfit(study)} (${study.unit})`), scale: { padding: 14 } },
        y: CUMULATIVE,
      },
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
          encoding: { color: { value: byMethod(study, [run.method.name]).color.scale.range[0] } },
        },
        {
          data: { values: labels.map((point) => ({ ...point, text: percent(point.weight) })) },
          mark: { type: "text", align: "left", dx: 9, dy: -1, color: INK },
          encoding: { text: { field: "text" } },
        },
      ],
    },
  );
}

/** Reduction is the usual alternative. Failing that, it is the best other method, at the same size if there is one. */
function contrast({ entries, sense }: ShownStudy, chosen: Run): Run | undefined {
  let others = entries.filter(({ method }) => method.name !== chosen.method.name);
  for (const narrower of [
    others.filter(({ method }) => method.family === "reduction"),
    others.filter(({ size }) => size === (chosen.method.size ?? chosen.size)),
  ]) {
    if (others.some((entry) => narrower.includes(entry))) others = others.filter((entry) => narrower.includes(entry));
  }
  return others.length > 0 ? bestOf(sense, others).run : undefined;
}

function listing(study: ShownStudy, run: Run, coloured: boolean): Markup {
  const { set } = run;
  const { ids, probabilities, variables } = set;
  const { days, noun } = study.time;
  const [rows, objectives, colours] = [rowsOf(run), totals(run.costs), scenarioColours(set)];
  const order = likeliest(set).slice(0, MOST_ROWS);
  const which = order.length < ids.length ? `The ${order.length} heaviest scenarios` : "The scenarios";
  const what = costOrProfit(study);
  const values = (variables.length <= MOST_COLUMNS ? variables : []).map((name, v) => ({
    name,
    value: (s: number) => outcomeRow(set, s)[v],
    format: (value: number) => (Number.isInteger(value) && Math.abs(value) < 1e6 ? whole : formatLike(value, 3))(value),
  }));
  return table(
    "scenarios",
    `${which}, and the decision’s ${what} in each, in ${study.unit}.${rows.includes(-1) ? ` One that is not in the data has no ${what} here.` : ""}`,
    order,
    [
      {
        name: noun === "outcome" ? "Scenario" : noun[0].toUpperCase() + noun.slice(1),
        value: (s) => ids[s],
        shown: (s) => coloured && html`<i class="key" style="background:${colours[s]}"></i>${ids[s]}`,
      },
      { name: "Weight (%)", value: (s) => 100 * probabilities[s], format: twoPlaces },
      {
        name: "Stands for (days)",
        value: (s) => (days === undefined ? null : days * probabilities[s]),
        format: (value) => (value >= 100 ? whole : rounded)(value),
      },
      ...values,
      {
        name: what === "cost" ? "Cost" : "Profit",
        value: (s) => (rows[s] < 0 ? null : objectives[rows[s]]),
        format: study.amount,
      },
    ],
  );
}

export async function scenarios(study: ShownStudy): Promise<Content> {
  if (!study.chosen) return undefined;
  const { run } = study.chosen;
  const { noun } = study.time;
  const [lines, dates] = [await profiles(study, run.set), calendar(study, run.set, rowsOf(run))];
  return section(
    noun === "outcome" ? "The scenarios" : `The ${noun}s to plan with`,
    html`<p>
      Give these to the model in place of all the data. Each has a weight, which is the share of the ${noun}s that it
      stands for.
    </p>`,
    lines,
    study.traits.weather && (await weatherMap("scenarios-chosen", "the set", run.set)),
    listing(study, run, Boolean(lines ?? dates)),
    !lines && !dates && !study.traits.weather && (await positions(study, "positions", run)),
    dates,
  );
}

/** The chosen set beside that of another method. */
export async function setsCompared(study: ShownStudy): Promise<Content> {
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
    if (run.set.variables.length > 0 && !study.traits.weather && !study.data.periods)
      maps.push(await valueMap(`scenarios-${name}`, `the set from ${describe(run)}`, run.set, study.data));
  }
  return section(
    "Where the scenarios lie",
    figures(curves),
    figures(maps),
    other &&
      study.traits.weather &&
      (await weatherMap("scenarios-other", `the set from ${describe(other)}`, other.set)),
  );
}
