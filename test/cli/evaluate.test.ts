import { existsSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { writePipeline } from "../../src/library/reduce/prepare.ts";
import { project, root } from "../rig.ts";

// Stock costs 1 and a shortage 4. The best stock is 30, which costs 30 + 4 × 70 / 5 = 86.
const files = {
  "m.lp": "Minimize\n obj: stock + 4 short\nSubject To\n need: stock + short >= 1\nEnd\n",
  "h.csv": "id,rhs:need\na,0\nb,10\nc,20\nd,30\ne,100\n",
  "mine.csv": "variable,value\nstock,10\n",
};
const MODEL = ["m.lp", "h.csv", "--first-stage", "stock"];

test("a decision is graded as it is, beside the best one", async () => {
  const { fewcast, read, path } = project(files);
  const { code, stdout, stderr } = await fewcast("evaluate", ...MODEL, "--decision", "mine.csv");
  expect(code, stderr).toBe(0);
  // 10 + 4 × (10 + 20 + 90) / 5
  expect(stdout).toMatch(
    /^\nDecision +stock = 10\nCost +106 .*\nRegret +23\.3% against the proven optimum \(86\)\nFiles/,
  );
  expect(read("results/decision.csv")).toBe(files["mine.csv"]);
  expect(read("results/best-decision.csv")).toMatch(/stock,30\b/);
  expect(read("results/report.html")).toMatch(/Your decision was tested[^]*106\.0/);
  expect(existsSync(path("results/scenarios.csv"))).toBe(false);

  const again = await fewcast("evaluate", ...MODEL, "--decision", "results/best-decision.csv", "--json");
  const { metrics } = JSON.parse(again.stdout).tasks.find(({ stage }) => stage === "evaluated");
  expect(metrics).toMatchObject({ objective: expect.closeTo(86), regret: 0, "regret-bound": expect.closeTo(0) });
  expect(metrics).not.toHaveProperty("in-sample");
  expect(read("results/decision.csv")).toBe(files["mine.csv"]);
  expect(read("results/evaluated/decision.csv")).toMatch(/stock,30\b/);
});

test("the function grades a set, with a scenario that was never observed", async () => {
  const { path, read } = project({ ...files, "set.csv": "id,weight,rhs:need\na,1,0\nbusy,1,50\n" });
  const { evaluate } = await import(pathToFileURL(join(root, "dist/index.js")).href);
  const request = { model: path("m.lp"), history: path("h.csv"), firstStage: ["stock"], scenarios: path("set.csv") };
  const result = await evaluate({ ...request, out: path("out"), store: path("store"), workers: 1 });
  expect(result).toMatchObject({
    weights: [0.5, 0.5],
    decision: { stock: 50 },
    metrics: { objective: 90, "in-sample": 50, size: 2, best: expect.closeTo(86), regret: expect.closeTo(4 / 86, 5) },
    files: { scenarios: path("out/scenarios.csv") },
  });
  expect(read("out/membership.csv")).toMatch(/a,0.2,a\n[^]*e,0.2,busy\n/);
});

test("an infeasible decision is told where it fails", async () => {
  const { fewcast } = project({ ...files, "m.lp": files["m.lp"].replace("End", "Bounds\n short <= 75\nEnd") });
  const { code, stderr } = await fewcast("evaluate", ...MODEL, "--decision", "mine.csv");
  expect(code).toBe(1);
  expect(stderr).toMatch(/infeasible in .*"e"/);
});

test.each([
  [{ command: "reduce" }, /needs <history>, or else <segments> or <within>\. Give a table .* whole horizon/],
  [{ command: "reduce", size: 3 }, /needs <history>, or else <segments>/],
  [{ command: "reduce", within: 0.01, random: "h.csv" }, /needs <history>\. Give a table/],
  [{ command: "reduce", segments: 5, size: 3 }, /takes no <size>\. Give the number of segments in <segments>/],
  [{ command: "reduce", segments: 5, keep: ["a"] }, /a chronological model takes no <keep>/],
  [{ command: "reduce", within: 0.01, cvar: 0.9 }, /takes no <cvar>/],
  [{ command: "reduce", segments: 5, holdOut: 0.2 }, /takes no <holdOut>/],
  [{ command: "reduce", segments: 5, invent: true }, /takes no <invent>/],
  [{ command: "reduce", segments: 5, history: "h.csv" }, /<segments> is for a model with its data in it/],
  [{ command: "reduce", model: "m.npz" }, /needs <segments> or <within>/],
  [{ command: "evaluate" }, /Name one file to evaluate/],
  [{ command: "evaluate", decision: "mine.csv", scenarios: "h.csv" }, /Name one file to evaluate/],
  [{ command: "evaluate", decision: "mien.csv" }, /no such file.*mine\.csv/],
  [{ command: "evaluate", scenarios: "h.csv" }, /needs <history>, or else <segments> or <decision>/],
])("%j is refused, and nothing is written", (asked, message) => {
  const { path } = project({ ...files, "m.npz": "" });
  const located = (_, value) => (typeof value === "string" && value.includes(".") ? path(value) : value);
  const request = JSON.parse(JSON.stringify({ model: "m.lp", ...asked }), located);
  expect(() => writePipeline({ ...request, out: path("out") }, [], (field) => `<${field}>`)).toThrow(message);
  expect(existsSync(path("out"))).toBe(false);
});

test("the graded file is never overwritten", () => {
  const { path } = project({ ...files, "out/decision.csv": files["mine.csv"] });
  const request = { model: path("m.lp"), history: path("h.csv"), firstStage: ["stock"], out: path("out") };
  expect(() =>
    writePipeline({ ...request, command: "evaluate", decision: path("out/decision.csv") }, [], String),
  ).toThrow("this is an input, and a result would overwrite it");
});
