// Vega-Lite to inline SVG. A figure is as wide as a phone, and a wide page sets two side by side.
import { expressionFunction, parse, textMetrics, View } from "vega";
import { compile, type Config, type TopLevelSpec } from "vega-lite";
import { methodsIn } from "../../assess/study/study.ts";
import type { Outcomes } from "../../model/outcomes.ts";
import { download, html, type Markup } from "./markup.ts";
import type { ShownStudy } from "./shown.ts";
import { label, tick, wrapped } from "./words.ts";

declare module "vega" {
  export const textMetrics: { width(item: { fontSize?: number }, text: unknown): number };
}

/**
 * Vega puts the values of a scale into expressions and uses them as keys of plain objects, where it mistakes `if` or
 * `constructor` for its own. So a user's name ends in a word joiner while it is drawn.
 */
const JOINER = "\u2060";
export const category = (name: string): string => name + JOINER;

// Without a canvas, Vega takes every letter to be 0.8 em wide, which leaves wide and uneven margins around a figure.
textMetrics.width = ({ fontSize = 11 }, content) =>
  fontSize *
  Array.from(String(content).replaceAll(JOINER, "")).reduce(
    (sum, sign) =>
      sum + (/[ .,:()ijlt-]/.test(sign) ? 0.4 : /[\da-km-z]/.test(sign) && !"mw".includes(sign) ? 0.64 : 1),
    0,
  );

expressionFunction("tick", tick);
expressionFunction("wrapped", wrapped);

/** Figures are drawn for paper. The page's style sheet swaps these colours in dark mode. */
export const INK = "#22272e";
export const MUTED = "#7d8590";
export const FAINT = "#e3e6ea";
export const PAPER = "#ffffff";

export const FRAME = { width: 400, height: 290, autosize: { type: "fit-x", contains: "padding" } } as const;

/** The mark for a value beyond the end of its axis. */
export const OFF_SCALE = { type: "point", shape: "triangle-up", filled: true, color: MUTED, size: 45 } as const;

const text = { labelColor: INK, titleColor: INK, labelFontSize: 12, titleFontSize: 12, titleFontWeight: 400 } as const;
const config: Config = {
  font: "Helvetica, Arial, sans-serif",
  background: PAPER,
  aria: false,
  // Vega measures a figure before it fits it to its width, when the last label may not yet be there.
  padding: { left: 5, top: 5, bottom: 5, right: 18 },
  view: { stroke: null },
  axis: { ...text, gridColor: FAINT, domainColor: MUTED, tickColor: MUTED, titlePadding: 8, labelLimit: 0 },
  axisQuantitative: {
    tickCount: 5,
    labelFlush: false,
    labelSeparation: 6,
    labelOverlap: "greedy",
    labelExpr: "test(/%/, datum.label) ? datum.label : tick(datum.value)",
  },
  legend: {
    ...text,
    orient: "bottom",
    direction: "vertical",
    labelLimit: 0,
    titleLimit: 0,
    symbolLimit: 0,
    symbolOpacity: 1,
  },
  header: { ...text, labelLimit: 0 },
  scale: { zero: false },
};

// Okabe and Ito's palette. It repeats after six methods, and the shapes, which repeat after seven, tell those apart.
const COLOURS = ["#e69f00", "#0072b2", "#009e73", "#cc79a7", "#d55e00", "#56b4e9"];
const SHAPES = ["circle", "square", "diamond", "triangle-up", "cross", "triangle-down", "triangle-right"];

const SCENARIO_COLOURS = [
  "#0072b2",
  "#e69f00",
  "#009e73",
  "#d55e00",
  "#cc79a7",
  "#56b4e9",
  "#7a4fc9",
  "#8c5a2b",
  "#a3b800",
  "#e0245e",
];
export const MOST_COLOURED = SCENARIO_COLOURS.length;

/** The rows of a set, from the heaviest. */
export const likeliest = ({ ids, probabilities }: Outcomes): number[] =>
  [...ids.keys()].sort((a, b) => probabilities[b] - probabilities[a]);

/** Each scenario's colour, which is the same in every figure. The lightest of a large set are grey. */
export function scenarioColours(set: Outcomes): string[] {
  const colours = set.ids.map(() => MUTED);
  for (const [place, s] of likeliest(set).slice(0, MOST_COLOURED).entries()) colours[s] = SCENARIO_COLOURS[place];
  return colours;
}

export const methodLabel = (name: string): string => category(label(name, 200));

interface Channel {
  field: "method";
  type: "nominal";
  title: null;
  legend: { labelExpr: string };
  scale: { domain: string[]; range: string[] };
}

/** The colour and shape of each method, which are the same in every figure. `shown` limits the legend. */
export function byMethod(study: ShownStudy, shown?: readonly string[]): { color: Channel; shape: Channel } {
  const families = ["sampling", "reduction", "other"];
  const methods = methodsIn(study)
    .sort((a, b) => families.indexOf(a.family) - families.indexOf(b.family))
    .map(({ name }, place) => ({ name, place }))
    .filter(({ name }) => shown?.includes(name) ?? true);
  const channel = (range: readonly string[]): Channel => ({
    field: "method",
    type: "nominal",
    title: null,
    legend: { labelExpr: "wrapped(datum.label, 42)" },
    scale: {
      domain: methods.map(({ name }) => methodLabel(name)),
      range: methods.map(({ place }) => range[place % range.length]),
    },
  });
  return { color: channel(COLOURS), shape: channel(SHAPES) };
}

export function axis(field: string, title: string): { field: string; type: "quantitative"; title: string[] } {
  return { field, type: "quantitative", title: wrapped(label(title, 100), 44) };
}

/** A hundredth of a pixel is finer than print, and the other digits would be most of the file. */
function shorten(svg: string): string {
  return svg.replace(/<(?:path|g|line) [^>]*>/g, (tag) => tag.replace(/(\.\d\d)\d+/g, "$1"));
}

export const PAGE_WIDTH = 900;

async function draw(spec: TopLevelSpec): Promise<string> {
  const view = new View(parse(compile(spec, { config }).spec), { renderer: "none" });
  // No figure clips or shades, so none has the numbered definitions that would depend on what was drawn before it.
  const svg = shorten(await view.toSVG()).replaceAll(JOINER, "");
  view.finalize();
  return svg;
}

/** With `narrow`, the figure is as wide as the page, and a phone shows that drawing in its place. */
export async function figure(
  name: string,
  caption: string,
  spec: TopLevelSpec,
  narrow?: TopLevelSpec,
): Promise<Markup> {
  const svg = await draw(spec);
  return html`<figure data-name="${name}">
    <div role="img" aria-label="${caption}">
      ${
        narrow
          ? html`<div class="wide">${{ markup: svg }}</div>
              <div class="narrow">${{ markup: await draw(narrow) }}</div>`
          : { markup: svg }
      }
    </div>
    <figcaption>${caption} ${download("SVG", `${name}.svg`, "image/svg+xml", svg)}</figcaption>
  </figure>`;
}
