// Methods and sizes side by side.
import { againstBound, behind, type Regret } from "../../assess/study/regret.ts";
import { featured, isBest, meanOf, methodsIn, type Entry, type Run } from "../../assess/study/study.ts";
import { spread } from "../../math/statistics.ts";
import type { Bounded } from "../../model/ranking.ts";
import { ceiling } from "./distribution.ts";
import { axis, byMethod, figure, FRAME, methodLabel, OFF_SCALE } from "./draw.ts";
import { figures, html, section, table, type Column, type Content, type Markup } from "./markup.ts";
import { sizeTitle, termsOf, totalName, type ShownStudy } from "./shown.ts";
import {
  count,
  inHundredths,
  inPercent,
  inWords,
  NO_BOUND,
  plotted,
  rounded,
  settled,
  twoPlaces,
  whole,
} from "./words.ts";

const WHICH: Column<Entry>[] = [
  { name: "Method", value: ({ method }) => method.name },
  { name: "Size", value: ({ size }) => size, format: whole },
];

function againstSize(
  study: ShownStudy,
  name: string,
  against: string,
  measure: (result: Bounded) => Regret,
): Promise<Markup> {
  const all = study.entries.map((entry) => {
    const each = entry.runs.map(({ costs }) => settled(plotted(measure(costs))));
    return {
      method: methodLabel(entry.method.name),
      size: entry.size,
      value: settled(plotted(measure(entry))),
      low: Math.min(...each),
      high: Math.max(...each),
      runs: each.length,
    };
  });
  const usual = ceiling(all.map(({ value }) => value));
  const top = 1.05 * Math.min(1.5 * usual, Math.max(...all.map(({ high }) => high))) || 1;
  const [values, above] = [all.filter(({ value }) => value <= top), all.filter(({ value }) => value > top)];
  const sizes = [...new Set(all.map(({ size }) => size))].sort((a, b) => a - b);
  const { color, shape } = byMethod(study);
  const spreads = values.filter(({ runs }) => runs > 1).map((point) => ({ ...point, high: Math.min(top, point.high) }));
  const relative = measure(study.best.costs).share !== null;
  const title = `Regret against ${against} (${relative ? "%" : study.unit})`;
  const y = { ...axis("value", title), scale: { domain: [0, top], nice: false } };
  const worst = Math.max(...all.map(({ high }) => high));
  const caption = [
    `How far each method’s decision is from ${against}. Lower is better.`,
    spreads.length > 0 && "Where a method has several runs, the point is their mean and the bar spans them.",
    above.length > 0 && `Triangles at the top mark ${count(above.length, "point")} off the scale.`,
    worst > top && `The worst run is off the scale, at ${rounded(worst)}${relative ? "%" : ""}.`,
  ];
  return figure(name, caption.filter(Boolean).join(" "), {
    ...FRAME,
    data: { values },
    encoding: {
      x: {
        ...axis("size", `${sizeTitle(study)} (log scale)`),
        scale: { type: "log", nice: false, domain: [sizes[0] / 1.15, Math.max(...sizes) * 1.15] },
        axis: { values: sizes, format: "d", grid: false },
      },
    },
    layer: [
      {
        data: { values: spreads },
        mark: { type: "rule", opacity: 0.3, strokeWidth: 6 },
        encoding: { y: { ...y, field: "low" }, y2: { field: "high" }, color },
      },
      { mark: "line", encoding: { y, color } },
      { name: "means", mark: { type: "point", filled: true, size: 80, opacity: 1 }, encoding: { y, color, shape } },
      { data: { values: above.map((point) => ({ ...point, value: top })) }, mark: OFF_SCALE, encoding: { y, color } },
    ],
  });
}

function quality(study: ShownStudy): Markup {
  const { entries, amount: format, best, unit } = study;
  const what = featured(study).risk?.weight ? "Objective" : totalName(study);
  const several = entries.some(({ runs }) => runs.length > 1);
  return table(
    "quality",
    `What each method’s decisions achieve on ${study.traits.chronological ? termsOf(study).all : `all the ${study.time.noun}s`}, in ${unit}${several ? ", as means over the runs" : ""}. A difference within the solver’s gaps counts as 0.`,
    entries,
    [
      ...WHICH,
      { name: what, value: ({ objective }) => objective, format },
      {
        name: "Regret against best known (%)",
        value: (entry) => inPercent(behind(study, entry, best.costs)),
        format: inHundredths,
        shown: (entry) => isBest(study, entry) && "is the best",
      },
      {
        name: "Regret against bound (%)",
        value: ({ objective }) => inPercent(againstBound(study, objective)),
        format: inHundredths,
      },
      { name: "Runs", value: ({ runs }) => (several ? runs.length : null), format: whole },
    ],
  );
}

export function stability(study: ShownStudy): Content {
  const { entries, amount: format, unit } = study;
  if (entries.length === 0) return undefined;
  const inSample = ({ runs }: Entry): number => meanOf(runs.map(({ solution }) => solution.objective));
  const deviation =
    (of: (run: Run) => number) =>
    ({ runs }: Entry): number | null =>
      spread(runs.map(of)).deviation;
  const benchmark = entries.find(({ method }) => method.family === "reduction")?.method.name;
  const gain = (entry: Entry): number | null => {
    const reduction = entries.find(({ method, size }) => method.name === benchmark && size === entry.size);
    if (!reduction || reduction === entry || reduction.objective === 0) return null;
    return (100 * behind(study, reduction, entry).amount) / Math.abs(reduction.objective);
  };
  const gains = entries.some((entry) => gain(entry) !== null)
    ? ` Gain is over ${benchmark} at the same size, and positive is better.`
    : "";
  return table(
    "stability",
    `What each method’s sets promise (in-sample) and achieve (out-of-sample), in ${unit}. Bias is the first minus the second, so a ${study.sense === "minimise" ? "negative" : "positive"} one is optimistic. SD is the standard deviation over the runs.${gains}`,
    entries,
    [
      ...WHICH,
      { name: "In-sample", value: inSample, format },
      { name: "Out-of-sample", value: ({ objective }) => objective, format },
      { name: "Bias", value: (entry) => inSample(entry) - entry.objective, format },
      {
        name: "Bias (%)",
        value: (entry) =>
          entry.objective === 0 ? null : (100 * (inSample(entry) - entry.objective)) / Math.abs(entry.objective),
        format: twoPlaces,
      },
      { name: "In-sample SD", value: deviation(({ solution }) => solution.objective), format },
      { name: "Out-of-sample SD", value: deviation(({ costs }) => costs.objective), format },
      { name: "Gain over reduction (%)", value: gain, format: twoPlaces },
    ],
  );
}

export async function comparison(study: ShownStudy): Promise<Content> {
  const { entries, best } = study;
  if (entries.length < 2) return undefined;
  const methods = methodsIn(study).filter(({ meaning }) => meaning !== undefined);
  const toBest = (result: Bounded): Regret => behind(study, result, best.costs);
  const gap = againstBound(study, best.costs.objective);
  const tight = gap !== undefined && (gap.amount === 0 || (gap.share ?? 1) < 1e-4);
  const proof = gap
    ? `${gap.amount === 0 ? "It reaches" : `It is within ${inWords(gap)} of`} the proven bound${tight ? ", so one chart serves for the regret against both" : ""}.`
    : NO_BOUND;
  return section(
    `Which method, and how many ${termsOf(study).member}s?`,
    html`<p>The best known decision came from ${best.name}. ${proof}</p>`,
    figures(
      await againstSize(study, "regret", "the best known", toBest),
      gap &&
        !tight &&
        (await againstSize(
          study,
          "regret-bound",
          "the bound",
          (result) => againstBound(study, result.objective) ?? toBest(result),
        )),
      methods.length > 0 &&
        html`<ul class="methods">
          ${methods.map(({ name, meaning }) => html`<li><strong>${name}</strong> ${meaning}.</li>`)}
        </ul>`,
    ),
    quality(study),
  );
}
