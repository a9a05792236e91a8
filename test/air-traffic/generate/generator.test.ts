import fc from "fast-check";
import { expect, test } from "vitest";
import { DEFAULT_CONSTANTS } from "../../../src/problems/air-traffic/constants.ts";
import { generateInstance, settingsMistakes } from "../../../src/problems/air-traffic/generate/instance.ts";
import { overload } from "../../../src/problems/air-traffic/raw/envelopes.ts";
import { instanceFiles } from "../../../src/problems/air-traffic/raw/write.ts";
import { readInstance, readWeather } from "../../../src/problems/air-traffic/read.ts";
import { eachOf } from "../../quick-and-slow.ts";

const generate = (settings) => generateInstance({ days: 1, seed: 1, ...settings }, DEFAULT_CONSTANTS);

eachOf({ quick: [[6, 13453, 8512]], slow: [[30, 26368, 18788]] })(
  "%i airports have the thesis's counts, and congestion like a real day's",
  (airports, flights, connections) => {
    const { problem } = generate({ airports, flights, connections });
    expect(new Set(problem.capacity.airport).size).toBe(airports);
    expect([problem.flights.names.length, problem.connections.from.length]).toEqual([flights, connections]);
    expect(new Set(problem.flights.maxDepartureDelay)).toEqual(new Set(Array(22).keys()));
    const [vmc, imc] = (["vmc", "imc"] as const).map((sky) => overload(problem, problem.capacity, sky) / flights);
    expect([vmc > 0.015, vmc < 0.08, imc > 0.1, imc < 0.3]).toEqual([true, true, true, true]);
  },
);

test("any possible counts are met, by an instance that reads back from its files", { tags: "slow" }, () => {
  const recipes = fc
    .record({ airports: fc.integer({ min: 1, max: 8 }), flights: fc.nat(60), connections: fc.nat(50), seed: fc.nat() })
    .map((settings) => ({ ...settings, days: 3 }))
    .filter((settings) => settingsMistakes(settings).length === 0);
  const property = fc.property(recipes, (settings) => {
    const { problem, weather } = generate(settings);
    const { flights, connections } = problem;
    expect([flights.names.length, connections.from.length]).toEqual([settings.flights, settings.connections]);
    expect(connections.from.map((f) => flights.destination[f])).toEqual(connections.to.map((f) => flights.origin[f]));

    const written = instanceFiles(problem, weather);
    const file = (name) => ({ name, bytes: Buffer.from(written[`${name}.csv`]) });
    const files = { flights: file("flights"), connections: file("connections"), capacity: file("capacity") };
    expect(problem).toMatchObject(readInstance(files, DEFAULT_CONSTANTS));
    expect(readWeather(file("weather")).outcomes).toEqual(weather);
  });
  fc.assert(property, { seed: 1, numRuns: 40 });
});

test("impossible counts say why", () => {
  const reason = (settings) => settingsMistakes({ days: 1, seed: 1, ...settings })[0].reason;
  expect(reason({ airports: 3, flights: 80, connections: 71 })).toContain("80 flights allow at most 70 connections");
  expect(reason({ airports: 3, flights: 2 })).toContain("at least 3 flights");
});

test("the seed decides the instance", () => {
  const withSeed = (seed) => generate({ airports: 2, flights: 40, days: 20, seed });
  expect(withSeed(1)).toEqual(withSeed(1));
  expect(withSeed(1).problem).not.toEqual(withSeed(2).problem);
});

test("bad weather is rare, lasts, spreads to neighbours and prefers winter", () => {
  const { values } = generate({ airports: 3, flights: 30, days: 1826 }).weather;
  const imc = [...values.keys()].filter((k) => values[k] === 0);
  const share = (cells, holds) => cells.filter(holds).length / cells.length;
  const usual = imc.length / values.length;
  const early = imc.filter((k) => k % 216 < 68);
  expect(Math.abs(usual - 0.07)).toBeLessThan(0.025);
  expect(share(early, (k) => values[k + 4] === 0)).toBeGreaterThan(0.6);
  expect(share(early, (k) => values[k + 72] === 0)).toBeGreaterThan(3 * usual);
  expect(share(imc, (k) => (k / 216 + 76) % 365.25 < 182)).toBeGreaterThan(0.6);
});
