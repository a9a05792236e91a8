// Whether sets can be trusted to rank decisions, and how many patterns they have to capture.
import { describe } from "../../assess/study/study.ts";
import { costOnRows } from "../../assess/validation/compare.ts";
import { singularVectors } from "../../math/singular.ts";
import { beyondRounding, isTie, shortfall, type Bounded } from "../../model/ranking.ts";
import { ceiling, thin } from "./distribution.ts";
import { axis, byMethod, figure, FRAME, INK, methodLabel, MUTED } from "./draw.ts";
import { figures, section, type Content, type Markup } from "./markup.ts";
import { rowsOf } from "./scenarios.ts";
import type { ShownStudy } from "./shown.ts";
import { meanRecourse } from "./uncertainty.ts";
import { count, percent, settled } from "./words.ts";

const MOST_POINTS = 1000;
const MOST_DECISIONS = 60;

interface Evaluated {
  readonly method: string;
  readonly inSample: Bounded;
  readonly costs: Bounded;
}

/** A decision is overconfident if it seems better than `reference` in sample, and is worse than the best known. */
function promises(
  study: ShownStudy,
  name: string,
  caption: string,
  evaluated: readonly Evaluated[],
  reference: Bounded,
): Promise<Markup> {
  const beats = (a: Bounded, b: Bounded): boolean =>
    !isTie(a, b) && shortfall(study.sense, a.objective, b.objective) < 0;
  const all = evaluated.map(({ method, inSample, costs }) => ({
    method: methodLabel(method),
    promised: settled(inSample.objective),
    achieved: settled(costs.objective),
    overconfident: beats(inSample, reference) && beats(study.best.costs, costs),
  }));
  const loss = ({ achieved }: (typeof all)[number]): number =>
    shortfall(study.sense, achieved, settled(study.best.costs.objective));
  const usual = ceiling(all.map(loss));
  const within = all.filter((point) => loss(point) <= usual);
  const beyond =
    within.length < all.length ? ` Off the scale: ${count(all.length - within.length, "far worse decision")}.` : "";
  const values = thin(within, MOST_POINTS);
  const achieved = values.map((point) => point.achieved);
  const diagonal = [Math.min(...achieved), Math.max(...achieved)].map((value) => ({
    promised: value,
    achieved: value,
  }));
  const marked = all.filter(({ overconfident }) => overconfident).length;
  return figure(name, `${caption}: ${marked} of ${all.length}. On the dashed line the two objectives agree.${beyond}`, {
    ...FRAME,
    encoding: {
      x: { ...axis("promised", `In-sample objective (${study.unit})`), scale: { padding: 12 } },
      y: { ...axis("achieved", `Out-of-sample objective (${study.unit})`), scale: { padding: 12 } },
    },
    layer: [
      { data: { values: diagonal }, mark: { type: "line", color: MUTED, strokeDash: [4, 4], strokeWidth: 1 } },
      { data: { values }, mark: { type: "point", filled: true, size: 60, opacity: 0.9 }, encoding: byMethod(study) },
      {
        name: "overconfident",
        data: { values: values.filter(({ overconfident }) => overconfident) },
        mark: { type: "point", size: 200, color: INK, strokeWidth: 1 },
      },
    ],
  });
}

async function inAgainstOut(study: ShownStudy): Promise<Content> {
  const { chosen, best, entries } = study;
  const runs = entries.flatMap((entry) => entry.runs);
  if (!chosen || runs.length < 2) return undefined;
  const own = runs.map(({ method, solution, costs }) => ({ method: method.name, inSample: solution, costs }));
  const drawn = [
    await promises(
      study,
      "promises",
      "What each set promised for its own decision. A ring marks an overconfident one, which promised to beat the best known objective and fell short of it",
      own,
      best.costs,
    ),
  ];
  const rows = rowsOf(chosen.run);
  if (rows.includes(-1)) return drawn;
  const { probabilities } = chosen.run.set;
  const onSet = runs.map(({ method, costs }) => ({
    method: method.name,
    inSample: costOnRows(costs, rows, probabilities),
    costs,
  }));
  const caption = `Every run’s decision, judged by the set of ${describe(chosen)}. A ring marks one that this set wrongly prefers to the best known`;
  return [drawn, await promises(study, "ranking", caption, onSet, costOnRows(best.costs, rows, probabilities))];
}

function singularValues(study: ShownStudy): Promise<Markup> | undefined {
  const pool = thin(study.pool, MOST_DECISIONS);
  // Two decisions can differ in only one pattern.
  if (pool.length < 3) return undefined;
  const mean = meanRecourse({ ...study, pool });
  const vectors = singularVectors(
    pool.map(({ recourse }) => recourse.map((value, n) => value - mean[n])),
    study.data.probabilities,
  );
  if (beyondRounding(vectors.at(0)?.value ?? 0, study.best.costs.objective) === 0) return undefined;
  let sum = 0;
  const needed = vectors.findIndex(({ explained }) => (sum += explained) >= 0.9) + 1;
  const caption = `The singular values of the corrected costs of ${pool.length} pool decisions. The first pattern explains ${percent(vectors[0].explained)} of their variance${needed > 1 ? `, and ${needed} reach 90%` : ""}. The fewer the patterns, the smaller a set can be.`;
  return figure("singular-values", caption, {
    ...FRAME,
    data: { values: vectors.slice(0, 20).map(({ value }, n) => ({ rank: n + 1, value })) },
    mark: { type: "bar", color: MUTED },
    encoding: {
      x: { field: "rank", type: "ordinal", title: "Pattern (largest first)", axis: { labelAngle: 0 } },
      y: { ...axis("value", `Singular value (${study.unit})`), scale: { zero: true } },
    },
  });
}

export async function diagnostics(study: ShownStudy): Promise<Content> {
  const drawn = [await inAgainstOut(study), await singularValues(study)];
  return drawn.some(Boolean) && section("Whether a set can be trusted", figures(drawn));
}
