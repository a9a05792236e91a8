// What each weight on CVaR buys and costs, where a grid has several.
import { riskFigures } from "../../solve/risk-costs.ts";
import { axis, figure, FRAME, INK, MUTED } from "./draw.ts";
import { groupBy } from "./lineage.ts";
import { figures, html, section, table, type Content } from "./markup.ts";
import type { Study } from "./study.ts";
import { percent, rounded, settled } from "./words.ts";

interface Point {
  readonly study: Study;
  readonly level: number;
  readonly weight: number;
  readonly mean: number;
  readonly cvar: number;
  readonly valueAtRisk: number;
  readonly objective: number;
}

function pointOf(study: Study): Point[] {
  const { costs } = study.chosen?.run ?? study.best;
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
  const { amount, unit, sense } = study;
  const what = sense === "minimise" ? "cost" : "profit";
  // Several weights often lead to one decision, which is one point.
  const values = groupBy(points, ({ mean, cvar }) => `${settled(mean)} ${settled(cvar)}`).map((same, order) => ({
    order,
    mean: settled(same[0].mean),
    cvar: settled(same[0].cvar),
    weights: same.length > 1 ? `${same[0].weight} to ${same[same.length - 1].weight}` : `${same[0].weight}`,
  }));
  const caption = `Each point is the decision for the weight on CVaR that stands beside it, judged on all the outcomes.`;
  const padded = { scale: { padding: 40 } };
  return section(
    `The price of safety at level ${level}`,
    html`<p>CVaR is the mean ${what} in the worst ${rounded(100 * (1 - level))}% of outcomes. ${tradeOff(points)}</p>`,
    figures(
      await figure("frontier", caption, {
        ...FRAME,
        data: { values },
        encoding: {
          x: { ...axis("mean", `Mean ${what} (${unit})`), ...padded },
          y: { ...axis("cvar", `CVaR (${unit})`), ...padded },
        },
        layer: [
          { mark: { type: "line", color: MUTED }, encoding: { order: { field: "order" } } },
          { mark: { type: "point", filled: true, color: INK, opacity: 1, size: 50 } },
          {
            mark: { type: "text", align: "left", dx: 7, dy: -7, color: INK },
            encoding: { text: { field: "weights" } },
          },
        ],
      }),
    ),
    table("frontier", `The decision for each weight, in ${unit}.`, points, [
      { name: "Weight on CVaR", value: ({ weight }) => weight, format: String },
      { name: "Mean", value: ({ mean }) => mean, format: amount },
      { name: "CVaR", value: ({ cvar }) => cvar, format: amount },
      { name: "Value-at-risk", value: ({ valueAtRisk }) => valueAtRisk, format: amount },
      { name: "Objective", value: ({ objective }) => objective, format: amount },
    ]),
  );
}

/** One section for each problem, outcomes and level that several weights share. */
export async function frontiers(studies: readonly Study[]): Promise<Content[]> {
  const grids = groupBy(
    studies.flatMap(pointOf).sort((a, b) => a.weight - b.weight),
    ({ study, level }) => `${study.neutral} ${study.best.costs.outcomes.hash} ${level}`,
  );
  const sections: Content[] = [];
  for (const points of grids) if (points.length > 1) sections.push(await frontierOf(points));
  return sections;
}
