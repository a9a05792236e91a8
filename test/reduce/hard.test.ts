// The `reduce` stage on a market split problem (Cornuéjols and Dawande, 1999), of which no set can be solved to a proof.
import { expect, test } from "vitest";
import { Random } from "../../src/math/random.ts";
import { project } from "../rig.ts";

const random = new Random(5);
const SHARES = Array.from({ length: 5 }, () => Array.from({ length: 40 }, () => 1 + random.below(99)));
const HALVES = SHARES.map((row) => Math.floor(row.reduce((a, b) => a + b) / 2));
const DAYS = Array.from({ length: 6 }, () => HALVES.map((half) => half + random.below(3)));
const NAMES = SHARES[0].map((_, j) => `x${j}`);

const rows = SHARES.map((row, i) => ` r${i}: ${row.map((a, j) => `${a} x${j}`).join(" + ")} + up${i} - down${i} = 0`);
const model = `Minimize
 cost: ${SHARES.map((_, i) => `up${i} + down${i}`).join(" + ")}
Subject To
${rows.join("\n")}
Binary
 ${NAMES.join(" ")}
End
`;

const start = (options) =>
  project({
    "model.lp": model,
    "days.csv": `${SHARES.map((_, i) => `d${i}`).join()}\n${DAYS.join("\n")}\n`,
    "pipeline.yaml": `stages:
  history: { uses: outcomes, with: { path: days.csv } }
  problem:
    uses: model
    needs: [history]
    with: { path: model.lp, first-stage: ["x*"], random: { ${SHARES.map((_, i) => `d${i}: "rhs:r${i}"`).join(", ")} } }
  reduced: { uses: reduce, needs: [history, problem], with: { size: 2, ${options} } }
`,
  });

/** The mean over the days of how far a decision misses the targets. */
function costOf({ variables, values }) {
  const got = SHARES.map((row) => row.reduce((sum, a, j) => sum + a * values[variables.indexOf(NAMES[j])], 0));
  return DAYS.flatMap((day) => day.map((target, i) => Math.abs(target - got[i]))).reduce((a, b) => a + b) / DAYS.length;
}

async function reduced(options, ...flags) {
  const rig = start(options);
  const run = await rig.run(...flags);
  expect(run.code, run.stderr).toBe(0);
  const [task] = run.of("reduced");
  expect(task.metrics.objective).toBeCloseTo(costOf(rig.artifact(task, "decision")), 5);
  return task;
}

test("limits on work give the same result on one worker and on two", { tags: ["slow", "long"] }, async () => {
  const [one, two] = await Promise.all(["1", "2"].map((workers) => reduced("effort: 2", "--workers", workers)));
  // The set's gap is open, so a limit has ended its solve.
  expect(one.metrics.gap).toBeGreaterThan(0.01);
  expect([two.outputs, two.metrics]).toEqual([one.outputs, one.metrics]);
});

test("a time limit is met by a decision and a bound", { tags: "slow" }, async () => {
  const task = await reduced("effort: 1000000, time-limit: 8");
  expect(JSON.stringify(task)).toMatch(/"cut-?short":true/i);
  expect(task.metrics.bound).toBeGreaterThanOrEqual(0);
  expect(task.metrics.bound).toBeLessThan(task.metrics.best);
});
