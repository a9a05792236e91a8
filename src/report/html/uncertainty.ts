// How costs vary with the outcome, and with the decision.
import { meanOf } from "../../assess/study/study.ts";
import { recourseDeviation, total } from "../../math/statistics.ts";
import { outcomeRow } from "../../model/outcomes.ts";
import { bestOf, beyondRounding } from "../../model/ranking.ts";
import { cumulative, curve, deviationOf, histograms, thin, totals } from "./distribution.ts";
import { axis, figure, FRAME, INK, MUTED } from "./draw.ts";
import { figures, html, section, type Content, type Markup } from "./markup.ts";
import type { ShownStudy } from "./shown.ts";
import { count, percent, rounded } from "./words.ts";

const MOST_CURVES = 20;
const MOST_POINTS = 2000;

export const CUMULATIVE = {
  ...axis("share", "Cumulative probability"),
  axis: { format: "%" },
  scale: { domain: [0, 1] },
};

export const meanRecourse = ({ pool }: ShownStudy): Float64Array =>
  pool[0].recourse.map((_, n) => meanOf(pool.map(({ recourse }) => recourse[n])));

function howMuchItMatters(study: ShownStudy): Content {
  const { pool, data, best, unit } = study;
  const deviation = recourseDeviation(
    pool.map(({ recourse }) => recourse),
    data.probabilities,
  );
  if (!deviation) return undefined;
  const objectives = pool.map(({ objective }) => objective);
  const scale = Math.abs(best.costs.objective);
  const [range, usual, largest] = [
    Math.max(...objectives) - Math.min(...objectives),
    deviation.mean,
    deviation.largest,
  ].map((span) => beyondRounding(span, scale));
  const reading =
    range < 0.01 * scale
      ? "is under 1%, so it matters little which of them is taken"
      : "is what a poor choice among them loses";
  return html`<p>
    The pool is the trial decisions by which outcomes are compared, and recourse is what is paid once the outcome is
    known. From one outcome to another, recourse varies with a standard deviation of
    ${rounded(deviationOf(meanRecourse(study), data.probabilities))} ${unit}. Within one outcome, the pool’s
    ${pool.length} decisions span ${rounded(usual)} on average and ${rounded(largest)} at most: the recourse deviation.
    Their objectives span ${rounded(range)}${scale > 0 && `, or ${percent(range / scale)} of the best known`}. That
    ${reading}.
  </p>`;
}

function leftOut({ outliers, sense, amount }: ShownStudy): Content {
  if (outliers.length === 0) return undefined;
  const { objective } = bestOf(sense === "minimise" ? "maximise" : "minimise", outliers);
  return html`<p>
    This section leaves out ${count(outliers.length, "decision")} far worse than the rest, with objectives as bad as
    ${amount(objective)}.
  </p>`;
}

function poolCurves({ pool, data, unit }: ShownStudy): Promise<Markup> {
  const shown = thin(pool, MOST_CURVES);
  const values = shown.flatMap(({ recourse }, decision) =>
    curve(cumulative(recourse, data.probabilities)).map((step) => ({ ...step, decision })),
  );
  const which =
    shown.length < pool.length ? `${shown.length} of the pool’s ${pool.length} decisions` : "each decision of the pool";
  return figure("pool", `The output distribution of ${which}.`, {
    ...FRAME,
    data: { values },
    mark: { type: "line", interpolate: "step-after", color: INK, opacity: 0.45, strokeWidth: 1 },
    encoding: {
      x: axis("value", `Recourse (${unit})`),
      y: CUMULATIVE,
      detail: { field: "decision" },
      order: { field: "share" },
    },
  });
}

function deviationBand(study: ShownStudy): Promise<Markup> {
  const steps = cumulative(meanRecourse(study), study.data.probabilities);
  const values = [{ ...steps[0], share: 0 }, ...thin(steps, MOST_POINTS)].map((step) => {
    const each = study.pool.map(({ recourse }) => beyondRounding(recourse[step.row] - step.value, step.value));
    return { share: step.share, low: Math.min(...each), high: Math.max(...each) };
  });
  return figure(
    "deviation",
    "The recourse deviation: the band spans the pool’s lowest and highest recourse in each outcome. Where it is wide, the decision matters.",
    {
      ...FRAME,
      data: { values },
      mark: { type: "area", interpolate: "step-before", color: MUTED },
      encoding: {
        x: { ...CUMULATIVE, title: "Outcomes by mean recourse (cumulative probability)" },
        y: axis("low", `Recourse less the pool’s mean (${study.unit})`),
        y2: { field: "high" },
      },
    },
  );
}

function bestAndWorst({ best, pool, data, sense, unit, amount }: ShownStudy): Promise<Markup> {
  const worst = bestOf(sense === "minimise" ? "maximise" : "minimise", pool);
  const shown = worst.objective === best.costs.objective ? [worst] : [best.costs, worst];
  const values = histograms(
    shown.map((costs) => cumulative(totals(costs), data.probabilities)),
    30,
  ).flatMap((bars, d) =>
    bars.map((bar) => ({
      ...bar,
      base: 0,
      decision: `${d === 0 ? "Best known" : "Worst of the pool"}: ${amount(shown[d].objective)}`,
    })),
  );
  return figure("histograms", "How the objective is distributed over the outcomes.", {
    data: { values },
    facet: { row: { field: "decision", title: null, header: { labelOrient: "top", labelAngle: 0 } } },
    spec: {
      width: 325,
      height: 115,
      mark: { type: "rect", color: MUTED },
      encoding: {
        x: { ...axis("from", `Objective (${unit})`), axis: { grid: false } },
        x2: { field: "to" },
        y: { ...axis("share", "Probability"), axis: { format: "%", tickCount: 3 } },
        y2: { field: "base" },
      },
    },
  });
}

function againstAmount({ data, best, traits: { weather }, unit }: ShownStudy): Promise<Markup> | undefined {
  const width = data.variables.length;
  if (width === 0) return undefined;
  const objectives = totals(best.costs);
  const rows = thin([...data.ids.keys()], MOST_POINTS);
  const values = rows.map((row) => {
    const sum = total(outcomeRow(data, row));
    return { amount: weather ? width - sum : sum, objective: objectives[row] };
  });
  const binary = data.values.every((value) => value === 0 || value === 1);
  const general = binary ? "Random variables that are 1 (count)" : "Sum of the random variables (data units)";
  const which = rows.length < data.ids.length ? `${count(rows.length, "evenly spaced outcome")}` : "each outcome";
  return figure(
    "amount",
    `The best known decision in ${which}. Vertical spread is what ${weather ? "the amount of bad weather" : "the total"} alone does not explain.`,
    {
      ...FRAME,
      data: { values },
      mark: { type: "point", shape: "diamond", filled: true, size: 22, color: INK, opacity: 0.4 },
      encoding: {
        x: axis("amount", weather ? "Bad weather (airport-periods of 15 minutes)" : general),
        y: axis("objective", `Objective (${unit})`),
      },
    },
  );
}

export async function uncertainty(study: ShownStudy): Promise<Content> {
  return section(
    "How much uncertainty matters",
    howMuchItMatters(study),
    leftOut(study),
    figures(
      study.pool.length > 1 && [await poolCurves(study), await deviationBand(study)],
      await bestAndWorst(study),
      await againstAmount(study),
    ),
  );
}
