import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { project, root } from "../rig.ts";
import { shops } from "./models.ts";

const files = { "model.lp": shops("model.lp"), "history.csv": shops("history.csv") };
const days = files["history.csv"]
  .trim()
  .split("\n")
  .slice(1)
  .map((line) => line.split(",").slice(1).map(Number));

/** The shops' mean profit, worked out without a solver. */
function profit([north, south, van]) {
  const earned = days.map(([wantNorth, wantSouth, closed]) => {
    const spare = Math.max(0, north - wantNorth) + Math.max(0, south - wantSouth);
    const short = Math.max(0, wantNorth - north) + Math.max(0, wantSouth - south);
    const moved = Math.min(spare, short, closed ? 0 : 40 * van);
    return 5 * (Math.min(north, wantNorth) + Math.min(south, wantSouth)) + 4.5 * moved;
  });
  return earned.reduce((sum, value) => sum + value) / days.length - 2 * (north + south) - 30 * van;
}

test("the guide's pipeline earns what its decision earns by hand", async () => {
  const guide = readFileSync(join(root, "docs/guides/model.md"), "utf8");
  const pipeline = guide.split("```yaml\n")[1].split("```")[0];
  const shop = project({ ...files, "pipeline.yaml": pipeline });
  const { code, of, metrics } = await shop.run("--workers", "1");
  expect(code).toBe(0);
  const { values } = shop.artifact(of("decision")[0], "decision");
  expect(metrics("quality").objective).toBeCloseTo(profit(values), 6);
}, 60_000);

test("a random first-stage row holds in every outcome, and is never ignored", async () => {
  const shop = project({
    ...files,
    "history.csv": "rhs:storage\n100\n50\n",
    "pipeline.yaml": `stages:
  history: { uses: outcomes, with: { path: history.csv } }
  told: { uses: model, needs: [history], with: { path: model.lp, first-stage: [stock_*, hire_van] } }
  untold: { uses: model, with: { path: model.lp, first-stage: [stock_*, hire_van] } }
  good: { uses: solve, needs: [told, history] }
  bad: { uses: solve, needs: [untold, history] }`,
  });
  const { metrics, of, stderr } = await shop.run("--workers", "1");
  expect(metrics("good").objective).toBeCloseTo(3 * 50, 6);
  expect(of("bad")[0].status).toBe("failed");
  expect(stderr).toContain('list the outcomes in its "needs"');
}, 60_000);

const COMPARISON = `
  sets: { uses: cluster, needs: [history, distances], with: { method: k-median, size: $size } }
  plans: { uses: solve, needs: [problem, sets] }
  worth: { uses: evaluate, needs: [problem, history, plans] }
  exact: { uses: solve, needs: [problem, history] }
  oracle: { uses: wait-and-see, needs: [problem, history] }
  verdict:
    uses: validate
    needs: [problem, exact, sets, plans, worth]
    gather: [size]
    with: { vss: true, evpi: true, replications: 3, replication-size: 5 }
  chosen: { uses: select, needs: [plans, worth], gather: [size] }
  enough: { uses: select, needs: [plans, worth], gather: [size], with: { tolerance: 0.05 } }
  refined: { uses: refine, needs: [problem, history, costs], gather: [seed], with: { size: 2, rounds: 2 } }
`;

const NEGATED = "objective bound best best-known in-sample out-of-sample bias relative-bias".split(" ");

test(
  "a maximising model mirrors its negated twin in every metric",
  { tags: "slow" },
  async () => {
    const twin = files["model.lp"].replace(/Maximize[^]*(?=Subject To)/, (objective) =>
      objective.replace("Maximize", "Minimize").replaceAll(/[+-]/g, (sign) => (sign === "+" ? "-" : "+")),
    );
    const pipeline = shops("lp.yaml").replace("matrix:", "matrix:\n  size: [1, 2, 4]") + COMPARISON;
    const run = (model) => project({ ...files, "model.lp": model, "pipeline.yaml": pipeline }).run("--workers", "1");
    const [max, min] = await Promise.all([run(files["model.lp"]), run(twin)]);
    expect([max.code, min.code], max.stderr).toEqual([0, 0]);

    for (const [n, { stage, metrics }] of max.tasks.entries()) {
      for (const [name, value] of Object.entries(metrics)) {
        if (name === "sense" || name === "solved") continue;
        const other = min.tasks[n].metrics[name];
        const sign = NEGATED.includes(name) && max.tasks[n].uses !== "cluster" ? -1 : 1;
        if (typeof value === "number") expect.soft(value, `${stage} ${name}`).toBeCloseTo(sign * other, 5);
        else expect.soft(value, `${stage} ${name}`).toBe(other);
      }
    }

    const optimum = max.metrics("exact").objective;
    const earned = max.of("worth").map(({ metrics }) => metrics.objective);
    const verdict = max.metrics("verdict");
    expect(Math.min(...earned)).toBeLessThan(Math.max(...earned));
    expect(max.metrics("chosen").objective).toBe(Math.max(...earned));
    expect(verdict.best).toBe(Math.max(...earned));
    expect(verdict.regret).toBeCloseTo(optimum - earned.reduce((sum, value) => sum + value) / 3, 5);
    expect(verdict.evpi).toBeCloseTo(max.metrics("oracle").objective - optimum, 5);
    for (const name of ["regret", "vss", "evpi", "gap-at-most"]) expect(verdict[name], name).toBeGreaterThan(0);
    expect(verdict.bound).toBeGreaterThan(optimum - 1e-6);
    expect(max.metrics("refined").objective).toBeLessThan(optimum + 1e-6);
  },
  120_000,
);
