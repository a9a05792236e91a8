import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { project, root } from "../rig.ts";
import { eachOf } from "../quick-and-slow.ts";

/** Starts Node under a limit, in a process group of its own as a terminal would. */
function limited(gigabytes, folder, args) {
  const script = `ulimit -v ${gigabytes * 2 ** 20} && exec "$@"`;
  const child = spawn("sh", ["-c", script, "sh", process.execPath, ...args], { cwd: folder, detached: true });
  onTestFinished(() => void child.kill("SIGKILL"));
  const seen = { stdout: "", stderr: "" };
  child.stdout.on("data", (text) => (seen.stdout += text));
  child.stderr.on("data", (text) => (seen.stderr += text));
  return { child, seen, closed: once(child, "close") };
}

const run = [join(root, "dist/cli.js"), "run", "pipeline.yaml", "--json", "--workers", "2"];
const sites = {
  "pipeline.yaml": `matrix: { seed: [1, 2] }
stages:
  problem: { uses: model, needs: [days], with: { path: m.lp, first-stage: [x], random: { d: "rhs:need" } } }
  days: { uses: outcomes, with: { path: d.csv } }
  some: { uses: sample, needs: [days], with: { size: 2, seed: $seed } }
  few: { uses: solve, needs: [problem, some] }
  best: { uses: solve, needs: [problem] }`,
  "m.lp": "Minimize\n c: x + 4 y\nSubject To\n need: x + y >= 1\nEnd\n",
  "d.csv": "d\n1\n2\n3\n",
};

describe.skipIf(process.platform !== "linux")("under ulimit -v", () => {
  eachOf({ quick: [[4, /limited to 4 GB.*ulimit -v 6291456.*one worker/]], slow: [[16, /^(?![^]*Address space)/]] })(
    "a pipeline runs in %i GB",
    async (gigabytes, message) => {
      const { seen, closed } = limited(gigabytes, project(sites).folder, run);
      expect((await closed)[0], seen.stderr).toBe(0);
      expect(JSON.parse(seen.stdout).tasks.find(({ stage }) => stage === "best").metrics.objective).toBeCloseTo(3);
      expect(seen.stderr).toMatch(message);
    },
  );

  test("the library, which cannot restart Node, says what to do", { tags: "slow" }, async () => {
    const script = `import { runPipeline } from ${JSON.stringify(join(root, "dist/index.js"))};
      const { tasks } = await runPipeline("pipeline.yaml");
      console.log(tasks.map(({ error }) => error).join("\\n"));`;
    const { seen, closed } = limited(4, project({ ...sites, "main.mjs": script }).folder, ["main.mjs"]);
    await closed;
    expect(seen.stdout, seen.stderr).toMatch(/could not reserve its memory.*ulimit -v/);
  });

  const waiting = {
    "pipeline.yaml": "stages: { wait: { uses: ./wait.ts } }",
    "wait.ts": `import { defineStage } from "fewcast";
      export default defineStage({
        name: "wait", version: 1, help: "Waits.", example: "{}", options: {}, takes: {}, gives: [], metrics: {},
        compute: () => new Promise(() => setInterval(() => console.log("waiting"), 50)),
      });`,
  };

  eachOf({
    quick: [["Ctrl-C", (child) => process.kill(-child.pid, "SIGINT"), 130, /"interrupted": true/]],
    slow: [["kill -9", (child) => child.kill("SIGKILL"), null, /^$/]],
  })("%s ends both processes", async (_, stop, code, printed) => {
    const { child, seen, closed } = limited(16, project(waiting).folder, run);
    await vi.waitUntil(() => seen.stderr.includes("waiting"), { timeout: 60_000 });
    stop(child);
    // The pipes close only when the second process has gone too.
    expect((await closed)[0]).toBe(code);
    expect(seen.stdout).toMatch(printed);
  });
});
