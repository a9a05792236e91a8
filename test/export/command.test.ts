import { readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { project, root } from "../rig.ts";
import { eachOf } from "../quick-and-slow.ts";

const example = readFileSync(join(root, "pipelines/export.yaml"), "utf8");
const cells = (csv) =>
  csv
    .trim()
    .split("\n")
    .map((line) => line.split(","));
const history = "id,x\n=1+1,1\n-a,2\n@b,9\n";
const small = `
matrix: { size: [1, 2] }
stages:
  data: { uses: outcomes, with: { path: history.csv } }
  other: { uses: outcomes, with: { path: other.csv } }
  vectors: { uses: features, needs: [data], with: { space: input } }
  apart: { uses: distances, needs: [vectors] }
  set: { uses: cluster, needs: [data, apart], with: { size: $size } }
`;
const smallProject = (more = "") => {
  const here = project({ "pipeline.yaml": small + more, "history.csv": history, "other.csv": history });
  return { ...here, exported: (...args) => here.fewcast("export", "pipeline.yaml", "--workers", "1", ...args) };
};

test(
  "the example's files read back, come back when deleted, and are what the command writes",
  { tags: "slow" },
  async () => {
    const { run, read, write, path, fewcast } = project({ "pipeline.yaml": example });
    const first = await run("--workers", "1");
    expect(first.code).toBe(0);

    const [header, ...costs] = cells(read("results/costs.csv"));
    expect(header).toEqual(["id", "probability", "costs[seed=1]", "costs[seed=2]", "costs[seed=3]"]);
    const groups = cells(read("results/membership.csv")).slice(1);
    for (const { id, probability } of JSON.parse(read("results/scenarios.json")).scenarios) {
      expect(groups.filter((row) => row[2] === id).length / 60).toBeCloseTo(probability, 12);
    }
    const objectives = cells(read("results/pool.csv")).map((row) => row[2]);
    expect(objectives).toEqual(["objective", ...first.of("costs").map(({ metrics }) => `${metrics.objective}`)]);

    const exported = (stage, ...args) => fewcast("export", "pipeline.yaml", stage, "--workers", "1", "--to", ...args);
    await Promise.all([
      exported("costs", "c.csv"),
      exported("decision", "d.txt", "--format", "mps"),
      exported("pool", "p{seed}.csv"),
    ]);
    expect(read("c.csv")).toBe(read("results/costs.csv"));
    expect(read("d.txt")).toBe(read("results/reduced.mps"));

    const decision = read("results/decision.csv");
    rmSync(path("results/decision.csv"));
    expect((await run()).ran).toEqual([]);
    expect(read("results/decision.csv")).toBe(decision);

    const readers = [
      "back: { uses: smps, with: { path: results/reduced.smps } }",
      "back-solved: { uses: solve, needs: [back] }",
      "set: { uses: outcomes, with: { path: results/scenarios.csv } }",
      "chosen: { uses: decision, needs: [problem], with: { path: results/decision.csv } }",
      "read: { uses: costs, with: { path: results/costs.csv } }",
      "again: { uses: export, needs: [read], with: { what: costs, path: again.csv } }",
      "third: { uses: decision, needs: [problem], with: { path: p3.csv } }",
      "set-cost: { uses: evaluate, needs: [problem, set, chosen] }",
    ];
    write("pipeline.yaml", example.replace(/ {2}#[^]*/, readers.map((line) => `  ${line}\n`).join("")));
    const second = await run("--workers", "1");
    expect(read("again.csv")).toBe(read("results/costs.csv"));
    const { objective } = first.metrics("decision");
    expect(second.metrics("back-solved").objective).toBeCloseTo(objective, 6);
    expect(second.metrics("set-cost").objective).toBeCloseTo(objective, 6);
    expect(second.of("chosen")[0].outputs.decision).toBe(first.of("decision")[0].outputs.decision);
    const recourse = costs.reduce((sum, row) => sum + row[1] * row[4], 0);
    expect(second.metrics("third")["first-stage"] + recourse).toBeCloseTo(first.of("costs")[2].metrics.objective, 6);
  },
  60_000,
);

test(
  "the command runs only what it needs, and the extension decides the format",
  { tags: "slow" },
  async () => {
    const { exported, read, path } = smallProject();
    const { stdout } = await exported("data", "--to", "out/a.csv", "--json");
    expect(JSON.parse(stdout).tasks.map(({ stage }) => stage)).toEqual(["data", "export of data"]);
    expect(cells(read("out/a.csv")).map(([id]) => id)).toEqual(["id", "'=1+1", "'-a", "'@b"]);
    await exported("data", "--to", "out/a.JSON");
    expect(JSON.parse(read("out/a.JSON")).scenarios[0].id).toBe("=1+1");

    await exported("set", "--to", "sets/s.csv");
    expect(readdirSync(path("sets"))).toEqual(["s-size-1.csv", "s-size-2.csv"]);
    await exported("set", "--what", "table", "--to", "t.json");
    expect(JSON.parse(read("t.json"))).toMatchObject(
      [1, 2].map((size) => ({ stage: "set", size, "result-size": size })),
    );
  },
  60_000,
);

test(
  "the command writes a table that a stage shows",
  { tags: "slow" },
  async () => {
    const more = `
  quality: { uses: evaluate, needs: [problem, decision] }
  verdict: { uses: validate, needs: [problem, scenarios, decision, quality] }`;
    const { fewcast, read } = project({ "p.yaml": example.replace("outcomes: 60", "outcomes: 8") + more });
    const exported = (...args) => fewcast("export", "p.yaml", "verdict", "--workers", "1", "--to", "v.json", ...args);
    const [{ title, columns, rows }] = JSON.parse((await exported("--json")).stdout).tasks.at(-2).tables;
    await exported("--table", title);
    expect(JSON.parse(read("v.json")).map((row) => columns.map((name) => row[name]))).toEqual(rows);
    expect((await exported("--table", "nonsense")).stderr).toContain(`The tables are: "${title}"`);
  },
  60_000,
);

eachOf({ quick: ["history.csv"], slow: ["other.csv", "pipeline.yaml"] })("%s is never overwritten", async (file) => {
  const { exported, read } = smallProject();
  const before = read(file);
  const { code, stderr } = await exported("data", "--to", file, "--format", "csv");
  expect([code, read(file)]).toEqual([1, before]);
  expect(stderr).toContain("not overwritten");
});

test(
  "a file that a model imports through another is never overwritten, by an export or by a CI file",
  { tags: "slow" },
  async () => {
    const { exported, fewcast, read, write } = smallProject("  problem: { uses: model, with: { path: model.ts } }");
    write("model.ts", 'export { default } from "./lib/shop.ts";');
    write("lib/shop.ts", 'import price from "./price.json";\nexport default price;');
    write("lib/price.json", "5");
    const attempts = [
      await exported("data", "--to", "lib/price.json"),
      await fewcast("run", "pipeline.yaml", "--only", "data", "--junit", "lib/price.json"),
    ];
    for (const { stderr } of attempts) expect(stderr).toContain("not overwritten");
    expect(read("lib/price.json")).toBe("5");
  },
);

eachOf({
  quick: [
    [["dat", "--to", "a.csv"], 'Did you mean "data"'],
    [["data", "--to", "a.mps"], "No problem goes with"],
  ],
  slow: [
    [["data", "--to", "a.xls"], "does not say which format"],
    [["data", "--to", "a.csv", "--what", "membership"], "These stages do: set"],
    [["data", "--to", "a.smps", "--what", "decision"], "cannot be written as SMPS"],
    [["set", "--to", "{sise}.csv"], 'Did you mean "size"'],
  ],
})("%j is a mistake in the call", async (args, message) => {
  const { code, stderr } = await smallProject().exported(...args);
  expect(stderr).toContain(message);
  expect(code).toBe(2);
});

test("mistakes in export stages are found before any work", async () => {
  const { code, stderr } = await smallProject(`
  vague: { uses: export, needs: [set], with: { path: a.csv } }
  alone: { uses: export, needs: [set], with: { path: a.smps } }`).run();
  expect(stderr).toMatch(/does not say what to export[^]*"alone" takes problem/);
  expect(code).toBe(2);
});
