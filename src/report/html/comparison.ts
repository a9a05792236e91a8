// Methods and sizes side by side.
import { spread } from "../../math/statistics.ts";
import { isTie, shortfall, type Bounded } from "../../model/ranking.ts";
import { axis, byMethod, figure, FRAME, methodLabel } from "./draw.ts";
import { figures, section, table, type Column, type Content, type Markup } from "./markup.ts";
import { meanOf, type Entry, type Run, type Study } from "./study.ts";
import { settled, twoPlaces, whole } from "./words.ts";

/** How much worse one result is than another. It is 0 for a tie. */
function behind({ sense }: Study, result: Bounded, other: Bounded): number {
  return isTie(result, other) ? 0 : shortfall(sense, result.objective, other.objective);
}

const percentOf = (amount: number, base: number): number | null =>
  base === 0 ? null : (100 * amount) / Math.abs(base);

/** Spreads out the small regrets, which one bad sample would otherwise flatten against the axis. */
function rootScale(largest: number): {
  scale: { type: "sqrt"; domain: number[]; nice: false };
  axis: { values: number[]; format: string; tickCount: number };
} {
  const top = largest || 1;
  const values = [0, 0.02, 0.1, 0.25, 0.5, 0.8].map((share) => Number((share * top).toPrecision(1)));
  return {
    scale: { type: "sqrt", domain: [0, 1.05 * top], nice: false },
    axis: { values, format: ",~r", tickCount: values.length },
  };
}

function againstSize(
  study: Study,
  name: string,
  caption: string,
  title: string,
  measure: (result: Bounded) => number,
): Promise<Markup> {
  const values = study.entries.map((entry) => {
    const each = entry.runs.map(({ costs }) => settled(measure(costs)));
    return {
      method: methodLabel(entry.method.name),
      size: entry.size,
      value: settled(measure(entry)),
      low: Math.min(...each),
      high: Math.max(...each),
      runs: each.length,
    };
  });
  const sizes = [...new Set(values.map(({ size }) => size))].sort((a, b) => a - b);
  const { color, shape } = byMethod(study);
  const spreads = values.filter(({ runs }) => runs > 1);
  const range = { y: axis("low", title), y2: { field: "high" }, color };
  const y = {
    ...axis("value", title),
    ...(name === "regret" && rootScale(Math.max(...values.map(({ high }) => high)))),
  };
  return figure(
    name,
    `${caption}${spreads.length > 0 ? " Where a method has several runs, the point is their mean and the band spans them all." : ""}`,
    {
      ...FRAME,
      data: { values },
      encoding: {
        x: {
          ...axis("size", "Set size (scenarios, log scale)"),
          scale: { type: "log", nice: false, domain: [sizes[0] / 1.15, Math.max(...sizes) * 1.15] },
          axis: { values: sizes, format: "d", grid: false, labelOverlap: "greedy" },
        },
      },
      layer: [
        { data: { values: spreads }, mark: { type: "area", opacity: 0.18 }, encoding: range },
        { data: { values: spreads }, mark: { type: "rule", opacity: 0.35, strokeWidth: 4 }, encoding: range },
        { mark: "line", encoding: { y, color } },
        { name: "means", mark: { type: "point", filled: true, size: 80, opacity: 1 }, encoding: { y, color, shape } },
      ],
    },
  );
}

function tables(study: Study): Content {
  const { entries, amount: format, best, unit } = study;
  const inSample = ({ runs }: Entry): number => meanOf(runs.map(({ solution }) => solution.objective));
  const deviation =
    (of: (run: Run) => number) =>
    ({ runs }: Entry): number | null =>
      spread(runs.map(of)).deviation;
  const benchmark = entries.find(({ method }) => method.family === "reduction")?.method.name;
  const gain = (entry: Entry): number | null => {
    const reduction = entries.find(({ method, size }) => method.name === benchmark && size === entry.size);
    return reduction && reduction !== entry ? percentOf(behind(study, reduction, entry), reduction.objective) : null;
  };
  const which: Column<Entry>[] = [
    { name: "Method", value: ({ method }) => method.name },
    { name: "Size", value: ({ size }) => size, format: whole },
  ];
  const gains = entries.some((entry) => gain(entry) !== null)
    ? ` Gain is over ${benchmark} at the same size, and positive is better.`
    : "";
  return [
    table(
      "quality",
      `What each method’s decisions achieve on all the outcomes, in ${unit}, as means over the runs. Regret is the distance from the best known decision.${gains} A difference within the solver’s gaps counts as 0.`,
      entries,
      [
        ...which,
        { name: "Out-of-sample", value: ({ objective }) => objective, format },
        {
          name: "Regret (%)",
          value: (entry) => percentOf(behind(study, entry, best.costs), best.costs.objective),
          format: twoPlaces,
        },
        { name: "Gain over reduction (%)", value: gain, format: twoPlaces },
        { name: "Runs", value: ({ runs }) => runs.length, format: whole },
        { name: "Out-of-sample SD", value: deviation(({ costs }) => costs.objective), format },
      ],
    ),
    table(
      "stability",
      `What each method’s sets promise, in ${unit}. Bias is in-sample minus out-of-sample, so a ${study.sense === "minimise" ? "negative" : "positive"} one is optimistic. SD is the standard deviation over the runs.`,
      entries,
      [
        ...which,
        { name: "In-sample", value: inSample, format },
        { name: "Bias", value: (entry) => inSample(entry) - entry.objective, format },
        {
          name: "Bias (%)",
          value: (entry) => percentOf(inSample(entry) - entry.objective, entry.objective),
          format: twoPlaces,
        },
        { name: "In-sample SD", value: deviation(({ solution }) => solution.objective), format },
      ],
    ),
  ];
}

export async function comparison(study: Study): Promise<Content> {
  const { entries, best, unit, sense } = study;
  if (entries.length === 0) return undefined;
  const relative = best.costs.objective !== 0;
  const regret = (result: Bounded): number => {
    const amount = behind(study, result, best.costs);
    return percentOf(amount, best.costs.objective) ?? amount;
  };
  return section(
    "Methods and sizes",
    study.known.length > 1 &&
      figures(
        await againstSize(
          study,
          "objective",
          `The objective of each method’s decision over all the outcomes. ${sense === "minimise" ? "Lower" : "Higher"} is better.`,
          `Out-of-sample objective (${unit})`,
          ({ objective }) => objective,
        ),
        await againstSize(
          study,
          "regret",
          "How far each is from the best known decision. Lower is better.",
          `Regret (${relative ? "% of best known" : unit}, square-root scale)`,
          regret,
        ),
      ),
    tables(study),
  );
}
