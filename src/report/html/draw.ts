// Vega-Lite to inline SVG. A figure is as wide as a phone, and a wide page sets two side by side.
import { parse, textMetrics, View } from "vega";
import { compile, type Config, type TopLevelSpec } from "vega-lite";
import { distinct } from "./lineage.ts";
import { download, html, type Markup } from "./markup.ts";
import type { Study } from "./study.ts";
import { label } from "./words.ts";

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
    (sum, sign) => sum + (/[\d a-z.,()-]/.test(sign) ? 0.56 : sign < "\u2e80" ? 0.85 : 1),
    0,
  );

/** Figures are drawn for paper. The page's style sheet swaps these colours in dark mode. */
export const INK = "#22272e";
export const MUTED = "#7d8590";
export const FAINT = "#e3e6ea";
export const PAPER = "#ffffff";

export const FRAME = { width: 400, height: 290, autosize: { type: "fit-x", contains: "padding" } } as const;

const text = { labelColor: INK, titleColor: INK, labelFontSize: 12, titleFontSize: 12, titleFontWeight: 400 } as const;
const config: Config = {
  font: "Helvetica, Arial, sans-serif",
  background: PAPER,
  aria: false,
  view: { stroke: null },
  axis: { ...text, gridColor: FAINT, domainColor: MUTED, tickColor: MUTED, titlePadding: 8, labelLimit: 0 },
  axisQuantitative: { tickCount: 5, labelFlush: false, labelSeparation: 6 },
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

export const methodLabel = (name: string): string => category(label(name, 200));

interface Channel {
  field: "method";
  type: "nominal";
  title: null;
  scale: { domain: string[]; range: string[] };
}

/** The colour and shape of each method, which are the same in every figure. `shown` limits the legend. */
export function byMethod({ entries }: Study, shown?: readonly string[]): { color: Channel; shape: Channel } {
  const families = ["sampling", "reduction", "other"];
  const methods = distinct(
    entries.map(({ method }) => method),
    ({ name }) => name,
  )
    .sort((a, b) => families.indexOf(a.family) - families.indexOf(b.family))
    .map(({ name }, place) => ({ name, place }))
    .filter(({ name }) => shown?.includes(name) ?? true);
  const channel = (range: readonly string[]): Channel => ({
    field: "method",
    type: "nominal",
    title: null,
    scale: {
      domain: methods.map(({ name }) => methodLabel(name)),
      range: methods.map(({ place }) => range[place % range.length]),
    },
  });
  return { color: channel(COLOURS), shape: channel(SHAPES) };
}

export function axis(field: string, title: string): { field: string; type: "quantitative"; title: string } {
  return { field, type: "quantitative", title: label(title, 200) };
}

/** A hundredth of a pixel is finer than print, and the other digits would be most of the file. */
function shorten(svg: string): string {
  return svg.replace(/<(?:path|g|line) [^>]*>/g, (tag) => tag.replace(/(\.\d\d)\d+/g, "$1"));
}

export async function figure(name: string, caption: string, spec: TopLevelSpec): Promise<Markup> {
  const view = new View(parse(compile(spec, { config }).spec), { renderer: "none" });
  // No figure clips or shades, so none has the numbered definitions that would depend on what was drawn before it.
  const svg = shorten(await view.toSVG()).replaceAll(JOINER, "");
  view.finalize();
  return html`<figure data-name="${name}">
    <div role="img" aria-label="${caption}">${{ markup: svg }}</div>
    <figcaption>${caption} ${download("SVG", `${name}.svg`, "image/svg+xml", svg)}</figcaption>
  </figure>`;
}
