import { existsSync, mkdirSync, readdirSync, readFileSync } from "node:fs";
import { expect, test, vi } from "vitest";
import { newsvendor, node } from "./newsvendor.ts";

test("runs one process a chunk, and reruns only when a declared file changes", { tags: "slow" }, async () => {
  const tamper = "if (decision) fs.appendFileSync(process.argv[2], outcomes.length + process.argv[3])";
  const { run, write, path, read, artifact } = newsvendor({ tamper });
  const pipeline = JSON.parse(read("pipeline.yaml"));
  Object.assign(pipeline.stages.problem.with, {
    evaluate: [node, "code/vendor.cjs", path("log"), " $(echo) *;"],
    "chunk-size": 2,
  });
  write("pipeline.yaml", JSON.stringify(pipeline));
  const first = await run();
  expect(first.metrics("best")).toEqual({ objective: 52.5, bound: 52.5, gap: 0, status: "optimal" });
  expect(first.metrics("costs")).toMatchObject({ objective: 52.5, bound: 52.5, solved: 4 });
  expect([...artifact(first.of("costs")[0], "costs").recourse]).toEqual([50, 100, 150, 150]);
  expect(read("log")).toBe("2 $(echo) *;2 $(echo) *;");
  expect((await run()).ran).toEqual([]);
  write("code/prices.txt", "5");
  expect((await run()).ran).toEqual(["problem", "best", "costs"]);
});

test("proves nothing without a bound, whatever the status says", { tags: "slow" }, async () => {
  const { metrics, of, code } = await newsvendor({
    tamper: 'for (const part of answer.outcomes ?? [answer]) { delete part.bound; part.status = "optimal"; }',
    stages: {
      perfect: { uses: "wait-and-see", needs: ["problem"] },
      verdict: { uses: "validate", needs: ["problem", "best", "costs"] },
    },
  }).run();
  expect(code).toBe(0);
  expect(metrics("best")).toEqual({ objective: 52.5, bound: null, gap: null, status: "feasible" });
  expect(metrics("costs")).toMatchObject({ objective: 52.5, bound: null });
  expect(of("costs")[0].warnings.join()).toContain("4 outcomes could not be proved");
  expect(metrics("perfect")).toMatchObject({ objective: 75, bound: null });
});

test("refine works through a program", { tags: "slow" }, async () => {
  const { metrics, stderr } = await newsvendor({
    files: { "plan.csv": "variable,value\nstock,15\n" },
    stages: {
      best: { uses: "decision", needs: ["problem"], with: { path: "plan.csv" } },
      few: { uses: "refine", needs: ["problem", "costs"], with: { size: 2, rounds: 2 } },
    },
  }).run();
  // What a stock of 10, 20, 30 or 40 earns.
  expect([30, 47.5, 52.5, 45], stderr).toContain(metrics("few").objective);
});

test.each([
  [{ tamper: 'console.error("no licence"); process.exit(3)' }, /exit code 3\n.*\n\s+no licence/],
  [{ tamper: 'fs.readFileSync("days.csv")' }, /only what `files` lists[^]*days\.csv/],
  [{ tamper: 'console.error("gave up"); process.exit(0)' }, /did not write fewcast\/answer.json[^]*gave up/],
  [{ options: { solve: ["fewcast-no-such-solver"] } }, /there is no "fewcast-no-such-solver"/],
  [{ options: { solve: "node code/vendor.cjs" } }, /No shell is used/],
  [{ options: { evaluate: null } }, /has no `evaluate` command/],
  [{ tamper: "if (decision) answer.outcomes[0].first_stage = 1" }, /first-stage cost of -60 in one outcome and 1 in/],
  [{ tamper: 'if (decision) answer.outcomes[0].status = "infeasible"' }, /infeasible in 1 of 4 outcomes/],
])("explains %j", { tags: "slow" }, async (setup, message) => {
  const { code, stdout, stderr } = await newsvendor(setup).fewcast("run", "pipeline.yaml");
  expect(code).not.toBe(0);
  expect(stdout + stderr).toMatch(message);
});

/** A killed process that nobody has waited for yet is still listed. */
function isRunning(pid) {
  try {
    process.kill(pid, 0);
    return !existsSync("/proc") || !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, "utf8"));
  } catch {
    return false;
  }
}

test.each(["timeout", "SIGINT", "SIGKILL"] as const)(
  "leaves no process or folder after %s",
  { tags: "slow" },
  async (how) => {
    const { start, path, read } = newsvendor({
      options: how === "timeout" ? { timeout: 2 } : {},
      tamper: `
      const child = require("node:child_process").spawn(process.execPath, ["-e", "setTimeout(() => {}, 60000)"]);
      process.on("SIGTERM", () => {});
      console.error("still thinking");
      fs.writeFileSync(process.env.PIDS, JSON.stringify([process.pid, child.pid]))`,
    });
    mkdirSync(path("tmp"));
    const { child, finished } = start(["run", "pipeline.yaml"], { PIDS: path("pids"), TMPDIR: path("tmp") });
    const pids = await vi.waitFor(() => JSON.parse(read("pids")), 20_000);
    if (how !== "timeout") {
      expect(pids.filter(isRunning)).toHaveLength(2);
      child.kill(how);
    }
    const { code, stdout, stderr } = await finished;
    expect(code).toBe({ timeout: 1, SIGINT: 130, SIGKILL: null }[how]);
    if (how === "timeout") expect(stdout + stderr).toMatch(/`timeout` of 2 s[^]*still thinking/);
    await vi.waitFor(() => expect([...pids.filter(isRunning), ...readdirSync(path("tmp"))]).toEqual([]), 10_000);
  },
);
