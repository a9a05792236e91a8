import { readFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { parse } from "csv-parse/sync";
import { expect, onTestFinished, test } from "vitest";
import { project } from "../rig.ts";
import { launch, layoutFaults, withoutBrowser } from "./browser.ts";
import { HOSTILE, newsvendor } from "./pipelines.ts";

const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;

/** Reads a figure as a person would: where its points are, against where its axis's labels are. */
function plotted(figure) {
  const y = (element) => element.transform.baseVal[0].matrix.f;
  const [, vertical] = [...figure.querySelectorAll(".role-axis")].filter((axis) =>
    axis.querySelector(".role-axis-label"),
  );
  const ticks = [...vertical.querySelectorAll(".role-axis-label text")].map((text) => ({
    at: y(text) - 4,
    value: Number(text.textContent.replace("−", "-").replaceAll(",", "")),
  }));
  const [first, last] = [ticks[0], ticks.at(-1)];
  const perPixel = (last.value - first.value) / (last.at - first.at);
  const values = [...figure.querySelectorAll(".means_marks path")].map(
    (point) => first.value + (y(point) - first.at) * perPixel,
  );
  return { values, pixel: Math.abs(perPixel) };
}

test.skipIf(withoutBrowser)(
  "in Chromium, the report shows the run's numbers",
  { tags: "slow", timeout: 120_000 },
  async () => {
    const { run, path } = project(newsvendor);
    const { code, stderr, of } = await run("--workers", "1");
    expect(code, stderr).toBe(0);

    const browser = await launch();
    onTestFinished(() => browser.close());
    const page = await browser.newPage({ viewport: { width: 375, height: 700 } });
    const [problems, requests] = [[], []];
    page.on("console", (message) => problems.push(message.text()));
    page.on("pageerror", (error) => problems.push(error.message));
    page.on("request", (request) => requests.push(request.url()));
    const address = pathToFileURL(path("report.html")).href;
    await page.goto(address);

    const objectives = (stage, n, space) =>
      of(stage)
        .filter(({ coords }) => coords.n === n && coords.space === space)
        .map(({ metrics }) => metrics.objective);
    const methods = [
      ["sampling", undefined],
      ["reduction (k-median)", "input"],
      ["k-median (corrected)", "corrected"],
    ];
    const expected = methods.flatMap(([method, space]) =>
      [2, 4].map((size) => ({
        method,
        size,
        outOfSample: mean(objectives(space ? "quality" : "costs", size, space)),
        inSample: mean(objectives(space ? "decision" : "guess", size, space)),
      })),
    );
    // These are profits, so the best is the largest.
    const best = Math.max(...[...of("costs"), ...of("quality")].map(({ metrics }) => metrics.objective));
    const regrets = expected.map(({ outOfSample }) => (100 * (best - outOfSample)) / best);
    expect(Math.max(...regrets)).toBeGreaterThan(1);

    const { values, pixel } = await page.locator("[data-name=regret]").evaluate(plotted);
    expect(values).toHaveLength(6);
    values.forEach((value, n) => expect(Math.abs(value - regrets[n])).toBeLessThan(1.5 * pixel));

    expect(await page.locator("[data-name=stability]").isVisible()).toBe(false);
    expect(await page.evaluate(layoutFaults)).toEqual([]);

    const saved = async (name) => {
      const [download] = await Promise.all([page.waitForEvent("download"), page.click(`[download="${name}"]`)]);
      await download.saveAs(path(name));
      return readFileSync(path(name), "utf8");
    };
    const [quality, stability] = [
      parse(await saved("quality.csv"), { columns: true }),
      parse(await saved("stability.csv"), { columns: true }),
    ];
    expected.forEach(({ method, size, outOfSample, inSample }, n) => {
      expect(quality[n]).toMatchObject({ Method: method, Size: String(size) });
      expect(Number(quality[n]["Expected profit"])).toBeCloseTo(outOfSample, 8);
      expect(Number(quality[n]["Regret against best known (%)"])).toBeCloseTo(regrets[n], 8);
      expect(Number(stability[n].Bias)).toBeCloseTo(inSample - outOfSample, 8);
      const reduction = expected[2 + (n % 2)].outOfSample;
      expect(Number(stability[n]["Gain over reduction (%)"])).toBeCloseTo(
        (100 * (outOfSample - reduction)) / reduction,
        8,
      );
    });
    const [winner] = expected.toSorted((a, b) => b.outOfSample - a.outOfSample || a.size - b.size);
    const [doubt, advice] = await page.locator(".lead").allTextContents();
    expect(doubt).toContain("no bound is proven");
    expect(advice).toBe(`Plan with ${winner.size} scenarios in place of all 40 outcomes.`);
    expect(await page.textContent(".answer")).toContain(`“${winner.method}”`);
    expect(await page.locator("[data-name=positions-chosen] .scenarios_marks path").count()).toBe(winner.size);

    const svg = await saved("regret.svg");
    expect(
      await page.evaluate(
        (text) =>
          new DOMParser().parseFromString(text, "image/svg+xml").querySelectorAll("parsererror, .means_marks path")
            .length,
        svg,
      ),
    ).toBe(6);

    expect(await page.textContent("h1")).toBe(HOSTILE);
    expect(await page.textContent("[data-name=scenarios] td")).toContain(HOSTILE);
    expect(await page.textContent("[data-name=histograms] svg")).toContain("</text><b>EUR");
    expect(await page.locator("img, b, script").count()).toBe(0);

    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(375);
    const ink = () =>
      page
        .locator("svg text")
        .first()
        .evaluate((text) => getComputedStyle(text).fill);
    const light = await ink();
    await page.emulateMedia({ colorScheme: "dark" });
    expect(await ink()).not.toBe(light);
    await page.emulateMedia({ media: "print" });
    expect(await ink()).toBe(light);
    expect(problems).toEqual([]);
    expect(requests).toEqual([address]);
  },
);
