// The `reduce` stage on a newsvendor, whose costs are worked out here without a solver.
import { expect, test } from "vitest";
import { project } from "../rig.ts";

const DEMANDS = [12, 30, 7, 22, 41, 18, 30, 9, 26, 15, 35, 20, 5, 28, 60, 11];
const history = (demands) => `id,demand\n${demands.map((demand, n) => `d${n},${demand}\n`).join("")}`;
const model = (objective, row = "order + short >= 1", bounds = "order <= 100") =>
  `${objective}\nSubject To\n need: ${row}\nBounds\n ${bounds}\nEnd\n`;
const files = {
  "days.csv": history(DEMANDS),
  "min.lp": model("Minimize\n cost: order + 3 short"),
  "max.lp": model("Maximize\n gain: - order - 3 short"),
  "dear.lp": model("Minimize\n cost: order + 7 short"),
  "hard.lp": model("Minimize\n cost: order + short", "order + short >= 1", "order <= 100\n short <= 0"),
  "never.lp": model("Minimize\n cost: order + short", "order + short >= 1", "order <= 1\n short <= 0"),
  "free.lp": model("Minimize\n cost: - order + short", "order + short >= 1", "order >= 0"),
};
const pipeline = (path, stages, top = "") => `${top}
stages:
  history: { uses: outcomes, with: { path: days.csv } }
  problem: { uses: model, needs: [history], with: { path: ${path}, first-stage: [order], random: { demand: "rhs:need" } } }
  ${stages.join("\n  ")}
`;
const reduce = (name, options, needs = "history, problem") =>
  `${name}: { uses: reduce, needs: [${needs}], with: { ${options} } }`;
const start = (path, stages, top?) => project({ ...files, "pipeline.yaml": pipeline(path, stages, top) });

const mean = (values) => values.reduce((a, b) => a + b) / values.length;
const costs = (order, demands = DEMANDS, price = 3) => demands.map((d) => order + price * Math.max(0, d - order));
const optimum = (demands = DEMANDS, price = 3) => Math.min(...demands.map((d) => mean(costs(d, demands, price))));
const slow = { tags: "slow" };

test.each([
  ["min.lp", 1],
  ["max.lp", -1],
])("sets of %s agree with brute force, at every size and with `keep` and `invent`", async (path, sign) => {
  const sizes = { one: 1, kept: 3, made: 2, all: 99 };
  const rig = start(path, [
    reduce("one", "size: 1, effort: 4"),
    reduce("kept", "size: 3, effort: 4, keep: [d6, d12]"),
    reduce("made", "size: 2, effort: 8, invent: true"),
    reduce("all", "size: 99"),
  ]);
  const run = await rig.run();
  expect(run.code, run.stderr).toBe(0);
  for (const [name, size] of Object.entries(sizes)) {
    const [task] = run.of(name);
    const [set, decision, { scenarioOf }] = ["outcomes", "decision", "membership"].map((kind) =>
      rig.artifact(task, kind),
    );
    const objective = mean(costs(decision.values[0]));
    expect(task.metrics.objective).toBeCloseTo(sign * objective, 6);
    expect(task.metrics.best).toBeCloseTo(sign * optimum(), 4);
    expect(task.metrics.regret).toBeCloseTo(objective / optimum() - 1, 5);
    expect(set.ids.length).toBeLessThanOrEqual(size);
    expect(Math.min(...set.probabilities)).toBeGreaterThan(0);
    expect(mean([...set.probabilities]) * set.ids.length).toBeCloseTo(1, 12);
    expect(scenarioOf).toHaveLength(DEMANDS.length);
    set.source.rows.forEach((row, s) => {
      if (row >= 0) expect([set.ids[s], set.values[s], scenarioOf[row]]).toEqual([`d${row}`, DEMANDS[row], s]);
    });
    if (name === "kept") expect(set.ids).toEqual(expect.arrayContaining(["d6", "d12"]));
    if (name === "all") expect([set.ids.length, scenarioOf[6]]).toEqual([15, scenarioOf[1]]);
  }
});

const SPLIT = "parts: { uses: split, needs: [history], with: { by: order, fraction: 0.25 } }";

test("a hold-out gives paired regret, and is refused if the search would see it", async () => {
  const rig = start("max.lp", [
    SPLIT,
    reduce("reduced", "size: 1, effort: 2, keep: [d0]", "problem, parts"),
    reduce("seen", "size: 1, effort: 2", "parts, problem"),
  ]);
  const run = await rig.run();
  const [task] = run.of("reduced");
  const { bestDecision } = rig.artifact(task, "reduction");
  const { values } = rig.artifact({ outputs: { decision: bestDecision.hash } }, "decision");
  const [own, best] = [12, values[0]].map((order) => costs(order, DEMANDS.slice(12)));
  const apart = own.map((cost, n) => cost - best[n]);
  const error = Math.sqrt(mean(apart.map((each) => (each - mean(apart)) ** 2)) / 3);
  expect(task.metrics["hold-out-objective"]).toBeCloseTo(-mean(own), 6);
  expect(task.metrics["hold-out-best"]).toBeCloseTo(-mean(best), 6);
  expect(task.metrics["hold-out-regret"]).toBeCloseTo(mean(apart) / mean(best), 6);
  expect(task.metrics["hold-out-regret-error"]).toBeCloseTo(error / mean(best), 6);
  expect(run.stdout + run.stderr).toMatch(/include \\?"d12\\?", which parts holds out/);
});

test("infeasible outcomes are brought in, and held-out ones are named and never averaged", async () => {
  const run = await start("hard.lp", [SPLIT, reduce("reduced", "size: 2, effort: 6", "problem, parts")]).run();
  expect(run.code, run.stdout + run.stderr).toBe(0);
  expect(run.metrics("reduced")).toMatchObject({
    objective: expect.closeTo(41, 6),
    "hold-out-objective": null,
    "hold-out-regret": null,
    "hold-out-infeasible": 0.25,
  });
  expect(run.of("reduced")[0].warnings.join()).toContain(
    'infeasible in 1 of 4 held-out outcomes, with probability 0.25: "d14"',
  );
});

test.for([
  ["never.lp", /infeasible/],
  ["free.lp", /unbounded/],
] as const)("%s has no answer, and the error says why", slow, async ([path, cause]) => {
  const { code, stderr } = await start(path, [reduce("reduced", "size: 2, effort: 6")]).fewcast("run", "pipeline.yaml");
  expect(code).toBe(1);
  expect(stderr).toMatch(cause);
  expect(stderr).not.toContain("unexpected");
});

test("`within` finds a small set, or says that the cap came first", slow, async () => {
  const run = await start("min.lp", [
    reduce("small", "within: 0.01, effort: 20"),
    reduce("capped", "within: 0.01, size: 1, keep: [d12], effort: 4"),
  ]).run();
  expect(run.metrics("small").objective).toBeLessThanOrEqual(1.01 * optimum());
  expect(run.metrics("small").size).toBeLessThanOrEqual(3);
  expect(run.of("capped")[0].warnings.join()).toContain("The cap of 1 scenarios came");
});

test("gathered problems share a set, and the worst is reported, on any number of workers", slow, async () => {
  const stage = "reduced: { uses: reduce, needs: [history, problem], gather: [path], with: { size: 1, effort: 6 } }";
  const rigs = [1, 2].map(() => start("$path", [stage], "matrix: { path: [min.lp, dear.lp] }"));
  const [one, two] = await Promise.all(
    rigs.map(async (rig, k) => (await rig.run("--workers", `${k + 1}`)).of("reduced")[0]),
  );
  expect(two.outputs).toEqual(one.outputs);
  const { values } = rigs[0].artifact(one, "outcomes");
  const regrets = [3, 7].map((price) => mean(costs(values[0], DEMANDS, price)) / optimum(DEMANDS, price) - 1);
  expect(one.metrics.regret).toBeCloseTo(Math.max(...regrets), 5);
});

test("a time limit gives the best set so far, marked as cut short", slow, async () => {
  const run = await start("min.lp", [
    reduce("reduced", "size: 1, keep: [d12], effort: 1000000, time-limit: 0.5"),
  ]).run();
  expect(JSON.stringify(run.of("reduced")[0])).toMatch(/"cut-?short":true/i);
  expect(run.metrics("reduced").objective).toBeCloseTo(mean(costs(5)), 6);
});

test("a softened problem is reduced with its penalty", slow, async () => {
  const run = await start("hard.lp", [
    "soft: { uses: soften, needs: [problem], with: { penalty: 3, rows: [need] } }",
    reduce("reduced", "size: 99", "history, soft"),
  ]).run();
  expect(run.metrics("reduced").objective).toBeCloseTo(optimum(), 5);
});

test("air traffic's objective is that of an `evaluate` stage", slow, async () => {
  const run = await project({
    "pipeline.yaml": `stages:
  network: { uses: air-traffic-generator, with: { airports: 2, flights: 40, days: 6, rho: 0.5 } }
  ${reduce("reduced", "size: 2, effort: 2", "network")}
  again: { uses: solve, needs: [network, reduced] }
  judged: { uses: evaluate, needs: [network, again] }
  optimum: { uses: solve, needs: [network] }
`,
  }).run();
  expect(run.code, run.stderr).toBe(0);
  expect(run.metrics("reduced").objective).toBeCloseTo(run.metrics("judged").objective, 6);
  // However short the search, its regret is measured against more than its own sets.
  const optimum = expect.closeTo(run.metrics("optimum").objective, 5);
  expect(run.metrics("reduced")).toMatchObject({ best: optimum, bound: optimum });
});

// Either store serves a calm day, so a calm day alone has many optimal decisions. Only one store serves a storm.
test.for(["a", "b"])("a set does not win by a tie, when store %s is the one that fails", slow, async (store) => {
  const rig = project({
    "days.csv": "id,probability,open\ncalm,0.9,1\nstorm,0.1,0\n",
    "stores.lp": model("Minimize\n cost: a + b + 3 short", "a + b + short >= 10", "a <= 10\n b <= 10"),
    "pipeline.yaml": `stages:
  history: { uses: outcomes, with: { path: days.csv } }
  problem: { uses: model, needs: [history], with: { path: stores.lp, first-stage: [a, b], random: { open: "coef:need:${store}" } } }
  ${reduce("reduced", "size: 1, effort: 12")}
`,
  });
  const run = await rig.run();
  expect(run.code, run.stderr).toBe(0);
  expect(rig.artifact(run.of("reduced")[0], "outcomes")).toMatchObject({ ids: ["storm"] });
  expect(run.metrics("reduced").objective).toBeCloseTo(10, 6);
});

test("gathered problems keep their numbers when two are equal, and the hold-out reports the worst", slow, async () => {
  const stage =
    "reduced: { uses: reduce, needs: [problem, parts], gather: [path], with: { size: 1, effort: 2, keep: [d0] } }";
  const run = await start("$path", [SPLIT, stage], "matrix: { path: [min.lp, ./min.lp, dear.lp] }").run();
  expect(run.code, run.stderr).toBe(0);
  const [{ tables, metrics }] = run.of("reduced");
  const expected = [3, 3, 7].map((price, p) => [
    p + 1,
    expect.closeTo(mean(costs(12, DEMANDS.slice(0, 12), price)), 6),
  ]);
  expect(tables[1].rows.map((row) => row.slice(0, 2))).toEqual(expected);
  expect(metrics["hold-out-objective"]).toBeCloseTo(mean(costs(12, DEMANDS.slice(12), 7)), 6);
});
