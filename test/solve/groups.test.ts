import { expect, test } from "vitest";
import { fingerprint } from "../../src/engine/store/codec.ts";
import { Random } from "../../src/math/random.ts";
import { distinctWeights } from "../../src/model/outcomes.ts";
import { numericalTrouble } from "../../src/problems/linear/failure.ts";
import { soften } from "../../src/problems/linear/soften.ts";
import { evaluateDecision } from "../../src/solve/evaluate.ts";
import { partition } from "../../src/solve/groups/partition.ts";
import { linearProblem, memoryTask, outcomesOf } from "../problems/small.ts";
import { eachOf } from "../quick-and-slow.ts";
import { generate, solved } from "./generate.ts";

const SEEDS = Number(process.env.FEWCAST_SEEDS ?? 16);
const GROUPS = { method: "groups" };
const near = (value) => 1e-5 * Math.max(1, Math.abs(value));
const sum = (values) => values.reduce((total, value) => total + value, 0);

function drawn(seed, count, weight = () => 1 / count) {
  const random = new Random(seed);
  const table = Array.from({ length: count }, () => [random.between(0, 1), random.between(0, 1e6), random.below(2)]);
  return outcomesOf(
    ["a", "b", "c"],
    table,
    table.map((_, row) => weight(random, row)),
  );
}

test("groups share out each outcome's probability, and each is the union of the next two", () => {
  for (let seed = 0; seed < 20; seed++) {
    const outcomes = drawn(seed, 17 + 5 * seed, (random, row) => (row === 3 ? 0 : random.between(0.1, 1) ** -2));
    const held = (groups) => {
      const weights = outcomes.ids.map(() => 0);
      for (const group of groups) group.rows.forEach((row, k) => (weights[row] += group.weights[k]));
      return weights;
    };
    const close = (weights) => Array.from(weights, (weight) => expect.closeTo(weight, 9));
    const [larger, smaller] = [3, 4].map((depth) => partition(outcomes, depth));
    expect(smaller.map(({ rows }) => rows.length > 0 && !rows.includes(3))).toEqual(Array(16).fill(true));
    expect(held(smaller)).toEqual(close(outcomes.probabilities));
    larger.forEach((group, g) => expect(held(smaller.slice(2 * g, 2 * g + 2))).toEqual(close(held([group]))));
  }
});

test("each group resembles the whole, and an outcome of great weight is in them all", () => {
  const outcomes = drawn(1, 256, (_, row) => (row === 0 ? 0.2 : 0.8 / 255));
  const meanOf = (rows, weights) =>
    sum(Array.from(rows, (row, k) => weights[k] * outcomes.values[3 * row])) / sum(weights);
  const whole = distinctWeights(outcomes);
  const mean = meanOf([...whole.keys()], [...whole.values()]);
  for (const { rows, weights } of partition(outcomes, 3)) {
    expect(rows).toContain(0);
    // The mean of a random group has a standard deviation of 0.04.
    expect(Math.abs(meanOf(rows, weights) - mean)).toBeLessThan(0.02);
  }
});

async function costOf({ problem, outcomes }, decision) {
  const task = memoryTask();
  const refs = { problem: task.put("problem", problem), outcomes: task.put("outcomes", outcomes) };
  return (
    await evaluateDecision(task, { ...refs, decision: task.put("decision", { ...decision, problem: refs.problem }) })
  ).objective;
}

eachOf({
  quick: [
    { first: "mixed", integerRecourse: true, count: 8 },
    { first: "continuous", open: true, count: 8 },
  ],
  slow: [
    { first: "integer", integerRecourse: true, count: 20, penalty: 20 },
    { first: "binary", width: 7, count: 20 },
    { first: "mixed", integerRecourse: true, open: true, count: 4 },
  ],
})("no bound from groups passes the optimum, and the gap is met: %j", async (kind) => {
  let early = 0;
  for (let seed = 0; seed < SEEDS; seed++) {
    const instance = generate(seed, kind);
    const expected = await solved(instance, { method: "extensive" });
    const [task, gap] = [memoryTask(), seed % 4 === 0 ? 0 : 0.1];
    const found = await solved(instance, { ...GROUPS, gap }, { task });
    expect(found.verdict, `seed ${seed}`).toBe(expected.verdict);
    if (found.verdict !== "optimal") continue;
    for (const { bound } of [...task.reports, found].filter((report) => report.bound !== undefined)) {
      expect(instance.sign * (bound - expected.objective), `seed ${seed}`).toBeLessThan(near(expected.objective));
    }
    expect(found.warnings).toEqual([]);
    expect(found.gap).toBeLessThan(gap + 1e-5);
    expect(Math.abs((await costOf(instance, found.decision)) - found.objective)).toBeLessThan(near(found.objective));
    if (task.reports.at(-1).total > 1) early++;
  }
  expect(early).toBeGreaterThan(0);
});

/** Stock costs 1 and must cover the demand, unless there is a `penalty`. All of it then fetches the outcome's price. */
function stock(table, penalty?: number) {
  const problem = linearProblem({
    sense: "minimise",
    offset: 0,
    columns: [
      { name: "x", first: true, cost: 1, lower: 0, upper: Infinity },
      { name: "y", cost: 0, lower: 0, upper: Infinity },
    ],
    rows: [
      { name: "stock", values: [-1, 1], lower: -Infinity, upper: 0 },
      { name: "demand", values: [0, 1], lower: 0, upper: Infinity },
    ],
  });
  const rows = table.map(([demand, price]) => [demand, -price]);
  return {
    problem: penalty ? soften(problem, undefined, penalty, ["demand"]).soft : problem,
    outcomes: outcomesOf(
      ["rhs:demand", "cost:y"],
      rows,
      table.map(() => 1 / table.length),
    ),
  };
}

test("a group that is unbounded alone proves nothing, and a decision that is infeasible elsewhere is not taken", async () => {
  const task = memoryTask();
  const found = await solved(
    stock([
      [1, 0],
      [2, 0],
      [3, 3],
      [4, 0],
    ]),
    GROUPS,
    { task },
  );
  expect(found).toMatchObject({ verdict: "optimal", objective: 1, bound: 1, rounds: 2 });
  expect([...found.decision.values]).toEqual([4]);
  expect(task.reports.filter(({ total, bound }) => total > 1 && bound !== undefined)).toEqual([]);
  expect(
    (
      await solved(
        stock([
          [1, 0],
          [2, 3],
          [3, 3],
          [4, 0],
        ]),
        GROUPS,
      )
    ).verdict,
  ).toBe("unbounded");
});

/** The best stock is 16, at a cost of 16. A group that lacks the largest demand does better. */
const SHOP = stock(
  Array.from({ length: 16 }, (_, k) => [k + 1, 0]),
  100,
);

/** A task that keeps its jobs' outputs as the engine does, and breaks down after doing `most` of them. */
function checkpointing(kept, most = Infinity) {
  const task = { ...memoryTask(), done: 0 };
  task.run = async (job, input) => {
    const id = fingerprint([job.name, input]);
    if (kept.has(id)) return { output: kept.get(id), resumed: true };
    if (job.name === "groups/solve" && task.done++ >= most) throw new Error("killed");
    kept.set(id, await job.run(input, task));
    return { output: kept.get(id), resumed: false };
  };
  return task;
}

test("a solve that is broken off solves no group twice", async () => {
  const options = { ...GROUPS, "time-limit": 1000 };
  const unbroken = checkpointing(new Map());
  const expected = await solved(SHOP, options, { task: unbroken });
  const kept = new Map();
  expect((await solved(SHOP, options, { task: checkpointing(kept, 2) })).verdict).toBe("killed");
  const task = checkpointing(kept);
  expect((await solved(SHOP, options, { task })).metrics).toEqual(expected.metrics);
  expect(task.done).toBe(unbroken.done - 2);
});

test("at the time limit, groups that are under way are abandoned and the bound so far stands", async () => {
  for (const [finished, hasBound] of [
    [2, false],
    [5, true],
  ]) {
    const task = memoryTask();
    const { run } = task;
    let started = 0;
    task.seconds = () => (started > finished ? 110 : 0);
    task.run = (job, input) =>
      job.name === "groups/solve" && ++started > finished ? new Promise(() => {}) : run(job, input);
    const found = await solved(SHOP, { ...GROUPS, "time-limit": 100 }, { task });
    expect([found.verdict, found.cutShort, Number.isFinite(found.bound)]).toEqual(["time-limit", true, hasBound]);
    expect(found.bound).toBeLessThan(16);
    expect(found.objective).toBeCloseTo(await costOf(SHOP, found.decision), 6);
  }
});

test("when the whole cannot be solved, the groups' decision and bound stand", async () => {
  const task = memoryTask();
  const { run } = task;
  task.run = (job, input) => (job.name === "solve/whole" ? Promise.reject(numericalTrouble()) : run(job, input));
  const found = await solved(SHOP, GROUPS, { task });
  expect([found.verdict, found.warnings]).toEqual(["feasible", [expect.stringContaining("as one group")]]);
  expect([found.objective, found.bound > 13 && found.bound < 16]).toEqual([16, true]);
});

test("a start is a candidate, unless it is no decision of the problem", async () => {
  const instance = generate(3, { first: "mixed", integerRecourse: true, count: 12, penalty: 50 });
  const best = await solved(instance, { method: "extensive" });
  const { variables, values } = best.decision;
  const starts = [
    { variables: ["other"], values: Float64Array.of(1) },
    { variables, values: values.map(() => 99) },
    { variables, values },
  ];
  const found = await solved(instance, { ...GROUPS, gap: 1e9 }, { starts });
  expect(found.decision.values).toEqual(values);
  expect(found.warnings).toEqual([expect.stringContaining("other variables"), expect.stringContaining("breaks")]);
});

test("`auto` takes groups for many outcomes that cuts cannot prove, unless only the whole can meet the gap", async () => {
  const jobsOf = async (kind, options) => {
    const [task, names] = [memoryTask(), new Set()];
    const { run } = task;
    task.run = (job, input) => names.add(job.name) && run(job, input);
    const instance = generate(3, { first: "mixed", count: 40, penalty: 50, ...kind });
    expect((await solved(instance, { method: "auto", ...options }, { task })).verdict).toBe("optimal");
    return names;
  };
  expect(await jobsOf({ integerRecourse: true }, { gap: 0.2 })).toContain("groups/solve");
  expect(await jobsOf({ integerRecourse: true }, {})).not.toContain("groups/solve");
  expect(await jobsOf({ integerRecourse: true, count: 6 }, { gap: 0.2 })).not.toContain("groups/solve");
  expect(await jobsOf({}, { gap: 0.2 })).not.toContain("groups/solve");
});
