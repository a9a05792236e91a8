import { pathToFileURL } from "node:url";
import { expect, onTestFinished, test } from "vitest";
import { project } from "../rig.ts";
import { launch, layoutFaults, withoutBrowser } from "./browser.ts";
import { comparing, HOSTILE, plant } from "./pipelines.ts";

const slow = { tags: "slow", timeout: 120_000 } as const;
/** A phone, a desktop, and the printed width of A4. */
const VIEWS = [
  [360, "screen"],
  [1100, "screen"],
  [700, "print"],
] as const;

async function opened(files, pipeline) {
  const { run, path } = project({ ...files, "pipeline.yaml": pipeline });
  const { code, stderr } = await run("--workers", "1");
  expect(code, stderr).toBe(0);
  const browser = await launch();
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  await page.goto(pathToFileURL(path("report.html")).href);
  for (const [width, media] of VIEWS) {
    await page.setViewportSize({ width, height: 800 });
    await page.emulateMedia({ media });
    expect(await page.evaluate(layoutFaults), `${media} at ${width}`).toEqual([]);
  }
  return page;
}

test.skipIf(withoutBrowser).each([1e-3, 1e12])(
  "a comparison of costs near %d has legible labels",
  slow,
  async (scale) => {
    const { files, stages } = plant({ scale });
    const page = await opened(files, comparing(stages, "unit: euros a year at the prices of the first of January"));
    expect(await page.locator("figure svg text").count()).toBeGreaterThan(100);

    // The check can fail.
    await page.addStyleTag({ content: "svg text { font-size: 60px }" });
    expect((await page.evaluate(layoutFaults)).join()).toMatch(/is clipped.*overlaps|overlaps.*is clipped/);
  },
);

test.skipIf(withoutBrowser)("a search over weeks and a frontier are legible, and names stay text", slow, async () => {
  const { files, stages } = plant({ days: 140, scale: 1e6, name: HOSTILE, period: "week" });
  const page = await opened(
    files,
    `matrix: { weight: [0, 0.01, 0.9] }
stages:
${stages}
  risky: { uses: risk, needs: [problem], with: { level: 0.7, weight: $weight } }
  reduced: { uses: reduce, needs: [risky, history], with: { within: 0.01%, size: 4, effort: 5 } }
  report: { uses: report, needs: [reduced], gather: [weight], with: { path: report.html } }`,
  );
  expect(await page.locator("figure").first().getAttribute("data-name")).toBe("frontier");
  expect(await page.locator("details [data-name=calendar]").count()).toBe(3);
  expect(await page.locator("[data-name=profiles] svg").first().textContent()).toContain(HOSTILE.slice(0, 20));
  expect(await page.locator("img, script").count()).toBe(0);
});
