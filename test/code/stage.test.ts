import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { bundle } from "../../src/engine/code/bundle.ts";
import { codeKind } from "../../src/task/code/code.ts";
import { provideHost } from "../../src/task/code/host.ts";
import { ownJob } from "../../src/task/code/job.ts";
import { UserError } from "../../src/task/errors.ts";
import { saveObject } from "../../src/engine/store/objects.ts";
import { serveJobs } from "../../src/engine/workers/serve.ts";
import { project, root } from "../rig.ts";

const stage = (body, top = "") => `import { defineJob, defineStage, kinds, option } from "fewcast";
${top}
export default defineStage({ name: "mine", options: { size: option.integer("", { min: 1 }).or(2) }, takes: {}, gives: [], metrics: {},
${body}
});`;
const pipeline = "stages:\n  mine: { uses: ./mine.ts }\n";
const scaled = stage(
  "async compute(task) { console.log('hello'); return { outputs: [], metrics: { value: factor * task.options.size } }; }",
  'import { factor } from "./lib/factor.ts";',
);

test("an import reruns a stage; comments, types, encodings and the folder do not", { tags: "slow" }, async () => {
  const p = project({ "pipeline.yaml": pipeline, "mine.ts": scaled, "lib/factor.ts": "export const factor = 3;" });
  const first = await p.run();
  expect(first.metrics("mine")).toEqual({ value: 6 });
  expect(first.stderr).toContain("hello");

  p.write("lib/factor.ts", Buffer.from("\ufeff/*! é */\r\nexport const factor: number = /* c */ 3;", "utf16le"));
  const moved = project({ "tsconfig.json": '{ "compilerOptions": { "strict": false } }' });
  cpSync(p.folder, moved.folder, { recursive: true });
  expect((await moved.run()).tasks).toMatchObject([{ status: "cached" }]);

  moved.write("lib/factor.ts", "export const factor = 4;");
  expect((await moved.run()).metrics("mine")).toEqual({ value: 8 });
});

test("jobs run on workers, and a comment keeps their checkpoints", { tags: "slow" }, async () => {
  const text = stage(
    `jobs: [square], async coordinate(task) {
      const done = await Promise.all([2, 3].map((n) => task.run(square, n)));
      if (!existsSync("go")) throw new Error("not yet");
      return { outputs: [], metrics: { total: done[0].output + done[1].output, resumed: done[0].resumed } };
    }`,
    `import { existsSync } from "node:fs"; import { isMainThread } from "node:worker_threads"; const square = defineJob("square", async (n) => (isMainThread ? 0 : n * n));`,
  );
  const p = project({ "pipeline.yaml": pipeline, "mine.ts": text });
  expect((await p.run("--workers", "1")).tasks[0].error).toBe("mine.ts:6:36: not yet");
  p.write("go", "");
  p.write("mine.ts", `// A comment.\n${text}`);
  expect((await p.run()).metrics("mine")).toEqual({ total: 13, resumed: true });
});

test("mistakes in the pipeline and in stage files are located before any work", async () => {
  const idle = "async compute() { return { outputs: [] }; }";
  const p = project({
    "pipeline.yaml": `stages:
  a: { uses: ./mine.ts, with: { sise: 1 } }
  b: { uses: ./mine.ts, with: { size: 0 } }
  c: { uses: ./mien.ts }
  d: { uses: ./syntax.ts }
  e: { uses: ./empty.ts }
  f: { uses: ./top.ts }
  g: { uses: ./check.ts }
  h: { uses: ./import.ts }
`,
    "mine.ts": stage(idle),
    "syntax.ts": "\nconst x = ;",
    "empty.ts": "",
    "top.ts": 'import { defineStag } from "fewcast";\n\ndefineStag({});',
    "check.ts": stage(`check() { throw new Error("no good"); }, ${idle}`),
    "import.ts": 'import "./gone.ts";',
  });
  const { code, stderr } = await p.run();
  expect(code).toBe(2);
  for (const part of [
    "pipeline.yaml:2:33",
    'mine has no option "sise"',
    "pipeline.yaml:3:39",
    'Did you mean "mine.ts"',
    'syntax.ts:2:11: Unexpected ";"',
    "empty.ts: the file exports no stage",
    "top.ts:3:1: defineStag is not a function",
    "check.ts:4:17: no good",
    'import.ts:1:8: Could not resolve "./gone.ts"',
  ])
    expect(stderr).toContain(part);
  expect(stderr).not.toMatch(/^\s+at /m);
});

test("a failure on a worker names the user's line", async () => {
  const p = project({
    "pipeline.yaml": `stages: { a: { uses: ./a.ts }, b: { uses: ./b.ts }, c: { uses: ./c.ts }, d: { uses: ./d.ts } }`,
    "a.ts": stage("async compute() { fail(); }", 'import { fail } from "./my lib/é.ts";'),
    "my lib/é.ts": "// One.\nexport function fail() {\n  throw new RangeError('too far');\n}",
    "b.ts": stage("async compute() {}"),
    "c.ts": stage(`async compute(task) { await task.save(kinds.outcomes,
      { ids: ["a"], variables: [], values: new Float64Array(), probabilities: Float64Array.of(0.5) }); }`),
    "d.ts": stage('jobs: [], coordinate: (task) => task.run(defineJob("stray", async () => 1), 0)'),
  });
  const { tasks } = await p.run("--workers", "1");
  expect(tasks.map(({ error }) => error)).toEqual([
    "my lib/é.ts:3:9: too far",
    expect.stringContaining("b.ts: the stage must return its outputs"),
    expect.stringMatching(/^c.ts:4:\d+: the probabilities of the outcomes sum to 0.5/),
    `d.ts: the job "stray" is not in the stage's "jobs"`,
  ]);
});

test("a worker needs only the store, and runs nothing that it does not trust", async () => {
  const top = 'globalThis.loaded = true; const twice = defineJob("twice", async (n) => 2 * n);';
  const p = project({ "mine.ts": stage("jobs: [twice], async coordinate() {}", top) });
  const code = await saveObject(p.path("store"), codeKind, await bundle(p.path("mine.ts"), "mine.ts"));
  p.write("mine.ts", "");
  provideHost(() => import("../../src/library/host.ts"));
  const request = { job: ownJob.name, input: { code, job: "twice", input: 4 } };
  const requireTrust = (what) => {
    throw new UserError({ reason: `refused ${what}` });
  };
  const refused = await serveJobs(p.path("store"), [ownJob], { requireTrust })(request);
  expect(refused).toEqual({ ended: "refused", message: "refused the stage mine.ts" });
  expect(globalThis.loaded).toBeUndefined();
  expect(await serveJobs(p.path("store"), [ownJob])(request)).toEqual({ ended: "done", output: 8 });
  expect(globalThis.loaded).toBe(true);
});

test("the guide's stage runs, and a stage can ask for a built-in one", async () => {
  const guide = readFileSync(join(root, "docs/guides/own-stage.md"), "utf8");
  const block = (language) => guide.split(`\`\`\`${language}\n`)[1].split("```")[0];
  const p = project({
    "heaviest.ts": block("ts"),
    "pipeline.yaml": `${block("yaml")}  drawn: { uses: ./draw.ts, needs: [history] }\n`,
    "history.csv": "id,probability,x\na,0.2,1\nb,0.5,2\nc,0.3,3\n",
    "draw.ts": `import { builtIn, defineStage, input, kinds } from "fewcast";
      export default defineStage({ name: "draw", options: {}, takes: { outcomes: input.one(kinds.outcomes) },
        gives: [kinds.outcomes], metrics: {}, jobs: [], async coordinate(task) {
          const drawn = await task.subtask(builtIn.sample, { label: "draw", inputs: task.inputs, options: { size: 1 } });
          return { outputs: [drawn.output(kinds.outcomes)] };
        } });`,
  });
  const { of } = await p.run("--workers", "1");
  expect(p.artifact(of("scenarios")[0], "outcomes").ids).toEqual(["b", "c"]);
  expect(p.artifact(of("drawn")[0], "outcomes").ids).toHaveLength(1);
});
