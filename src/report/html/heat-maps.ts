// A scenario set's values as a picture.
import type { TopLevelSpec } from "vega-lite";
import { outcomeRow, type Outcomes } from "../../model/outcomes.ts";
import { weatherSlots } from "../../problems/air-traffic/weather.ts";
import { UserError } from "../../task/errors.ts";
import { axis, category, FAINT, figure, FRAME, INK, likeliest } from "./draw.ts";
import type { Markup } from "./markup.ts";
import { label, percent } from "./words.ts";

const MOST_SCENARIOS = 12;
const MOST_VARIABLES = 36;
/** Spells of weather in one figure. Each takes about 200 bytes of the page. */
const MOST_SPELLS = 4000;

const heaviest = (set: Outcomes): number[] => likeliest(set).slice(0, MOST_SCENARIOS);

const heading = (set: Outcomes, row: number): string =>
  `${label(set.ids[row], 14)} (${percent(set.probabilities[row])})`;
const part = (shown: number, { ids }: Outcomes): string =>
  shown < ids.length ? ` These are the ${shown} likeliest of ${ids.length}.` : "";

export function weatherMap(name: string, title: string, set: Outcomes): Promise<Markup> {
  const slots = weatherSlots(set.variables, (variable, reason) => new UserError({ reason: `"${variable}" ${reason}` }));
  const airports = [...new Set(slots.map(({ airport }) => airport))];
  const ordered = slots
    .map(({ airport, period }, column) => ({ place: airports.indexOf(airport), period, column }))
    .sort((a, b) => a.place - b.place || a.period - b.period);
  const spells: { scenario: string; place: number; from: number; to: number; weather: string }[] = [];
  const scenarios: string[] = [];
  for (const row of heaviest(set)) {
    if (spells.length > MOST_SPELLS) break;
    const [scenario, values] = [`${scenarios.length + 1}. ${heading(set, row)}`, outcomeRow(set, row)];
    scenarios.push(scenario);
    for (const { place, period, column } of ordered) {
      const [last, weather] = [spells.at(-1), values[column] === 1 ? "good weather" : "bad weather"];
      if (last?.scenario === scenario && last.place === place && last.to === period && last.weather === weather)
        last.to++;
      else spells.push({ scenario, place, from: period, to: period + 1, weather });
    }
  }
  const names = distinctLabels(airports, 8);
  const spec = (columns: number, width: number): TopLevelSpec => ({
    data: {
      values: spells.map((spell) => ({
        ...spell,
        from: spell.from / 4,
        to: spell.to / 4,
        airport: names[spell.place],
      })),
    },
    facet: { field: "scenario", title: null, sort: scenarios, header: { labelPadding: 3, labelFontSize: 11 } },
    columns,
    spacing: 12,
    spec: {
      width,
      height: { step: airports.length > 10 ? 10 : 14 },
      mark: "rect",
      encoding: {
        x: { ...axis("from", "Time (hours)"), scale: { nice: false }, axis: { grid: false, tickCount: 4 } },
        x2: { field: "to" },
        y: {
          field: "airport",
          title: null,
          sort: names,
          scale: { paddingInner: 0.12 },
          axis: { labelFontSize: 10, ticks: false, domain: false },
        },
        color: {
          field: "weather",
          title: null,
          scale: { domain: ["good weather", "bad weather"], range: [FAINT, INK] },
          legend: { direction: "horizontal" },
        },
      },
    },
  });
  const caption = `The weather at each airport in ${title}, with each day’s weight.${part(scenarios.length, set)}`;
  const columns = Math.min(scenarios.length, scenarios.length % 3 === 0 || scenarios.length === 5 ? 3 : 4);
  return figure(name, caption, spec(columns, 830 / columns - 12), spec(2, 165));
}

/** Two names that shorten to the same label would share a row, so those are numbered. */
function distinctLabels(names: readonly string[], most: number): string[] {
  const labels = names.map((name) => label(name, most));
  return labels.map((text, n) =>
    category(labels.indexOf(text) === labels.lastIndexOf(text) ? text : `${n + 1}. ${text}`),
  );
}

export function valueMap(name: string, title: string, set: Outcomes, data: Outcomes): Promise<Markup> {
  const rows = heaviest(set);
  const columns = set.variables.map((variable, column) => {
    const own = rows.map((row) => outcomeRow(set, row)[column]);
    let [low, high] = [Math.min(...own), Math.max(...own)];
    const inData = data.variables.indexOf(variable);
    for (let at = inData; inData >= 0 && at < data.values.length; at += data.variables.length) {
      low = Math.min(low, data.values[at]);
      high = Math.max(high, data.values[at]);
    }
    const levels = own.map((value) => (high > low ? (value - low) / (high - low) : 0));
    return { variable, column, levels, varies: Math.max(...levels) - Math.min(...levels) };
  });
  const shown = columns
    .sort((a, b) => b.varies - a.varies)
    .slice(0, MOST_VARIABLES)
    .sort((a, b) => a.column - b.column);
  const variables = distinctLabels(
    shown.map(({ variable }) => variable),
    18,
  );
  const scenarios = distinctLabels(
    rows.map((row) => heading(set, row)),
    40,
  );
  const values = shown.flatMap(({ levels }, v) =>
    levels.map((level, s) => ({ variable: variables[v], scenario: scenarios[s], level })),
  );
  const some =
    shown.length < columns.length
      ? ` It shows ${shown.length} of the ${columns.length} variables, those that differ most.`
      : "";
  return figure(
    name,
    `The values in ${title}. Stronger colour is higher, within the variable’s range in the data.${part(rows.length, set)}${some}`,
    {
      ...FRAME,
      height: Math.max(90, 13 * shown.length),
      data: { values },
      mark: { type: "rect", color: INK },
      encoding: {
        x: {
          field: "scenario",
          title: "Scenario (probability)",
          sort: scenarios,
          scale: { paddingInner: 0.06 },
          axis: { labelAngle: -90, labelFontSize: 11 },
        },
        y: {
          field: "variable",
          title: "Variable",
          sort: variables,
          scale: { paddingInner: 0.1 },
          axis: { labelFontSize: 11 },
        },
        opacity: {
          ...axis("level", "Place in the variable’s range"),
          scale: { domain: [0, 1], range: [0.08, 1] },
          legend: {
            direction: "horizontal",
            format: "%",
            values: [0, 0.5, 1],
            symbolType: "square",
            symbolOpacity: undefined,
          },
        },
      },
    },
  );
}
