import { expect, test } from "vitest";
import { project } from "../rig.ts";

const files = {
  "days.csv": "d\n1\n2\n4\n7\n11\n16\n",
  "m.lp": "Minimize\n c: x + 3 y\nSubject To\n need: x + y >= 1\nEnd\n",
};

const pipeline = (made, poolOn, options) => `matrix: { seed: [1, 2] }
stages:
  days: { uses: outcomes, with: { path: days.csv } }
  problem: { uses: model, needs: [days], with: { path: m.lp, first-stage: [x], random: { d: "rhs:need" } } }
  made: ${made}
  samples: { uses: sample, needs: [days], with: { size: 1, seed: $seed } }
  pool: { uses: solve, needs: [problem, samples] }
  costs: { uses: evaluate, needs: [${poolOn}, pool] }
  refined: { uses: refine, needs: [made, costs], gather: [seed], with: { ${options} } }`;

test("a pool that was solved on the plain problem and evaluated on the soft one", { tags: "slow" }, async () => {
  const soft = "{ uses: soften, needs: [problem], with: { penalty: 2 } }";
  const { run, artifact } = project({ ...files, "pipeline.yaml": pipeline(soft, "made", "size: 2, invent: true") });
  const { code, stderr, metrics, of } = await run();
  expect(code, stderr).toBe(0);
  const [x] = artifact(of("refined")[0], "decision").values;
  const shortfall = [1, 2, 4, 7, 11, 16].reduce((sum, d) => sum + Math.max(0, d - x), 0) / 6;
  expect(metrics("refined").objective).toBeCloseTo(x + 2 * shortfall, 6);
});

/** Its nth solve stocks n. The first one fails, and so does every evaluation of a stock of 2. */
const flaky = `const fs = require("node:fs");
  const { decision, outcomes } = JSON.parse(fs.readFileSync("fewcast/request.json", "utf8"));
  const fail = (why) => (console.error(why), process.exit(1));
  const answer = (what) => fs.writeFileSync("fewcast/answer.json", JSON.stringify(what));
  const recourse = (x, { values }) => 3 * Math.max(0, values.d - x);
  if (decision) {
    if (decision.x === 2) fail("ill-conditioned");
    answer({ outcomes: outcomes.map((o) => ({ id: o.id, recourse: recourse(decision.x, o) })) });
  } else {
    fs.appendFileSync(COUNTER, ".");
    const x = fs.statSync(COUNTER).size;
    if (x === 1) fail("singular basis");
    answer({ decision: { x }, objective: outcomes.reduce((sum, o) => sum + o.probability * recourse(x, o), x) });
  }`;

function withFailures(rounds) {
  const command = "[node, flaky.cjs]";
  const program = `{ uses: program, needs: [problem], with: { solve: ${command}, evaluate: ${command}, format: json } }`;
  const text = pipeline(program, "problem", `size: 2, rounds: ${rounds}`);
  const { path, write, run } = project({ ...files, "pipeline.yaml": text });
  write("flaky.cjs", flaky.replaceAll("COUNTER", JSON.stringify(path("counter"))));
  return run();
}

test("a round whose solve or evaluation fails is left out, with a warning", { tags: "slow" }, async () => {
  const { code, stderr, of } = await withFailures(3);
  expect(code, stderr).toBe(0);
  const [{ metrics, warnings, tables }] = of("refined");
  expect(metrics).toMatchObject({ round: 3, rounds: 3 });
  expect(metrics.objective).toBeCloseTo(3 + (3 * (1 + 4 + 8 + 13)) / 6);
  expect(warnings).toEqual([
    expect.stringMatching(/round 1: [^]*singular basis/),
    expect.stringMatching(/round 2: [^]*ill-conditioned/),
  ]);
  expect(tables[0].rows.map((row) => row.at(-1))).toEqual(["the solve failed", "the evaluation failed", "best"]);
});

test("when every round fails, so does the task, with the cause", { tags: "slow" }, async () => {
  const { code, of } = await withFailures(2);
  expect(code).toBe(1);
  expect(of("refined")[0].error).toMatch(/Every round failed. In round 1: [^]*singular basis/);
});
