// The chosen periods as profiles, over the band of the whole history.
import type { TopLevelSpec } from "vega-lite";
import { outcomeRow, type Outcomes } from "../../model/outcomes.ts";
import { axis, category, figure, INK, likeliest, MOST_COLOURED, MUTED, PAGE_WIDTH, scenarioColours } from "./draw.ts";
import type { Content } from "./markup.ts";
import type { ShownStudy } from "./shown.ts";
import { inDays, type Time } from "./time.ts";
import { label, percent, whole } from "./words.ts";

const MOST_SERIES = 12;
const MOST_STEPS = 168;

/** The axis of time, and the length of one step on it. */
function clockOf({ length, noun }: Time, steps: number): { title: string; step: number; ticks?: number[] } {
  if (length === undefined) return { title: "Step of the period", step: 1 };
  const span = length <= 2 ? 24 * length : length;
  const ticks = { day: [0, 6, 12, 18], week: [0, 1, 2, 3, 4, 5, 6] }[noun];
  return { title: `${length <= 2 ? "Hours" : "Days"} into the ${noun}`, step: span / steps, ticks };
}

export async function profiles({ data, time }: ShownStudy, set: Outcomes): Promise<Content> {
  const { periods } = data;
  if (!periods || set.variables.length !== data.variables.length) return undefined;
  if (set.variables.some((name, v) => name !== data.variables[v])) return undefined;
  const steps = data.variables.length / periods.columns.length;
  const clock = clockOf(time, steps);
  // A long period is averaged over whole days where it can be, so that the daily cycle leaves no false pattern.
  const perDay = steps / (time.length ?? steps);
  const grain = steps > MOST_STEPS && (time.length ?? 0) > 14 && Number.isInteger(perDay) ? perDay : 1;
  const merged = grain * Math.ceil(steps / grain / MOST_STEPS);
  const firsts = Array.from({ length: Math.ceil(steps / merged) }, (_, n) => n * merged);
  const valueOf = (outcomes: Outcomes, row: number, series: number, first: number): number => {
    const part = outcomeRow(outcomes, row).subarray(
      series * steps + first,
      series * steps + Math.min(steps, first + merged),
    );
    return part.reduce((sum, value) => sum + value, 0) / part.length;
  };

  const shown = likeliest(set).slice(0, MOST_COLOURED);
  const colours = scenarioColours(set);
  const names = shown.map((s) => {
    const weight = time.days === undefined ? percent(set.probabilities[s]) : inDays(set.probabilities[s] * time.days);
    return category(`${label(set.ids[s], 16)}: ${weight}`);
  });
  const series = periods.columns.slice(0, MOST_SERIES).map((name, c) => ({
    name,
    band: firsts.map((first) => {
      const sorted = Float64Array.from(data.ids, (_, row) => valueOf(data, row, c, first)).sort();
      const [low, lower, upper, high] = [0, 0.1, 0.9, 1].map(
        (share) => sorted[Math.round(share * (sorted.length - 1))],
      );
      return { at: first * clock.step, low, lower, upper, high };
    }),
    lines: shown
      .flatMap((s, n) =>
        firsts.map((first) => ({
          at: first * clock.step,
          value: valueOf(set, s, c, first),
          scenario: names[n],
          n,
          weight: set.probabilities[s],
        })),
      )
      .reverse(),
  }));
  const chosen = `${shown.length < set.ids.length ? `${shown.length} heaviest of the ` : ""}${set.ids.length} chosen ${time.noun}s`;
  const spec = (columns: number, width: number, height: number, wide: boolean): TopLevelSpec => ({
    columns,
    spacing: 18,
    concat: series.map(({ name, band, lines }) => {
      const x = { ...axis("at", clock.title), scale: { nice: false }, axis: { grid: false, values: clock.ticks } };
      const area = (from: string, to: string) => ({
        data: { values: band },
        mark: { type: "area", color: MUTED, opacity: 0.17 } as const,
        encoding: {
          x,
          y: {
            ...axis(from, ""),
            title: null,
            scale: { nice: false, padding: 7 },
            axis: { tickCount: 4, grid: false, minExtent: 34 },
          },
          y2: { field: to },
        },
      });
      return {
        title: {
          text: category(label(name, Math.floor(width / 10))),
          anchor: "start",
          frame: "group",
          fontSize: 13,
          color: INK,
        },
        width,
        height,
        layer: [
          area("low", "high"),
          area("lower", "upper"),
          {
            data: { values: lines },
            mark: { type: "line", strokeJoin: "round" },
            encoding: {
              x,
              y: { field: "value", type: "quantitative" },
              detail: { field: "n" },
              strokeWidth: {
                field: "weight",
                type: "quantitative",
                scale: { zero: true, range: [1, 3] },
                legend: null,
              },
              color: {
                field: "scenario",
                scale: { domain: names, range: shown.map((s) => colours[s]) },
                legend: {
                  title: wide
                    ? `The ${chosen}, and what each stands for. Grey is the range of all ${whole(data.ids.length)}.`
                    : `Each ${time.noun} and what it stands for`,
                  direction: "horizontal",
                  columns: wide ? (shown.length === 5 || shown.length === 6 ? 3 : 4) : 2,
                  symbolStrokeWidth: 3,
                  titleFontWeight: 600,
                  titlePadding: 8,
                  columnPadding: 16,
                  rowPadding: 4,
                },
              },
            },
          },
        ],
      };
    }),
  });
  const columns = series.length === 4 ? 2 : Math.min(3, series.length);
  const caption = [
    `The ${chosen}, with thicker lines for greater weights.`,
    `The pale band spans all the ${time.noun}s in the data, and the darker one the middle 80%.`,
    merged > 1 && `Each point is the mean of ${merged} steps.`,
    series.length < periods.columns.length &&
      `These are the first ${series.length} of ${periods.columns.length} series.`,
  ];
  return figure(
    "profiles",
    caption.filter(Boolean).join(" "),
    spec(columns, PAGE_WIDTH / columns - 62, series.length > 3 ? 135 : 200, true),
    spec(1, 310, 105, false),
  );
}
