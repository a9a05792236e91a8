import { execFileSync, spawnSync } from "node:child_process";
import { cpSync, existsSync, readFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { project, root } from "../rig.ts";

const shops = (name) => readFileSync(join(root, "pipelines/shops", name), "utf8");
const files = { "pipeline.yaml": shops("lp.yaml"), "model.lp": shops("model.lp"), "history.csv": shops("history.csv") };

/** Runs a workflow's jobs in turn, each in a folder of its own, with folders in place of GitHub's storage. */
function actions(workflow, checkout = files) {
  const service = project({ "bin/npx": `#!/bin/sh\nshift\nexec "${process.execPath}" "${root}/dist/cli.js" "$@"\n` });
  execFileSync("chmod", ["+x", service.path("bin/npx")]);
  const [caches, uploads] = [[], new Set<string>()];
  const copy = (from, to) => cpSync(from, to, { recursive: true });

  function step({ uses = "", run, with: given }, machine) {
    const env = {
      ...process.env,
      PATH: service.path("bin") + delimiter + process.env.PATH,
      GITHUB_STEP_SUMMARY: machine.path("summary.md"),
    };
    if (run === "npm ci" || /checkout|setup-node/.test(uses)) return;
    if (run) return spawnSync("bash", ["-e", "-c", run], { cwd: machine.folder, env }).status ?? 1;
    if (uses.includes("cache/restore")) {
      const key = caches.findLast((saved) => saved.startsWith(given["restore-keys"]));
      if (key) copy(service.path(key), machine.path(given.path));
    } else if (uses.includes("cache/save")) {
      expect(caches).not.toContain(given.key);
      caches.push(given.key);
      copy(machine.path(given.path), service.path(given.key));
    } else if (uses.includes("upload-artifact")) {
      uploads.add(given.name);
      copy(machine.path(given.path), service.path(given.name));
    } else {
      expect(uses).toContain("download-artifact");
      const names = [...uploads].filter((name) => name.startsWith(given.pattern.replace("*", "")));
      for (const name of names) copy(service.path(name), machine.path(join(given.path, name)));
    }
  }

  // After a failure, GitHub skips the later steps and jobs that do not ask to be run.
  const goesOn = (part) => /always\(\)|!cancelled\(\)/.test(part.if ?? "");
  return (id) => {
    const machines = [];
    for (const job of Object.values(workflow.jobs)) {
      if (machines.some(({ failed }) => failed) && !goesOn(job)) continue;
      for (const shard of job.strategy?.matrix.shard ?? [0]) {
        const values = { "matrix.shard": shard, "github.run_id": id, "github.run_attempt": 1 };
        const machine = { ...project(checkout), failed: false };
        for (const one of JSON.parse(
          JSON.stringify(job.steps).replace(/\$\{\{ (\S+) \}\}/g, (_, name) => values[name]),
        ))
          if (!machine.failed || goesOn(one)) machine.failed = (step(one, machine) ?? 0) !== 0 || machine.failed;
        machines.push(machine);
      }
    }
    return machines;
  };
}

test("the workflow keeps its report when an expectation fails", { tags: "slow" }, () => {
  const pipeline = "stages:\n  h: { uses: outcomes, with: { path: h.csv }, expect: { outcomes: 2 } }";
  const workflow = parse(readFileSync(join(root, "pipelines/ci/workflow.yml"), "utf8"));
  const last = actions(workflow, { "h.csv": "x\n1\n", "pipeline.yaml": pipeline })(1)[3];
  expect(last.failed).toBe(true);
  expect(last.read("results/junit.xml")).toContain('failures="1"');
  expect(last.read("summary.md")).toContain("1 cached");
});

test(
  "the workflow's shards and merge give the artifacts of one run, and its cache spares the next",
  { tags: ["slow", "long"] },
  async () => {
    const push = actions(parse(readFileSync(join(root, "pipelines/ci/workflow.yml"), "utf8")));
    const whole = project(files);
    await whole.run();

    const machines = push(1);
    expect(machines.filter(({ failed }) => failed)).toEqual([]);
    const last = machines.at(-1);
    expect(last.objects()).toEqual(whole.objects());
    expect(
      machines.slice(0, 3).map((shard) => /\| costs \| evaluate \| (\d)/.exec(shard.read("summary.md"))[1]),
    ).toEqual(["2", "2", "1"]);
    expect(last.read("summary.md")).toContain("| costs | evaluate | 5 cached |");
    expect(last.read("results/junit.xml")).toContain('failures="0" errors="0" skipped="0"');
    for (const machine of push(2)) expect(machine.read("summary.md")).toMatch(/^## fewcast: \d+ cached in/);
  },
);

test("JUnit and the summary tell errors from missed expectations, and keep names as text", async () => {
  const { run, read } = project({
    "good.csv": "x\n1\n",
    "bad.csv": "x\n<b>|\n",
    "pipeline.yaml": `
name: a&b
stages:
  good: { uses: outcomes, with: { path: good.csv }, expect: { outcomes: { min: 2 } } }
  bad: { uses: outcomes, with: { path: bad.csv } }
  few: { uses: sample, needs: bad, with: { size: 1 } }`,
  });
  expect((await run("--junit", "out/j.xml", "--summary", "s.md")).code).toBe(1);
  expect(read("out/j.xml")).toContain('<testsuite name="a&#38;b" tests="3" failures="1" errors="1" skipped="1"');
  for (const file of ["out/j.xml", "s.md"]) expect(read(file)).toContain("&#60;b&#62;");
  expect((await run("--junit", "good.csv")).code).toBe(2);
  expect(read("good.csv")).toBe("x\n1\n");
});

test("--max-time stops with its own code, and the next run goes on", { tags: "slow" }, async () => {
  const { run, write, path } = project({
    "pipeline.yaml": "stages:\n  gate: { uses: ./gate.ts }",
    "gate.ts": `import { existsSync } from "node:fs";
import { defineStage } from "fewcast";
export default defineStage({ name: "gate", version: 1, help: "", example: "", options: {}, takes: {}, gives: [], metrics: {},
  async compute() { while (!existsSync("open")); return { outputs: [] }; } });`,
  });
  expect(await run("--max-time", "1s", "--junit", "j.xml")).toMatchObject({
    code: 75,
    stderr: expect.stringContaining("resume"),
  });
  expect(existsSync(path("j.xml"))).toBe(true);
  write("open", "");
  expect(await run("--max-time", "1h")).toMatchObject({ code: 0, ran: ["gate"] });
});

test.each(["--shard=0/2", "--shard=3/2", "--shard=2", "--max-time=soon", "--max-time=0"])(
  "%s is refused",
  async (flag) => {
    expect((await project(files).run(flag)).code).toBe(2);
  },
);
