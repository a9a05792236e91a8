import { existsSync, readdirSync, renameSync } from "node:fs";
import { describe, expect, test, vi } from "vitest";
import { project } from "../rig.ts";

const PIPELINE = `name: small
params:
  days: 40
matrix:
  seed: [1, 2]
  size: [2, 3]
stages:
  problem:   { uses: sites, with: { sites: 4, customers: 10, groups: 3, outcomes: $days } }
  samples:   { uses: sample, needs: [problem], with: { size: 2, seed: $seed } }
  naive:     { uses: solve, needs: [problem, samples] }
  costs:     { uses: evaluate, needs: [problem, naive] }
  vectors:   { uses: features, needs: [problem, costs], gather: [seed], with: { space: corrected } }
  apart:     { uses: distances, needs: [vectors] }
  scenarios: { uses: cluster, needs: [problem, apart], with: { method: k-median, size: $size } }
  decision:  { uses: solve, needs: [problem, scenarios] }
  quality:   { uses: evaluate, needs: [problem, decision] }
  verdict:   { uses: validate, needs: [problem, scenarios, decision, quality], gather: [size] }
`;

describe("what changes a key", () => {
  test(
    "names, comments, order, spelt-out defaults and worker counts do not; options do",
    { tags: "slow" },
    async () => {
      const home = project({ "pipeline.yaml": PIPELINE });
      const after = async (text, ...flags) => {
        home.write("pipeline.yaml", text);
        const { code, ran } = await home.run(...flags);
        expect(code).toBe(0);
        return ran;
      };
      expect(await after(PIPELINE, "--workers", "2")).toContain("verdict");
      expect(await after(`# a comment\n${PIPELINE}`, "--workers", "1")).toEqual([]);
      expect(await after(PIPELINE.replaceAll("naive", "pool").replace("small", "other"))).toEqual([]);
      expect(await after(PIPELINE.replace("size: 2, seed: $seed", "seed: $seed, size: 2"))).toEqual([]);
      expect(await after(PIPELINE.replace("[vectors] }", "[vectors], with: { norm: l1 } }"))).toEqual([]);
      expect((await after(PIPELINE.replace("[2, 3]", "[2, 3, 4]")))[0]).toBe("scenarios");
      expect((await after(PIPELINE.replace("[vectors] }", "[vectors], with: { norm: l2 } }")))[0]).toBe("apart");
      expect((await after(PIPELINE, "--set", "days=41"))[0]).toBe("problem");
    },
  );

  test("a file's content does, and its path does not", { tags: "slow" }, async () => {
    const home = project({
      "a.csv": "x\n1\n2\n",
      "pipeline.yaml": `params: { file: a.csv }
stages:
  data: { uses: outcomes, with: { path: $file } }
  few: { uses: sample, needs: [data], with: { size: 1 } }`,
    });
    expect((await home.run()).ran).toEqual(["data", "few"]);
    renameSync(home.path("a.csv"), home.path("b.csv"));
    expect((await home.run("--set", "file=b.csv")).ran).toEqual([]);
    home.write("a.csv", "x\r\n1.0\r\n2.0\r\n");
    expect((await home.run()).ran).toEqual(["data"]);
    home.write("a.csv", "x\n1\n3\n");
    expect((await home.run()).ran).toEqual(["data", "few"]);
  });
});

describe("the command", () => {
  test("ends with a table of results", async () => {
    const { code, stdout } = await project({ "p.yaml": PIPELINE }).fewcast("run", "p.yaml", "--tables");
    expect(code).toBe(0);
    expect(stdout).toMatch(/samples +sample +2 ran/);
    expect(stdout).toMatch(/in-sample +out-of-sample/);
  });

  test("runs the files of a pattern together, and their equal tasks once", async () => {
    const stages = "stages: { problem: { uses: sites } }";
    const home = project({ "all/a.yaml": stages, "all/b.yaml": stages });
    const { tasks } = JSON.parse((await home.fewcast("run", "all/*.yaml", "--json")).stdout);
    expect(tasks.map(({ pipeline, status }) => `${pipeline} ${status}`)).toEqual(["a ran", "b cached"]);
  });

  test("reports every mistake and starts nothing", async () => {
    const home = project({ "pipeline.yaml": PIPELINE.replace("uses: solve", "uses: slove").replace("$size", "$sise") });
    const { code, stderr, tasks } = await home.run();
    expect({ code, tasks }).toEqual({ code: 2, tasks: [] });
    expect(stderr).toMatch(/pipeline\.yaml:10:22[^]*"solve"[^]*pipeline\.yaml:14:\d+[^]*size/);
    expect(existsSync(home.path("artifacts"))).toBe(false);
  });

  test.each([
    [["run", "pipelin.yaml"], 'Did you mean "pipeline.yaml"?'],
    [["run", "pipeline.yaml", "--workers", "0"], "1 or more"],
    [["run", "pipeline.yaml", "--set", "dais=3"], "days"],
    [["run", "pipeline.yaml", "--store", "pipeline.yaml"], "cannot write to the store"],
    [["walk"], "unknown command"],
  ])("%j is a mistake in the call", async (args, message) => {
    const { code, stderr } = await project({ "pipeline.yaml": PIPELINE }).fewcast(...args);
    expect(code).toBe(2);
    expect(stderr).toContain(message);
    expect(stderr).not.toMatch(/^\s+at /m);
  });

  test("a failed task exits 1, with one JSON document", async () => {
    const home = project({
      "a.csv": "x\n1\nten\n",
      "pipeline.yaml": "stages: { data: { uses: outcomes, with: { path: a.csv } } }",
    });
    const { code, stderr, tasks } = await home.run();
    expect(code).toBe(1);
    expect(tasks).toMatchObject([{ stage: "data", status: "failed" }]);
    expect(stderr).toContain("a.csv:3");
  });
});

describe("an evaluation", () => {
  const files = {
    "open.csv": "variable,value\nopen_site_1,1\nopen_site_4,1\nopen_site_7,1\n",
    "pipeline.yaml": `stages:
  problem: { uses: sites, with: { outcomes: 3000 } }
  open: { uses: decision, needs: [problem], with: { path: open.csv } }
  costs: { uses: evaluate, needs: [problem, open] }`,
  };

  test("gives the same artifacts on any number of workers, and after Ctrl-C or kill -9", { tags: "slow" }, async () => {
    const home = project(files);
    const whole = (await home.run("--workers", "1")).metrics("costs");

    for (const signal of ["SIGINT", "SIGKILL"] as const) {
      const kept = home.path(`${signal}/checkpoints`);
      const { child, finished } = home.start(["run", "pipeline.yaml", "--store", signal, "--workers", "2"]);
      const begun = () => existsSync(kept) && readdirSync(kept, { recursive: true }).length > 3;
      await vi.waitUntil(begun, { timeout: 120_000, interval: 2 });
      child.kill(signal);
      const { code, stderr } = await finished;
      expect([code, stderr.includes("resume")]).toEqual(signal === "SIGINT" ? [130, true] : [null, false]);

      const resumed = (await home.run("--store", signal, "--workers", "3")).metrics("costs");
      expect(resumed.solved).toBeGreaterThan(0);
      expect(resumed.solved).toBeLessThan(whole.solved);
      expect(home.objects(signal)).toEqual(home.objects());
    }
  });
});
