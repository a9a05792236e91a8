import { expect, test } from "vitest";
import { decisionLines, scenarioLines } from "../../src/cli/answer/choice.ts";
import { figure } from "../../src/cli/answer/layout.ts";
import { project } from "../rig.ts";

const slow = { tags: "slow" };

// Stock costs 1 and a shortage 4. Demands of 10, 20 and 60 are equally likely, so a stock of 10 costs 90, one of 20
// costs 73.33 and one of 60, the optimum, costs 60.
function newsvendor(stages, matrix = "") {
  const made = project({
    "m.lp": "Minimize\n cost: stock + 4 short\nSubject To\n meet: stock + short >= 10\nEnd\n",
    "h.csv": "id,demand\na,10\nb,20\nc,60\n",
    "pipeline.yaml": `${matrix}
stages:
  history: { uses: outcomes, with: { path: h.csv } }
  problem: { uses: model, needs: [history], with: { path: m.lp, first-stage: [stock], random: { demand: "rhs:meet" } } }
${stages}`,
  });
  return { ...made, show: (...flags) => made.fewcast("run", "pipeline.yaml", "--workers", "1", ...flags) };
}

const TRIAL = `
  day: { uses: pick, needs: [history], with: { ids: [$id] } }
  plan: { uses: solve, needs: [problem, day] }
  quality: { uses: evaluate, needs: [problem, history, plan] }`;

test("the answer is what select chose, with regret in percent, and is the same when cached", async () => {
  const { show } = newsvendor(
    `${TRIAL}
  optimum: { uses: solve, needs: [problem, history] }
  answer: { uses: select, needs: [plan, quality], gather: [id] }`,
    "matrix: { id: [a, b] }",
  );
  const { code, stdout, stderr } = await show();
  expect(code, stderr).toBe(0);
  expect(stdout).toMatch(/From plan\[id=b\]\n.*\nScenarios +1 of 3: b \(100%\)\nDecision +stock = 20\nCost +73\.3333 /);
  expect(stdout).toMatch(/^\nRegret +At most 22\.2% from the optimum \(bound 60\); no better decision is known\n/);
  expect(stdout).not.toMatch(/history|problem/);
  expect((await show()).stdout).toBe(stdout);
});

test("each problem has its own comparison, and a result stays with the method that found it", async () => {
  const { show, write } = newsvendor(
    `  priced: { uses: model, needs: [history], with: { path: $model, first-stage: [stock], random: { demand: "rhs:meet" } } }
  reduced: { uses: reduce, needs: [priced], with: { size: 1, keep: a } }
  day: { uses: pick, needs: [history], with: { ids: [c] } }
  plan: { uses: solve, needs: [priced, day] }
  quality: { uses: evaluate, needs: [priced, history, plan] }`,
    "matrix: { model: [m.lp, cheap.lp] }",
  );
  // With a shortage at 1.2, a stock of 10 is optimal and costs 34.
  write("cheap.lp", "Minimize\n cost: stock + 1.2 short\nSubject To\n meet: stock + short >= 10\nEnd\n");
  const { stdout } = await show();
  expect(stdout).toMatch(/priced\[model=m.lp\] +day +1 +60 .*\n +priced\[model=cheap.lp\] +reduce +1 +34 /);
  expect(stdout).toMatch(/Problem +priced\[model=m.lp\]\nCompared.*\n +day +best\n +reduce +50%\n/);
  expect(stdout).toMatch(/Problem +priced\[model=cheap.lp\]\nCompared.*\n +reduce +best\n +day +76.5%\n/);
});

test("a failure is named beside what did finish, which is not measured against itself", async () => {
  const { code, stdout } = await newsvendor(TRIAL, "matrix: { id: [a, z] }").show();
  expect(code).toBe(1);
  expect(stdout).toMatch(
    /^\nRegret +Unknown[^]*\nCost +90 .*\nFailed +1 task failed and 2 could not run.*\n +day\[id=z\]/,
  );
});

test("a solve over a set claims no regret, and one over the history has a bound", slow, async () => {
  const { show } = newsvendor(`${TRIAL}\n  optimum: { uses: solve, needs: [problem, history] }`, "params: { id: a }");
  expect((await show("--only", "plan")).stdout).toMatch(/Cost +10 over the 1 scenario alone.*\nRegret +Unknown/);
  expect((await show("--only", "optimum")).stdout).toMatch(
    /stock = 60\nCost +60 over 3 outcomes.*\nRegret +0% against the proven optimum/,
  );
});

test("a grid of risk weights has a row for each, with the mean and CVaR", slow, async () => {
  const stages = `
  averse: { uses: risk, needs: [problem], with: { level: 0.5, weight: $weight } }
  day: { uses: pick, needs: [history], with: { ids: [a] } }
  plan: { uses: solve, needs: [averse, day] }
  quality: { uses: evaluate, needs: [averse, history, plan] }`;
  const { stdout } = await newsvendor(stages, "matrix: { weight: [0, 0.5] }").show();
  // The costs are 10, 50 and 210, so the worst half has a mean of (2 × 210 + 50) / 3.
  expect(stdout).toMatch(/weight=0\] +1 +90 +90 +156\.667 +no bound\n.*weight=0\.5\] +1 +123\.333 +90 +156\.667/);
});

test("with no decision, the metrics of a user's stage are the answer", slow, async () => {
  const { stdout } = await project({
    "own.ts": `import { defineStage } from "fewcast";
export default defineStage({
  name: "own", version: 1, help: "Counts.", example: "{}", options: {}, takes: {}, gives: [], metrics: { n: "Many." },
  compute: async () => ({ outputs: [], metrics: { n: 42 } }),
});`,
    "pipeline.yaml": "stages: { counted: { uses: ./own.ts } }",
  }).fewcast("run", "pipeline.yaml");
  expect(stdout).toBe("\ncounted\n   n\n  42\n");
});

const holding = (value) => ({ load: async (ref) => (ref === "it" ? value : { type: "precomputed" }) });
const decided = (entries) =>
  decisionLines(holding({ problem: {}, variables: Object.keys(entries), values: Object.values(entries) }), "it");

test("many values go by family", async () => {
  const family = (name, count, value) => Array.from({ length: count }, (_, n) => [`${name}[${n}]`, value(n)]);
  const many = [...family("flow", 3000, (n) => n % 3), ...family("open", 40, (n) => Number(n < 7)), ["van", 1]];
  expect(await decided(Object.fromEntries(many))).toEqual([
    "Decision   flow: 2,000 of 3,000 not 0, total 3,000, largest flow[2] = 2",
    "           open: 7 of 40 at 1",
    "           van = 1",
  ]);
  const few = [["size(wind)#0", 1500.4], ["size(gas)#1", 2], ...family("open", 9, (n) => Number(n === 4))];
  expect(await decided(Object.fromEntries(few))).toEqual([
    "Decision   size: wind = 1,500, gas = 2",
    "           open: 4 = 1; 8 other values at 0",
  ]);
});

test("names stay text", async () => {
  expect(await decided({ "a\x1b[2J\nRegret": 1 })).toEqual(["Decision   a\ufffd[2J Regret = 1"]);
});

test("periods are given in days, and a long list is cut", async () => {
  const history = { ids: Array(365), periods: { days: 365 } };
  const set = (count) => ({
    ids: Array.from({ length: count }, (_, n) => `d${n}`),
    probabilities: Array(count).fill(1 / count),
    source: { outcomes: "it" },
  });
  expect(await scenarioLines(holding(history), set(1))).toEqual(["Scenarios  1 of 365: d0 (100%, 365 days)"]);
  const lines = await scenarioLines(holding(history), set(200));
  expect(lines).toHaveLength(4);
  expect(lines.join().match(/1\.8 days/g).length + Number(/and (\d+) more$/.exec(lines[3])[1])).toBe(200);
});

test("figures are readable at any scale", () => {
  const values = [2558962349.2, 390.95, 0.00123456789, -0, 1.5e-9];
  expect(values.map((value) => figure(value))).toEqual(["2,558,962,349", "390.95", "0.00123457", "0", "1.500e-9"]);
});
