import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { problemOf, productionPlan, smallYear } from "../chronological/generate.ts";
import { project } from "../rig.ts";
import { csvOf, textOf } from "./pipelines.ts";

const OTHER_TERMS = /\b(outcomes?|scenarios?|distribution|expected|NaN|undefined)\b/i;

async function reported(model, stages, files) {
  const { run, path } = project({
    ...files,
    "year.lp": model,
    "pipeline.yaml": `stages:
  year: { uses: chronological, with: { path: year.lp } }
  ${stages.join("\n  ")}
  report: { uses: report, needs: [result], with: { path: report.html } }`,
  });
  const { code, stderr, of } = await run();
  expect(code, stderr).toBe(0);
  const page = readFileSync(path("report.html"), "utf8");
  const [text] = textOf(page).split("Provenance");
  expect(text).not.toMatch(OTHER_TERMS);
  const [, ...costs] = csvOf(page, "costs");
  // These models have no constant, so the families must make up the whole objective.
  const sum = (column) => costs.reduce((total, row) => total + (row[0] === "Other" ? 0 : Number(row[column])), 0);
  return { text, sum, metrics: of("result")[0].metrics };
}

test("the report on merged steps leads with the whole horizon, and its costs add up", async () => {
  const { text, sum, metrics } = await reported(smallYear(3, { cap: true, steps: 48 }), [
    "result: { uses: reduce, needs: [year], with: { segments: 4 } }",
  ]);
  expect(text).toMatch(/The decision from 4 segments costs [\d.,]+ (million )?over the whole horizon, at most/);
  expect(text).toMatch(/Capacities .*What it costs .*Limits .*Storage levels .*merges 48 steps into 4 segments/);
  expect(sum(2) / metrics.objective).toBeCloseTo(1, 6);
  expect(sum(3) / metrics.best).toBeCloseTo(1, 6);
});

test("a solved production plan has a report with no small model in it", async () => {
  const { text, sum, metrics } = await reported(productionPlan(1), [
    "best: { uses: solve, needs: [year] }",
    "result: { uses: evaluate, needs: [year, best] }",
  ]);
  expect(text).toMatch(/This decision .* over the whole horizon.*warehouse .*Storage levels/);
  expect(text).not.toMatch(/small model|segment/i);
  expect(sum(2) / metrics.objective).toBeCloseTo(1, 6);
});

test("a user's own decision is the one that the report is about, beside the best", async () => {
  const model = smallYear(3, { cap: true, steps: 48 });
  const { model: linear, firstStageColumns } = problemOf(model).linear;
  const rows = linear.columns.names.filter((_, j) => firstStageColumns[j]).map((name) => `"${name}",1\n`);
  const { text, sum, metrics } = await reported(
    model,
    ["result: { uses: grade, needs: [year], with: { decision: mine.csv } }"],
    { "mine.csv": `variable,value\n${rows.join("")}` },
  );
  expect(text).toMatch(/This decision costs .*This decision Best known/);
  expect(sum(2) / metrics.objective).toBeCloseTo(1, 6);
  expect(sum(3) / metrics.best).toBeCloseTo(1, 6);
  expect(metrics.regret).toBeGreaterThan(0.1);
});
