import { expect, test } from "vitest";
import { memoryTask } from "../problems/small.ts";
import { costOf, generate, solved } from "./generate.ts";
import { eachOf } from "../quick-and-slow.ts";

const SEEDS = Number(process.env.FEWCAST_SEEDS ?? 40);
const near = (value) => 1e-5 * Math.max(1, Math.abs(value));

/** A task that notes whether any second stage was infeasible. */
function watched() {
  const task = memoryTask();
  const { run } = task;
  task.run = async (job, input) => {
    const answer = await run(job, input);
    task.cutOff ||= answer.output?.result?.feasibility?.length > 0;
    return answer;
  };
  return task;
}

/** Every bound that was shown on the way is true, and so is the last. */
async function expectSound(instance, found, optimum, task, seed) {
  const { sign } = instance;
  for (const { bound } of [...task.reports, found]) {
    if (bound !== undefined) expect(sign * (bound - optimum), `seed ${seed}`).toBeLessThan(near(optimum));
  }
  const cost = await costOf(instance, found.decision.values);
  expect(Math.abs(cost - found.objective), `seed ${seed}`).toBeLessThan(near(cost));
}

eachOf({
  quick: [
    { first: "continuous" },
    { first: "binary", width: 7 },
    { first: "mixed", penalty: 1e6 },
    { first: "mixed", open: true },
    { first: "binary", integerRecourse: true, width: 6 },
  ],
  slow: [
    { first: "continuous", open: true },
    { first: "continuous", width: 12, count: 90 },
    { first: "binary", width: 26, count: 3 },
    { first: "continuous", price: 1e6 },
    { first: "continuous", penalty: 1e7 },
    { first: "integer" },
    { first: "binary", integerRecourse: true, open: true, count: 3 },
  ],
})("the L-shaped method agrees with the extensive form: %j", async (kind) => {
  const seen = { optimal: 0, infeasible: 0, unbounded: 0, cutOff: 0 };
  for (let seed = 0; seed < SEEDS; seed++) {
    const instance = generate(seed, kind);
    const expected = await solved(instance, { method: "extensive" });
    const task = watched();
    const found = await solved(instance, { method: "l-shaped" }, { task });
    expect(found.verdict, `seed ${seed}`).toBe(expected.verdict);
    seen[found.verdict]++;
    if (found.verdict !== "optimal") continue;
    expect(found.warnings, `seed ${seed}`).toEqual([]);
    if (task.cutOff) seen.cutOff++;
    expect(Math.abs(found.objective - expected.objective), `seed ${seed}`).toBeLessThan(near(expected.objective));
    await expectSound(instance, found, expected.objective, task, seed);
  }
  expect(seen.cutOff > 3).toBe(!kind.penalty);
  expect(seen.optimal + seen.infeasible + seen.unbounded).toBe(SEEDS);
});

eachOf({ quick: ["mixed"], slow: ["integer", "continuous"] })(
  "with integer recourse, a %s first stage gets a true bound and no false optimum",
  async (first) => {
    const seen = { optimal: 0, feasible: 0 };
    for (let seed = 0; seed < SEEDS; seed++) {
      const instance = generate(seed, { first, integerRecourse: true, count: 3 });
      const expected = await solved(instance, { method: "extensive" });
      const task = memoryTask();
      const found = await solved(instance, { method: "l-shaped" }, { task });
      if (expected.verdict !== "optimal") {
        expect(found.verdict, `seed ${seed}`).toMatch(/infeasible|found no decision/);
        continue;
      }
      seen[found.verdict]++;
      await expectSound(instance, found, expected.objective, task, seed);
      if (found.verdict === "feasible") expect(found.warnings).toEqual([expect.stringContaining("cannot prove")]);
      else expect(Math.abs(found.objective - expected.objective)).toBeLessThan(near(expected.objective));
    }
    expect(seen.feasible).toBeGreaterThan(3);
  },
);

test("a wide gap is met, and the bound stays true", async () => {
  let open = 0;
  for (let seed = 0; seed < SEEDS; seed++) {
    const instance = generate(seed, { first: seed % 2 ? "binary" : "continuous", integerRecourse: seed % 2 === 1 });
    const expected = await solved(instance, { method: "extensive" });
    if (expected.verdict !== "optimal") continue;
    const found = await solved(instance, { method: "l-shaped", gap: 0.2 });
    expect(found.verdict).toBe("optimal");
    expect(found.gap).toBeLessThanOrEqual(0.2);
    expect(instance.sign * (found.bound - expected.objective)).toBeLessThan(near(expected.objective));
    expect(instance.sign * (expected.objective - found.objective)).toBeLessThan(near(expected.objective));
    if (found.gap > 0) open++;
  }
  expect(open).toBeGreaterThan(2);
});
