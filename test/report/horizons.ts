// A made-up year with two decisions and their operation.
import { planDetails } from "../../src/report/html/horizon/part.ts";
import { html } from "../../src/report/html/markup.ts";

/** Each site has three capacities, a flow that costs, and a level. */
export function madeUpYear({ sites = ["north", "south"], steps = 8760, captions } = {}) {
  const times = Float64Array.from({ length: steps }, (_, t) => Date.UTC(2030, 0, 1, t));
  const names = ["wind_size", "gas_size", "tank_size"].flatMap((family, f) =>
    sites.map((site, s) => `${family}(${site})#${f * sites.length + s}`),
  );
  const problem = {
    captions,
    linear: {
      model: {
        sense: "minimise",
        columns: { names, cost: Float64Array.from(names, () => 1000) },
        rows: { names: ["c_u_emissions_", "output#9"], lower: [-Infinity, 50], upper: [2e6, Infinity] },
      },
    },
    chronology: {
      times,
      labels: Array.from(times, (time) => new Date(time).toISOString().slice(0, 19).replace("T", " ")),
      columns: sites.flatMap((site) => [
        { name: `burn(*,${site})`, kind: "flow" },
        { name: `level(*,${site})`, kind: "state" },
      ]),
      limits: Int32Array.of(0, 1),
    },
  };
  const plan = (head, size) => ({
    head,
    values: new Map(names.map((name, v) => [name, size * (v + 1)])),
    objective: (1000 * size * names.length * (names.length + 1)) / 2 + 300 * size * sites.length + 7000,
    operation: {
      costs: Float64Array.from(sites.flatMap(() => [300 * size, 0])),
      limits: { use: Float64Array.of(2e6, 80), price: Float64Array.of(-size / 2, 1e-12) },
      levels: sites.map((_, s) =>
        Float32Array.from(times, (_time, t) => size * (s + 1) * (1 + Math.sin(s % 2 ? t / 1400 : t / 3.82))),
      ),
    },
  });
  const segments = Int32Array.from(times.keys()).filter((t) => t < 48 || t % 24 === 0);
  return { problem, plans: [plan("Small model", 100), plan("Best known", 110)], segments, unit: "EUR" };
}

export const detailsOf = (horizon) => html`${planDetails(horizon)}`.markup;
