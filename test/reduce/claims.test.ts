// What `reduce` and `solve` say of a result, against brute force on newsvendors.
import { expect, test } from "vitest";
import { project } from "../rig.ts";

const DEMANDS = Array.from({ length: 40 }, (_, n) => 20 + ((n * 37) % 61));
const history = `id,d\n${DEMANDS.map((demand, n) => `s${n},${demand}\n`).join("")}`;
const mean = (values) => values.reduce((a, b) => a + b) / values.length;
const least = (cost) => Math.min(...[0, ...DEMANDS].map(cost));
const stages = (path, more) => `stages:
  history: { uses: outcomes, with: { path: h.csv } }
  problem: { uses: model, needs: [history], with: { path: ${path}, first-stage: [x], random: { d: "rhs:d" } } }
  ${more.join("\n  ")}`;

test.each([1e-12, 1e9])("regrets and optima are the same in a unit of cost of %d", async (unit) => {
  const methods = ["extensive", "l-shaped", "groups"];
  const run = await project({
    "h.csv": history,
    "m.lp": `Minimize\n obj: ${unit} x + ${5 * unit} u\nSubject To\n d: x + u >= 1\nEnd\n`,
    "pipeline.yaml": stages("m.lp", [
      "reduced: { uses: reduce, needs: [problem], with: { size: 1, keep: [s1], effort: 2 } }",
      ...methods.map((method) => `${method}: { uses: solve, needs: [problem], with: { method: ${method} } }`),
    ]),
  }).run();
  expect(run.code, run.stderr).toBe(0);
  const cost = (x) => mean(DEMANDS.map((d) => x + 5 * Math.max(0, d - x)));
  expect(run.metrics("reduced").regret).toBeCloseTo(cost(DEMANDS[1]) / least(cost) - 1, 5);
  expect(run.metrics("reduced")["regret-bound"]).toBeCloseTo(cost(DEMANDS[1]) / least(cost) - 1, 4);
  for (const method of methods) expect(run.metrics(method).objective / unit, method).toBeCloseTo(least(cost), 4);
});

test("the bound on the regret covers every gathered problem, in either order", async () => {
  const rig = project({
    "h.csv": history,
    "a.lp": "Minimize\n obj: x + 3 u + 0 z\nSubject To\n d: x + u >= 1\nEnd\n",
    "b.lp": "Minimize\n obj: x + 0 u + 150 z\nSubject To\n d: x + u >= 1\n k: u - 1000 z <= 0\nBinaries\n z\nEnd\n",
    "pipeline.yaml": `matrix: { m: [a.lp, b.lp] }\n${stages("$m", [
      "reduced: { uses: reduce, needs: [problem], gather: [m], with: { size: 3, effort: 2 } }",
    ])}`,
  });
  for (const order of ["m=[a.lp, b.lp]", "m=[b.lp, a.lp]"]) {
    const [{ metrics, tables }] = (await rig.run("--set", order)).of("reduced");
    const { rows } = tables[1];
    const [, objective, , , bound] = rows[order.startsWith("m=[a") ? 1 : 0];
    const optimum = least((x) => mean(DEMANDS.map((d) => x + (d > x ? 150 : 0))));
    expect(bound).toBeLessThanOrEqual(optimum + 1e-6);
    expect(metrics["regret-bound"]).toBeGreaterThanOrEqual(objective / optimum - 1 - 1e-9);
    expect(metrics["regret-bound"]).toBe(Math.max(...rows.map((row) => row[5])));
  }
});

test("an outcome that cannot happen never lends its id to an equal one", async () => {
  const run = await project({
    "h.csv": "id,probability,d\nnever,0,10\nreal,0.5,10\nother,0.5,20\n",
    "m.lp": "Minimize\n obj: x + 5 u\nSubject To\n d: x + u >= 1\nEnd\n",
    "pipeline.yaml": stages("m.lp", ["reduced: { uses: reduce, needs: [problem], with: { size: 2 } }"]),
  }).run();
  expect(run.of("reduced")[0].tables[0].rows.map(([id]) => id)).toEqual(["real", "other"]);
});
