import { expect, test } from "vitest";
import { Random } from "../../src/math/random.ts";
import { FEASIBILITY, pack, valueAt } from "../../src/solve/benders/cuts.ts";
import { enumerate } from "../../src/solve/benders/enumerate.ts";
import { interiorPoint } from "../../src/solve/benders/interior.ts";
import { linearProblem, memoryTask, outcomesOf } from "../problems/small.ts";
import { eachOf } from "../quick-and-slow.ts";
import { generate, solved } from "./generate.ts";

const numbers = (random, length) => Float64Array.from({ length }, () => random.between(-1, 1));

function randomCuts(random, { width, groups, each }) {
  return Array.from({ length: groups * each }, (_, k) => ({
    group: Math.floor(k / each),
    constant: random.between(-1, 1),
    slope: numbers(random, width),
  }));
}

function modelAt(cost, cuts, point) {
  const tops = [];
  for (const cut of cuts) tops[cut.group] = Math.max(tops[cut.group] ?? -Infinity, valueAt(cut, point));
  return tops.reduce((sum, top) => sum + top, valueAt({ constant: 0, slope: cost }, point));
}

test.each([1, 2, 3, 4, 5])("the interior point's multipliers prove it a minimum: seed %i", (seed) => {
  const random = new Random(seed);
  const cost = numbers(random, 3 * seed).map((value) => 10 * value);
  const cuts = randomCuts(random, { width: cost.length, groups: 30, each: seed });
  const limit = { group: FEASIBILITY, constant: 0.2, slope: cost.map((value) => -Math.sign(value)) };
  const { point, multipliers } = interiorPoint({ cost, cuts: pack([...cuts, limit]) }, 1e-8);
  const weighed = (part) => [...cuts, limit].reduce((sum, cut, k) => sum + multipliers[k] * part(cut), 0);
  const bound = cost.reduce(
    (sum, own, j) => sum - Math.abs(own + weighed(({ slope }) => slope[j])),
    weighed(({ constant }) => constant),
  );
  for (let group = 0; group < 30; group++) expect(weighed((cut) => Number(cut.group === group))).toBeCloseTo(1, 6);
  expect(Math.max(valueAt(limit, point), ...point.map((at) => Math.abs(at) - 1))).toBeLessThan(1e-6);
  expect(modelAt(cost, cuts, point)).toBeCloseTo(bound, 5);
});

test.each([1, 2, 3])("enumeration lists the best decisions below a cutoff: seed %i", (seed) => {
  const random = new Random(seed);
  const [cost, none] = [numbers(random, 7), new Float64Array()];
  const cuts = randomCuts(random, { width: 7, groups: 4, each: 5 });
  const first = {
    offset: 0,
    columns: { cost, lower: cost.map(() => 0), upper: cost.map(() => 1), integer: new Uint8Array(7).fill(1) },
    rows: { lower: none, upper: none },
    matrix: { starts: new Int32Array(8), rows: new Int32Array(), values: none },
  };
  const points = Array.from({ length: 128 }, (_, bits) => cost.map((_cost, j) => (bits >> j) & 1));
  const values = points.map((point) => modelAt(cost, cuts, point)).sort((a, b) => a - b);
  for (const [count, length] of [
    [10, 10],
    [50, 20],
  ]) {
    const best = enumerate(first, 4, pack(cuts), { count, cutoff: values[20] - 1e-9 });
    expect([best, ...best.others].map(({ value }) => value)).toEqual(
      values.slice(0, length).map((value) => expect.closeTo(value, 9)),
    );
    for (const { point, value, recourse } of best.others) {
      expect(recourse.reduce((sum, own) => sum + own, valueAt({ constant: 0, slope: cost }, point))).toBeCloseTo(
        value,
        9,
      );
    }
  }
});

const SEEDS = Number(process.env.FEWCAST_SEEDS ?? 2);

/** Plants in a ring each serve their own town and the next. Without a `penalty`, all demand must be met. */
function ring(seed, { width, count, binary = false, penalty }) {
  const random = new Random(seed);
  const each = (make) => Array.from({ length: width }, (_, j) => make(j));
  const flow = (name, cost) => ({ name, cost, lower: 0, upper: Infinity });
  const columns = [
    ...each((j) => ({
      ...flow(`x${j}`, random.between(20, 30)),
      first: true,
      integer: binary,
      upper: binary ? 1 : Infinity,
    })),
    ...each((j) => flow(`own${j}`, random.between(0, 1))),
    ...each((j) => flow(`next${j}`, random.between(1, 2))),
    ...(penalty ? each((j) => flow(`short${j}`, penalty)) : []),
  ];
  const row = (name, entries, lower, upper) => ({
    name,
    lower,
    upper,
    values: columns.map((column) => entries[column.name] ?? 0),
  });
  const rows = [
    ...each((j) => row(`supply${j}`, { [`own${j}`]: 1, [`next${j}`]: 1, [`x${j}`]: -15 }, -Infinity, 0)),
    ...each((j) => row(`demand${j}`, { [`own${j}`]: 1, [`next${(j + 1) % width}`]: 1, [`short${j}`]: 1 }, 0, Infinity)),
  ];
  const table = Array.from({ length: count }, () => each(() => random.between(0, 9)));
  const outcomes = outcomesOf(
    each((j) => `rhs:demand${j}`),
    table,
  );
  return { problem: linearProblem({ sense: "minimise", offset: 0, columns, rows }), outcomes, sign: 1 };
}

/** Solves seeded problems by both methods. It counts those with a job for which `matches` holds. */
async function compared(make, matches, regrouped = (layout) => layout) {
  let matched = 0;
  for (let seed = 0; seed < SEEDS; seed++) {
    const instance = make(seed);
    const expected = await solved(instance, { method: "extensive" });
    const task = memoryTask();
    const { run } = task;
    let seen = false;
    task.run = async (job, input) => {
      seen ||= matches(job, input);
      const { output } = await run(job, input);
      return { output: job.name === "solve/layout" ? { ...output, layout: regrouped(output.layout) } : output };
    };
    const found = await solved(instance, { method: "l-shaped" }, { task });
    matched += Number(seen);
    expect(found.verdict, `seed ${seed}`).toBe(expected.verdict);
    if (found.verdict !== "optimal") continue;
    const near = 1e-6 * Math.max(1, Math.abs(expected.objective));
    expect(found.warnings, `seed ${seed}`).toEqual([]);
    expect(Math.abs(found.objective - expected.objective), `seed ${seed}`).toBeLessThan(near);
    for (const { bound } of task.reports.filter((report) => report.bound !== undefined)) {
      expect(instance.sign * (bound - expected.objective), `seed ${seed}`).toBeLessThan(near);
    }
  }
  return matched;
}

const isScreened = (job, { groups }) => job.name === "solve/step" && groups > 64;
const finest = (layout) => layout.finer ?? layout;

eachOf({ quick: [{ penalty: 50 }, {}], slow: [{ open: true }, { price: 1e6 }, { penalty: 1e7 }] })(
  "screened cuts lead to the extensive form's verdict: %j",
  async (kind) => {
    const make = (seed) => generate(seed, { first: "continuous", width: 8, count: 90, ...kind });
    expect(await compared(make, isScreened, finest)).toBeGreaterThan(0);
  },
);

eachOf({ quick: [8], slow: [0] })("screened cuts solve a ring with a penalty of %i", async (penalty) => {
  expect(await compared((seed) => ring(seed, { width: 10, count: 70, penalty }), isScreened, finest)).toBe(SEEDS);
});

test("a search that is slow to end goes on in finer groups", { tags: "slow" }, async () => {
  const inOneGroup = (layout) => {
    const blocks = layout.blocks.map((block) => ({ ...block, groups: block.groups.map(() => 0) }));
    return { ...layout, blocks, groups: 1, lowerBounds: [] };
  };
  const make = (seed) => ring(seed, { width: 16, count: 70, penalty: 8 });
  expect(await compared(make, isScreened, inOneGroup)).toBe(SEEDS);
});

eachOf({ quick: [8], slow: [0] })("batches solve a ring of binaries with a penalty of %i", async (penalty) => {
  const make = (seed) => ring(seed, { width: 9, count: 32, binary: true, penalty });
  expect(await compared(make, (job) => job.name === "solve/batch")).toBeGreaterThan(0);
});
