// Where the chosen periods fall in the history. Vega cannot draw this: it stretches to the page, and its text does not.
import { groupBy } from "../../math/groups.ts";
import type { Outcomes } from "../../model/outcomes.ts";
import { FAINT, INK, PAPER, scenarioColours } from "./draw.ts";
import { html, type Content } from "./markup.ts";
import type { ShownStudy } from "./shown.ts";
import { DAY } from "./time.ts";

const MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];
/** With more years than this, each is one strip and not seven rows of weekdays. */
const MOST_GRIDS = 8;
const MOST_BANDS = 100;
const HEADER = 18;

/** A band is a year or a decade. Across it, places are in percent, and down it in pixels. */
interface Cell {
  readonly band: number;
  readonly x: number;
  readonly width: number;
  readonly y: number;
}

interface Layout {
  readonly heads: readonly string[];
  /** The share of the width, in percent, over which the heads are spread. */
  readonly span: number;
  readonly cellHeight: number;
  readonly bandHeight: number;
  readonly cell: (time: number) => Cell;
}

const yearOf = (time: number): number => new Date(time).getUTCFullYear();
const dayOfYear = (time: number): number => Math.floor((time - Date.UTC(yearOf(time), 0)) / DAY);
const weekday = (time: number): number => (new Date(time).getUTCDay() + 6) % 7;

function layoutOf(length: number, years: number): Layout {
  if (length >= 365) {
    const heads = Array.from({ length: 10 }, (_, n) => `+${n}`);
    const cell = (time: number): Cell => ({
      band: yearOf(time) - (yearOf(time) % 10),
      x: 10 * (yearOf(time) % 10),
      width: 9.7,
      y: 0,
    });
    return { heads, span: 100, cellHeight: 22, bandHeight: 25, cell };
  }
  if (length > 1 || years > MOST_GRIDS) {
    const cell = (time: number): Cell => {
      const days = Math.min(length > 1 ? 0.88 * length : 1, 366 - dayOfYear(time));
      return { band: yearOf(time), x: dayOfYear(time) / 3.66, width: days / 3.66, y: 0 };
    };
    return { heads: MONTHS, span: 100, cellHeight: 16, bandHeight: 20, cell };
  }
  const row = years > 2 ? 9 : 14;
  const cell = (time: number): Cell => {
    const week = Math.floor((dayOfYear(time) + weekday(Date.UTC(yearOf(time), 0))) / 7);
    return { band: yearOf(time), x: week / 0.54, width: 0.9 / 0.54, y: row * weekday(time) };
  };
  // A year can touch 54 weeks, but fills only about 52.6 of them.
  return { heads: MONTHS, span: 52.6 / 0.54, cellHeight: row - 1.2, bandHeight: 7 * row + 10, cell };
}

/** `rows` has each scenario's row in the data, or -1. */
export function calendar({ time, scenarioOf }: ShownStudy, set: Outcomes, rows: Int32Array): Content {
  const { starts, length = 1, noun } = time;
  if (!starts || rows.every((row) => row < 0)) return undefined;
  const { heads, span, cellHeight, bandHeight, cell } = layoutOf(length, new Set(starts.map(yearOf)).size);
  const cells = starts.map(cell);
  const bands = [...new Set(cells.map(({ band }) => band))].sort((a, b) => a - b);
  if (bands.length > MOST_BANDS) return undefined;
  const top = ({ band, y }: Cell): number => HEADER + bands.indexOf(band) * bandHeight + y;
  const height = HEADER + bands.length * bandHeight;
  const colours = scenarioColours(set);
  // Periods shorter than a day share a cell, which then has no one colour.
  const members = length >= 1 ? scenarioOf : undefined;
  const fillOf = (row: number): string => (members && colours[members[row]]) ?? FAINT;
  const box = (each: Cell): string =>
    `M${each.x.toFixed(2)} ${top(each)}h${each.width.toFixed(2)}v${cellHeight}h-${each.width.toFixed(2)}z`;
  const shades = groupBy([...cells.keys()], fillOf).map((same) => {
    const fill = fillOf(same[0]);
    const path = [...new Set(same.map((row) => box(cells[row])))].join("");
    return html`<path fill="${fill}" opacity="${fill === FAINT ? 1 : 0.4}" d="${path}" />`;
  });
  const marks = [...rows].map((row, s) => {
    if (row < 0) return undefined;
    const [x, y] = [(cells[row].x + cells[row].width / 2).toFixed(2), top(cells[row]) + cellHeight / 2];
    return html`<circle cx="${x}%" cy="${y}" r="8" fill="${PAPER}" />
      <circle class="chosen" cx="${x}%" cy="${y}" r="6" fill="${colours[s]}" stroke="${INK}" stroke-width="1.5">
        <title>${set.ids[s]}</title>
      </circle>`;
  });
  const caption = `The dots are the chosen ${noun}s.${members ? ` Every other ${noun} has the colour of the one that stands for it.` : ""}${bandHeight > 2 * cellHeight ? " Each column is a week, from Monday down to Sunday." : ""}`;
  return html`<figure class="calendar" data-name="calendar">
    <svg role="img" aria-label="${caption}" height="${height}" fill="${INK}">
      ${heads.map((head, n) => html`<text x="${((span * (n + 0.5)) / heads.length).toFixed(2)}%" y="11" text-anchor="middle">${head}</text>`)}
      ${bands.map((band, n) => html`<text x="-9" y="${HEADER + n * bandHeight + 12}" text-anchor="end">${band}</text>`)}
      <svg viewBox="0 0 100 ${height}" preserveAspectRatio="none">${shades}</svg>
      ${marks}
    </svg>
    <figcaption>${caption}</figcaption>
  </figure>`;
}
