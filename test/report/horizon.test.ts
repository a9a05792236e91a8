import { expect, onTestFinished, test } from "vitest";
import { axisOf, envelope } from "../../src/report/html/horizon/strip.ts";
import { tidied } from "../../src/report/html/names.ts";
import { STYLE } from "../../src/report/html/style.ts";
import { launch, layoutFaults, withoutBrowser } from "./browser.ts";
import { detailsOf, madeUpYear } from "./horizons.ts";
import { HOSTILE, textOf } from "./pipelines.ts";

const manySites = (count) => Array.from({ length: count }, (_, s) => `a_site_with_a_long_name_${s}`);

test("a plan has its capacities by their captions, its costs by part, its limits and its segments", () => {
  const captions = { "tank_size(north)#4": { name: "North tank", unit: "MWh" } };
  const text = textOf(detailsOf(madeUpYear({ captions })));
  expect(text).toContain("wind_size north 100 110 south 200 220");
  expect(text).toContain("In MWh North tank 500 550");
  expect(text).toContain(
    "Investment 2.100 million 2.310 million Operation 60,000 66,000 Constants and terms with no step 7,000 7,000 Total 2.167 million 2.383 million",
  );
  expect(text).toContain("Operation, by family burn(north) 30,000 33,000 burn(south) 30,000 33,000");
  expect(text).toContain("emissions Small model ≤ 2.000 million 2.000 million 100% −50 emissions Best known");
  expect(text).toContain("output Small model ≥ 50 80 160% 0 ");
  expect(text).toMatch(/level\(south\) 0 to 440 .*level\(north\) 0 to 220 /);
  expect(text).toContain("8,760 steps into 411 segments. Segments have from 1 to 24 steps");
});

test("solver noise is 0, but a small capacity that costs something is not", () => {
  const year = madeUpYear({ steps: 48 });
  for (const { values, operation } of year.plans) {
    values.set("wind_size(north)#0", -3e-9).set("wind_size(south)#1", 0.5).set("tank_size(south)#5", 5e7);
    operation.levels[0].fill(1e-9);
  }
  const text = textOf(detailsOf(year));
  expect(text).toContain("wind_size north 0 0 south 0.5 0.5");
  expect(text).toContain("At 0 throughout: level(north).");
});

test("thinning keeps every extreme and every gap", () => {
  const series = new Float32Array(8760).fill(5).fill(NaN, 0, 48);
  [series[1234], series[8759]] = [9, -2];
  const bands = envelope(series);
  expect(bands).toHaveLength(365);
  expect(bands.filter(({ low, high }) => low !== 5 || high !== 5)).toEqual([
    { from: 0, to: 24, low: NaN, high: NaN },
    { from: 24, to: 48, low: NaN, high: NaN },
    { from: 1224, to: 1248, low: 5, high: 9 },
    { from: 8736, to: 8760, low: -2, high: 5 },
  ]);
  const year = madeUpYear();
  year.plans[0].operation.levels[0] = series;
  expect(detailsOf(year)).not.toContain("NaN");
});

test("the axis has months, days or the steps' own labels", () => {
  const texts = (chronology) => axisOf(chronology).ticks.map(({ text }) => text);
  expect(texts(madeUpYear().problem.chronology)).toHaveLength(12);
  expect(texts(madeUpYear({ steps: 72 }).problem.chronology)).toEqual(["Jan 1", "Jan 2", "Jan 3"]);
  expect(texts({ labels: ["w1", "w2", "w3"] })).toEqual(["w1", "w2", "w3"]);
});

test("names lose their step and what the library added", () => {
  const names = ["p(*,wind)", "p(wind,*)", "level[*]", "stock_*", "p(*_a)", "c_u_cap_", "co2#12", "x(a,*,b)#*"];
  expect(names.map(tidied)).toEqual(["p(wind)", "p(wind)", "level", "stock", "p(a)", "cap", "co2", "x(a,b)"]);
});

test("users' names stay text", () => {
  const captions = { c_u_emissions_: { name: HOSTILE, unit: HOSTILE } };
  const year = madeUpYear({ sites: [HOSTILE, "constructor"], steps: 48, captions });
  year.problem.chronology = { ...year.problem.chronology, times: undefined, labels: Array(48).fill("<img>") };
  expect(detailsOf(year)).not.toContain("<img");
});

test("a year with 90 capacities and 30 levels stays small, and lists them all", () => {
  const page = detailsOf(madeUpYear({ sites: manySites(30) }));
  expect(page.length).toBeLessThan(350_000);
  expect(page.match(/class="strip"/g)).toHaveLength(31);
  expect(textOf(page)).toMatch(/of the 90 that are built.*All 90 capacities.*Investment, by family.*19 others/);
});

test.skipIf(withoutBrowser)("it fits a phone", { tags: "slow", timeout: 120_000 }, async () => {
  const browser = await launch();
  onTestFinished(() => browser.close());
  const page = await browser.newPage({ viewport: { width: 375, height: 700 } });
  await page.setContent(`<style>${STYLE}</style><main>${detailsOf(madeUpYear({ sites: manySites(30) }))}</main>`);
  expect(await page.evaluate(layoutFaults)).toEqual([]);
  const hidden = await page.locator("[data-name=limits] .scroll").evaluate((box) => box.scrollWidth - box.clientWidth);
  expect(hidden).toBe(0);
});
