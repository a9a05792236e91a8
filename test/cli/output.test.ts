import { expect, test } from "vitest";
import { project } from "../rig.ts";

test("the starter project prints its objective, also when an export takes the costs", { tags: "slow" }, async () => {
  const { fewcast, read, write } = project();
  await fewcast("init", ".");
  write(
    "pipeline.yaml",
    `${read("pipeline.yaml")}  saved: { uses: export, needs: [quality], with: { path: q.csv, what: costs } }\n`,
  );
  const { code, stdout, stderr } = await fewcast("run", "pipeline.yaml", "--tables");
  expect(code, stderr).toBe(0);
  expect(stdout).toMatch(/\nquality\n +objective.*\n +3\d\d\.\d+/);
  expect(stdout).toMatch(/\nreduced\n.*regret.*\n.*\d%/);
  expect(stdout).not.toMatch(/\nproblem\n/);
});

const noisy = (where, work) => `
import { execFileSync } from "node:child_process";
import { writeSync } from "node:fs";
import { stdout } from "node:process";
import { defineStage } from "fewcast";
function shout(when) {
  console.log(when, "console");
  globalThis.console.log(when, "global");
  process.stdout.write(when + " stream\\n");
  stdout.write(when + " import\\n");
  writeSync(1, when + " descriptor\\n");
  execFileSync(process.execPath, ["-p", JSON.stringify(when + " child")], { stdio: "inherit" });
}
shout("loading");
export default defineStage({
  name: "${where}", version: 1, help: "Prints.", example: "{}", options: {}, takes: {}, gives: [], metrics: { n: "One." },
  ${work === "coordinate" ? "jobs: []," : ""}
  async ${work}() {
    shout("${where}");
    await new Promise((done) => setTimeout(done, 200));
    return { outputs: [], metrics: { n: 1 } };
  },
});`;

test("whatever a user's stage prints goes to standard error, and --json stays whole", async () => {
  const { code, stderr, tasks } = await project({
    "worker.ts": noisy("worker", "compute"),
    "main.ts": noisy("main", "coordinate"),
    "pipeline.yaml": "stages: { a: { uses: ./worker.ts }, b: { uses: ./main.ts } }",
  }).run();
  expect(code, stderr).toBe(0);
  expect(tasks.map(({ metrics }) => metrics.n)).toEqual([1, 1]);
  for (const when of ["loading", "worker", "main"]) {
    for (const how of ["console", "global", "stream", "import", "descriptor", "child"]) {
      expect(stderr).toContain(`${when} ${how}`);
    }
  }
});
