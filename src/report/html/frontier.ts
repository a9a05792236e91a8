// What each weight on CVaR buys and costs, where a grid has several.
import type { TopLevelSpec } from "vega-lite";
import { againstBound } from "../../assess/study/regret.ts";
import { costOrProfit, featured } from "../../assess/study/study.ts";
import { groupBy } from "../../math/groups.ts";
import { riskFigures } from "../../solve/risk-costs.ts";
import { axis, figure, FRAME, INK, MUTED, PAGE_WIDTH } from "./draw.ts";
import { html, section, table, type Content } from "./markup.ts";
import type { ShownStudy } from "./shown.ts";
import { inHundredths, inPercent, percent, rounded, settled } from "./words.ts";

interface Point {
  readonly study: ShownStudy;
  readonly level: number;
  readonly weight: number;
  readonly mean: number;
  readonly cvar: number;
  readonly valueAtRisk: number;
  readonly objective: number;
}

function pointOf(study: ShownStudy): Point[] {
  const costs = featured(study);
  if (!costs.risk) return [];
  const { mean, cvar, "value-at-risk": valueAtRisk } = riskFigures(costs, costs.risk.level, study.data.probabilities);
  return [{ study, ...costs.risk, mean, cvar, valueAtRisk, objective: costs.objective }];
}

function tradeOff(points: readonly Point[]): string {
  const [first, last] = [points[0], points[points.length - 1]];
  const change = (name: "mean" | "cvar"): string => {
    const [from, by] = [settled(first[name]), settled(last[name]) - settled(first[name])];
    if (by === 0) return "stays the same";
    return `${by > 0 ? "rises" : "falls"} by ${rounded(Math.abs(by))}${from === 0 ? "" : ` (${percent(Math.abs(by / from))})`}`;
  };
  return `From a weight of ${first.weight} to one of ${last.weight}, the mean ${change("mean")} and CVaR ${change("cvar")}.`;
}

async function frontierOf(points: readonly Point[]): Promise<Content> {
  const [{ study, level }] = points;
  const { amount, unit } = study;
  const what = costOrProfit(study);
  const values = points.map(({ mean, cvar }, order) => ({ order, mean: settled(mean), cvar: settled(cvar) }));
  const near = (a: number, b: number, field: "mean" | "cvar", share: number): boolean => {
    const all = values.map((value) => value[field]);
    return Math.abs(values[a][field] - values[b][field]) <= share * (Math.max(...all) - Math.min(...all));
  };
  // Several weights often lead to one decision, or to decisions too close for a label each.
  const labels: number[][] = [];
  for (const { order } of values) {
    const group = labels.find(
      ([first, second]) => near(first, order, "mean", second ? 0.3 : 0.16) && near(first, order, "cvar", 0.08),
    );
    if (group) group.push(order);
    else labels.push([order]);
  }
  const texts = labels.map((group) => {
    const [first, last] = [group[0], group[group.length - 1]].map((order) => rounded(points[order].weight));
    return { ...values[group[0]], weights: group.length > 1 ? `${first} to ${last}` : first };
  });
  const regretOf = (point: Point): number | null => inPercent(againstBound(point.study, point.objective));
  const caption = `Each point is the decision for the weight on CVaR that stands beside it, judged on all the outcomes.`;
  const padded = { scale: { padding: 40 } };
  const spec = (width: number): TopLevelSpec => ({
    ...FRAME,
    width,
    data: { values },
    encoding: {
      x: { ...axis("mean", `Mean ${what} (${unit})`), ...padded },
      y: { ...axis("cvar", `CVaR (${unit})`), ...padded },
    },
    layer: [
      { mark: { type: "line", color: MUTED }, encoding: { order: { field: "order" } } },
      { mark: { type: "point", filled: true, color: INK, opacity: 1, size: 50 } },
      {
        data: { values: texts },
        mark: { type: "text", align: "left", dx: 7, dy: -7, color: INK },
        encoding: { text: { field: "weights" } },
      },
    ],
  });
  return section(
    `The price of safety at level ${level}`,
    html`<div class="answer">
      <p class="lead">${tradeOff(points)}</p>
      <p>
        CVaR is the mean ${what} in the worst ${rounded(100 * (1 - level))}% of ${study.time.noun}s. Each decision is
        made for a mean-CVaR objective: (1 − weight) × the mean + weight × CVaR. A greater weight gives up more on
        average to do better when things go badly.
      </p>
    </div>`,
    await figure("frontier", caption, spec(PAGE_WIDTH), spec(FRAME.width)),
    table(
      "frontier",
      `The decision for each weight, in ${unit}. Regret is how far its objective is from the proven bound for that weight.${points.some((point) => point.study.bound === undefined) ? " Where it is missing, no bound was proved." : ""}`,
      points,
      [
        { name: "Weight on CVaR", value: ({ weight }) => weight, format: String },
        { name: "Mean", value: ({ mean }) => mean, format: amount },
        { name: "CVaR", value: ({ cvar }) => cvar, format: amount },
        { name: "Value-at-risk", value: ({ valueAtRisk }) => valueAtRisk, format: amount },
        { name: "Objective", value: ({ objective }) => objective, format: amount },
        { name: "Regret against bound (%)", value: regretOf, format: inHundredths },
      ],
    ),
  );
}

/** One section for each problem, outcomes and level that several weights share. */
export async function frontiers(studies: readonly ShownStudy[]): Promise<Content[]> {
  const grids = groupBy(
    studies.flatMap(pointOf).sort((a, b) => a.weight - b.weight),
    ({ study, level }) => `${study.neutral} ${study.best.costs.outcomes.hash} ${level}`,
  );
  const sections: Content[] = [];
  for (const points of grids) if (points.length > 1) sections.push(await frontierOf(points));
  return sections;
}
