import { existsSync, readdirSync, statSync, truncateSync, writeFileSync } from "node:fs";
import { expect, test, vi } from "vitest";
import { cacheStatus } from "../../src/engine/cache-status.ts";
import { planFiles, cacheSettings } from "../../src/library/experiment.ts";
import { listRuns, readRunTasks } from "../../src/engine/store/runs.ts";
import { project } from "../rig.ts";
import { eachOf } from "../quick-and-slow.ts";

const PIPELINE = `name: small
params: { days: 20 }
matrix: { seed: [1, 2] }
stages:
  problem: { uses: sites, with: { sites: 3, customers: 6, groups: 2, outcomes: $days } }
  samples: { uses: sample, needs: [problem], with: { size: 2, seed: $seed } }
  naive:   { uses: solve, needs: [problem, samples] }
  costs:   { uses: evaluate, needs: [problem, naive] }
  vectors: { uses: features, needs: [problem, costs], gather: [seed], with: { space: corrected } }
`;

function setUp(files = {}) {
  const home = project({ "pipeline.yaml": PIPELINE, ...files });
  const json = async (...args) => JSON.parse((await home.fewcast(...args, "--json")).stdout);
  const plan = async (...flags) => (await json("plan", "pipeline.yaml", ...flags)).tasks;
  const snapshot = () =>
    readdirSync(home.path("artifacts"), { recursive: true, encoding: "utf8" }).map((name) => {
      return [name, statSync(home.path(`artifacts/${name}`)).mtimeMs];
    });
  return { ...home, json, plan, snapshot };
}

test("plan knows the keys of a run's tasks, and show prints their results", async () => {
  const home = setUp();
  const { tasks, metrics } = await home.run("--only", "problem");
  const [problem, ...rest] = await home.plan();
  expect(problem).toMatchObject({ status: "cached", key: tasks[0].key });
  expect(rest.map(({ status }) => status)).toEqual(["run", "run", ...Array(5).fill("wait")]);
  const { stdout } = await home.fewcast("show", "pipeline.yaml", "problem", "--format", "csv");
  expect(stdout.split("\n")[1]).toContain(String(metrics("problem").outcomes));
});

test("plan and show agree with run, write nothing, and say what changed", { tags: "slow" }, async () => {
  const home = setUp();
  expect((await home.plan()).map(({ status }) => status)).toEqual(["run", ...Array(7).fill("wait")]);
  expect(existsSync(home.path("artifacts"))).toBe(false);

  const part = await home.run("--where", "seed=2");
  expect(part.tasks.map(({ stage }) => stage)).toEqual(["problem", "samples", "naive", "costs"]);
  expect(part.stderr).toContain("outside --where: vectors");
  const csv = await home.fewcast("show", "pipeline.yaml", "costs", "--format", "csv");
  expect(csv.stdout.split("\n").map((line) => line.split(",").slice(0, 2).join())).toEqual([
    "seed,objective",
    `2,${part.metrics("costs").objective}`,
    "",
  ]);
  expect(csv.stderr).toContain("No result yet for 1 of 2 tasks");

  const whole = await home.run();
  const before = home.snapshot();
  expect((await home.plan()).map(({ status, key }) => [status, key])).toEqual(
    whole.tasks.map(({ key }) => ["cached", key]),
  );
  const { stdout } = await home.fewcast("plan", "pipeline.yaml", "--set", "days=21");
  expect(stdout).toContain("problem: option outcomes changed: 20 → 21");
  expect(stdout).toContain("samples: waits for problem");
  expect(home.snapshot()).toEqual(before);

  const plans = await planFiles([home.path("pipeline.yaml")], []);
  const { hashes } = await cacheStatus(plans, cacheSettings({ store: home.path("artifacts") }));
  expect([...hashes].sort()).toEqual(home.objects());

  const forced = await home.run("--force", "costs");
  expect(forced.ran).toEqual(["costs"]);
  expect(forced.metrics("costs").solved).toBeGreaterThan(0);

  const longer = await home.run("--set", "days=21", "--only", "costs");
  const { tasks } = await home.json("runs", "3", "4");
  expect(tasks[0].changes).toEqual([{ what: "option", name: "outcomes", old: 20, new: 21 }]);
  expect(tasks.find(({ stage }) => stage === "costs").metrics).toContainEqual({
    name: "objective",
    old: whole.metrics("costs").objective,
    new: longer.metrics("costs").objective,
  });
  expect(tasks.at(-1).status).toEqual({ old: "cached", new: null });
});

test("plan tells a changed file, a changed input, damage and a failure apart", { tags: "slow" }, async () => {
  const home = setUp({
    "a.csv": "x\n1\n2\n",
    "pipeline.yaml": `name: file
stages:
  data: { uses: outcomes, with: { path: a.csv } }
  some: { uses: sample, needs: [data], with: { size: 1 } }
`,
  });
  const why = async () => (await home.plan()).map((task) => task.why.join());
  await home.run();
  home.write("a.csv", "x\n1\n3\n");
  expect((await why())[0]).toMatch(/^file a.csv changed: \w{10} → \w{10}$/);
  const [data] = (await home.run("--only", "data")).tasks;
  expect((await why())[1]).toMatch(
    new RegExp(`^input outcomes changed: \\w+ → ${data.outputs.outcomes.slice(0, 10)}$`),
  );
  writeFileSync(home.objectPath(data.outputs.outcomes), "junk");
  expect((await why())[0]).toBe("its stored result is damaged");
  home.write("a.csv", "x\n");
  await home.run();
  expect((await why())[0]).toContain("it failed last time: a.csv");
});

eachOf({
  quick: [
    [["run", "--only", "cost"], 'Did you mean "costs"?'],
    [["plan", "--where", "seed=3"], "It has 1, 2"],
  ],
  slow: [
    [["run", "--force", "naive", "--only", "samples"], "is forced, but left out"],
    [["plan", "--where", "sed=1"], 'Did you mean "seed"?'],
    [["show", "vectors", "--where", "seed=1"], 'Stage "vectors" does not vary over an axis "seed"'],
  ],
})("%j is a mistake", async ([command, ...rest], message) => {
  const { code, stderr } = await setUp().fewcast(command, "pipeline.yaml", ...rest);
  expect(stderr).toContain(message);
  expect(code).toBe(2);
});

test(
  "after kill -9, plan says how far a task came, and a torn record is still read",
  { tags: "slow" },
  async () => {
    const home = setUp({
      "pipeline.yaml": PIPELINE.replace("sites: 3, customers: 6, groups: 2", "sites: 10, customers: 50, groups: 50"),
    });
    const flags = ["--set", "days=5000", "--where", "seed=1"];
    const store = home.path("artifacts");
    const notes = () => listRuns(store).flatMap(({ id }) => readRunTasks(store, id));
    const { child, finished } = home.start(["run", "pipeline.yaml", "--workers", "1", ...flags]);
    await vi.waitFor(() => expect(notes().at(-1).progress.done).toBeGreaterThan(0), { timeout: 40_000 });
    child.kill("SIGKILL");
    await finished;

    const [run] = listRuns(store);
    expect(run.ending).toBeUndefined();
    const costs = (await home.plan(...flags)).at(-1);
    expect(costs.why).toEqual(["an earlier run has not finished it"]);
    expect(costs.checkpointed).toMatchObject({
      jobs: readdirSync(`${store}/checkpoints/${costs.key}`).length,
      progress: { total: 5000, unit: "outcomes" },
    });

    const file = `${store}/runs/${run.id}.jsonl.gz`;
    truncateSync(file, statSync(file).size - 30);
    expect(notes()[0]).toMatchObject({ stage: "problem", status: "ran" });
  },
  60_000,
);
