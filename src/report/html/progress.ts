// How a search's regret fell with the size of the set, and with the effort spent.
import type { TopLevelSpec } from "vega-lite";
import { nameOf } from "../../assess/study/lineage.ts";
import { againstBound } from "../../assess/study/regret.ts";
import type { Search } from "../../assess/study/searches.ts";
import { featured, isBest } from "../../assess/study/study.ts";
import { groupBy } from "../../math/groups.ts";
import { signOf } from "../../model/results.ts";
import { holdOutInWords } from "../verdict.ts";
import { ceiling } from "./distribution.ts";
import { axis, figure, FRAME, MUTED, OFF_SCALE, PAGE_WIDTH } from "./draw.ts";
import { figures, html, section, type Content, type Markup } from "./markup.ts";
import { sizeTitle, termsOf, type ShownStudy } from "./shown.ts";
import { count, NO_BOUND, percent, sentences } from "./words.ts";

const MEASURES = ["Against the best known decision", "Against the proven bound"];

interface Point {
  readonly x: number;
  /** Against the best decision of the search. */
  readonly regret: number;
}

/** A regret of the search as shares of the study's best decision and of its bound, as far as those are known. */
function measures(study: ShownStudy, { best, problems }: Search, regret: number): number[] {
  if (problems > 1) return [regret];
  const [sign, known] = [signOf(study.sense), study.best.costs.objective];
  const objective = best.objective + sign * regret * Math.abs(best.objective);
  const proven = againstBound(study, objective)?.share ?? null;
  return [Math.max(0, (sign * (objective - known)) / Math.abs(known)), ...(proven === null ? [] : [proven])];
}

function chart(
  study: ShownStudy,
  search: Search,
  kind: "size" | "effort",
  all: readonly Point[],
  leaders: readonly Point[],
  wide = false,
): Promise<Markup> {
  const terms = termsOf(study);
  const inPercent = ({ regret }: Point): number[] => measures(study, search, regret).map((share) => 100 * share);
  const final = inPercent(leaders.reduce((a, b) => (b.regret < a.regret ? b : a)));
  const usual = ceiling(all.map((point) => inPercent(point)[0]));
  const top = 1.08 * (usual + final[final.length - 1] - final[0]) || 1;
  const dots = all.map((point) => ({ x: point.x, y: inPercent(point)[0] }));
  const above = dots.filter(({ y }) => y > top);
  const lines = leaders.flatMap((point) => inPercent(point).map((y, m) => ({ x: point.x, y, measure: MEASURES[m] })));
  const xs = [...new Set(all.map(({ x }) => x))];
  const color = {
    field: "measure",
    title: null,
    scale: { domain: MEASURES.slice(0, final.length), range: ["#0072b2", "#d55e00"] },
  };
  // Dashes let both lines show where the bound is tight.
  const strokeDash = {
    ...color,
    scale: {
      domain: color.scale.domain,
      range: [
        [1, 0],
        [5, 4],
      ],
    },
  };
  const caption = [
    `Each grey dot is a ${terms.set} that was tried, measured against the best known decision.`,
    kind === "size"
      ? `A line joins the best ${terms.set} of each size.`
      : `A line follows the best ${terms.set} so far.`,
    above.length > 0 &&
      `Triangles mark ${count(above.length, terms.set)} off the scale, at up to ${percent(Math.max(...above.map(({ y }) => y)) / 100)}.`,
  ];
  const visible = lines.filter(({ y }) => y <= top);
  const spec = (width: number): TopLevelSpec => ({
    ...FRAME,
    width,
    height: 230,
    encoding: {
      x: {
        ...axis("x", kind === "size" ? sizeTitle(study) : `Effort (decisions tested on ${terms.all})`),
        scale: { padding: 12, nice: false },
        axis: { grid: false, tickMinStep: 1, ...(kind === "size" && { values: xs.sort((a, b) => a - b) }) },
      },
      y: { ...axis("y", "Regret (%)"), scale: { domain: [0, top], nice: false } },
    },
    layer: [
      {
        name: "sets",
        data: { values: dots.filter(({ y }) => y <= top) },
        mark: { type: "circle", color: MUTED, opacity: 0.55 },
      },
      { data: { values: above.map(({ x }) => ({ x, y: top })) }, mark: OFF_SCALE },
      {
        data: { values: visible },
        mark: { type: "line", interpolate: kind === "size" ? "linear" : "step-after", point: kind === "size" },
        encoding: { color, strokeDash },
      },
    ],
  });
  const [name, text] = [`search-${kind}`, caption.filter(Boolean).join(" ")];
  return wide ? figure(name, text, spec(PAGE_WIDTH), spec(FRAME.width)) : figure(name, text, spec(FRAME.width));
}

async function progressOf(study: ShownStudy, search: Search): Promise<Content> {
  const tried = search.sets.flatMap(({ regret, ...set }) => (regret === null ? [] : [{ ...set, regret }]));
  if (tried.length < 2 || search.best.objective === 0 || study.best.costs.objective === 0) return undefined;
  const least = (points: readonly Point[]): Point[] =>
    groupBy(points, ({ x }) => x)
      .map((same) => ({ x: same[0].x, regret: Math.min(...same.map(({ regret }) => regret)) }))
      .sort((a, b) => a.x - b.x);
  const bySize = tried.map(({ size, regret }) => ({ x: size, regret }));
  const byEffort = tried.map(({ evaluations, regret }) => ({ x: evaluations, regret }));
  let best = Infinity;
  const soFar = least(byEffort).map(({ x, regret }) => ({ x, regret: (best = Math.min(best, regret)) }));
  const sizes = least(bySize);
  const failed = search.sets.length - tried.length;
  const terms = termsOf(study);
  const notes = [
    sizes.length === 1
      ? `It tried ${count(search.sets.length, terms.set)} of ${count(sizes[0].x, terms.member)}${study.entries.length > 1 ? "" : ", so it says nothing of other sizes"}.`
      : `It tried ${count(search.sets.length, terms.set)}. A size that was tried less often may look worse than it is.`,
    `If the regret was still falling at the end, more effort may find a better ${terms.set}.`,
    failed > 0 && `The figures leave out ${failed} that gave no feasible decision.`,
    isBest(study, featured(study)) &&
      "No decision that was found beats the chosen one, so a regret of 0 against the best known proves nothing.",
    search.problems > 1
      ? `Each regret is the worst over ${search.problems} problems, which have no common bound.`
      : study.bound === undefined && NO_BOUND,
  ];
  return [
    html`<p>${notes.filter(Boolean).join(" ")}</p>`,
    sizes.length > 1
      ? figures(
          await chart(study, search, "size", bySize, sizes),
          await chart(study, search, "effort", byEffort, soFar),
        )
      : await chart(study, search, "effort", byEffort, soFar, true),
  ];
}

/** The search that gave the answer, or else the first. The others are in the comparison of methods. */
export async function progress(study: ShownStudy): Promise<Content> {
  const all = [...study.searches];
  const shown = all.find(([task]) => task === study.chosen?.run.task) ?? all.at(0);
  if (!shown) return undefined;
  const [task, search] = shown;
  const other = task !== study.chosen?.run.task;
  const content = await progressOf(study, search);
  return (
    content &&
    section(
      "How the search went",
      other &&
        html`<p>
          This is the search of “${nameOf(task)}”, whose ${termsOf(study).set} was not chosen.
          ${sentences(holdOutInWords(task, study))}
        </p>`,
      content,
    )
  );
}
