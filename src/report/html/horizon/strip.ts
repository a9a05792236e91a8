// A series over the steps, as a strip as wide as the page. Its words are HTML, so that one small drawing serves any
// width, where a Vega figure would take ten times the bytes.
import type { Chronology } from "../../../model/chronology.ts";
import { thin } from "../distribution.ts";
import { FAINT } from "../draw.ts";
import { html, type Markup } from "../markup.ts";
import { label } from "../words.ts";

/** A bin of an hourly year is then a day, so a daily cycle draws no false pattern. */
const MOST_BINS = 365;
const HEIGHT = 100;

export interface Bin {
  /** Its first step, and the one after its last. */
  readonly from: number;
  readonly to: number;
}

/** NaN where the series has no value. */
export interface Band extends Bin {
  readonly low: number;
  readonly high: number;
}

export function binsOf(steps: number): Bin[] {
  const size = Math.max(1, Math.round(steps / MOST_BINS));
  return Array.from({ length: Math.ceil(steps / size) }, (_, b) => ({
    from: b * size,
    to: Math.min(steps, (b + 1) * size),
  }));
}

/** The least and the most in each bin, so that thinning loses no extreme. */
export function envelope(series: Float32Array): Band[] {
  return binsOf(series.length).map((bin) => {
    const values = series.subarray(bin.from, bin.to).filter(Number.isFinite);
    return values.length > 0
      ? { ...bin, low: Math.min(...values), high: Math.max(...values) }
      : { ...bin, low: NaN, high: NaN };
  });
}

export interface Axis {
  readonly steps: number;
  readonly ticks: readonly { readonly step: number; readonly text: string }[];
}

/** From the coarsest: each way to name a date, and how many such names fit across a page. */
const CALENDAR: readonly (readonly [Intl.DateTimeFormatOptions, number])[] = [
  [{ year: "numeric" }, 12],
  [{ month: "short" }, 12],
  [{ day: "numeric", month: "short" }, 8],
  [{ hour: "2-digit", minute: "2-digit", hourCycle: "h23" }, 8],
];
const LEAST_TICKS = 3;

export function axisOf({ labels, times }: Chronology): Axis {
  const steps = labels.length;
  const fitted = (all: Axis["ticks"], most: number): Axis => {
    // A label needs room to its right, up to the next one or the edge.
    const ticks: Axis["ticks"][number][] = [];
    const room = (0.85 * steps) / most;
    for (const tick of all)
      if (tick.step - (ticks.at(-1)?.step ?? -Infinity) >= room && steps - tick.step >= room) ticks.push(tick);
    return { steps, ticks };
  };
  for (const [options, most] of times ? CALENDAR : []) {
    const format = new Intl.DateTimeFormat("en", { ...options, timeZone: "UTC" });
    const texts = Array.from(times ?? [], (time) => format.format(time));
    const changes = texts.flatMap((text, step) => (text === texts[step - 1] ? [] : [{ step, text }]));
    if (changes.length >= LEAST_TICKS) return fitted(changes, most);
  }
  return fitted(
    thin([...labels.keys()], 7).map((step) => ({ step, text: label(labels[step], 12) })),
    6,
  );
}

/** Each point is written relative to the last, which halves the bytes. */
function closed(points: readonly (readonly number[])[]): string {
  const moves = points.slice(1).flatMap(([x, y], p) => [x - points[p][0], y - points[p][1]]);
  return `M${points[0].join(" ")}l${moves.join(" ").replaceAll(" -", "-")}Z`;
}

/** One closed shape for each run of bins that have values. */
function outline(bands: readonly Band[], y: (value: number) => number, stepped: boolean): string {
  const runs: Band[][] = [[]];
  for (const band of bands) {
    if (Number.isNaN(band.low)) runs.push([]);
    else runs[runs.length - 1].push(band);
  }
  const edge = (run: readonly Band[], side: "low" | "high"): number[][] =>
    run.flatMap((band, b) => {
      const xs = stepped || run.length === 1 ? [band.from, band.to] : [b === 0 ? band.from : band.to];
      return xs.map((x) => [x, y(band[side])]);
    });
  return runs
    .filter((run) => run.length > 0)
    .map((run) => closed([...edge(run, "high"), ...edge(run, "low").reverse()]))
    .join("");
}

/** Those of the keys in the style sheet. */
const COLOURS = ["#0072b2", "#a9b1bb"];

export interface Strip {
  readonly name: string;
  /** What its height means. */
  readonly note: string;
  readonly range: readonly [number, number];
  /** The first is drawn on top. */
  readonly series: readonly (readonly Band[])[];
  /** Each value holds for the whole of its bin. */
  readonly stepped?: boolean;
}

export function strip(
  { steps, ticks }: Axis,
  { name, note, range: [low, high], series, stepped = false }: Strip,
): Markup {
  const y = (value: number): number => Math.round((HEIGHT * (high - value)) / (high - low));
  const shapes = series.map(
    (bands, d) =>
      html`<path d="${outline(bands, y, stepped)}" fill="${COLOURS[d]}" fill-opacity="0.45" stroke="${COLOURS[d]}" />`,
  );
  return html`<div class="strip">
    <p><strong>${name}</strong> <small>${note}</small></p>
    <svg viewBox="0 0 ${steps} ${HEIGHT}" preserveAspectRatio="none" role="img" aria-label="${name}: ${note}">
      <path d="M0 0H${steps}${ticks.map(({ step }) => `M${step} 0V${HEIGHT}`)}" stroke="${FAINT}" />
      ${shapes.reverse()}
    </svg>
    <div class="ticks" aria-hidden="true">
      ${ticks.map(({ step, text }) => html`<span style="left:${((100 * step) / steps).toFixed(1)}%">${text}</span>`)}
    </div>
  </div>`;
}
