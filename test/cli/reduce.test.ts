import { existsSync, readFileSync, rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { gzipSync } from "node:zlib";
import { expect, test, vi } from "vitest";
import { parse } from "yaml";
import { planFile } from "../../src/library/experiment.ts";
import { kindOf } from "../../src/library/reduce/models.ts";
import { writePipeline } from "../../src/library/reduce/prepare.ts";
import { reword } from "../../src/library/reduce/request.ts";
import { project, root } from "../rig.ts";

// Stock costs 1 and a shortage 4. The best stock is 30, which costs 30 + 4 × 70 / 5 = 86.
const costOf = (stock) => stock + [0, 10, 20, 30, 100].reduce((sum, d) => sum + (4 * Math.max(0, d - stock)) / 5, 0);
const files = {
  "m.lp": "Minimize\n obj: stock + 4 short\nSubject To\n need: stock + short >= 1\nEnd\n",
  "h.csv": "id,demand\na,0\nb,10\nc,20\nd,30\ne,100\n",
  "r.yaml": "demand: rhs:need\n",
};
const named = (field) => `<${field}>`;

function asking(more = {}) {
  const made = project({ ...files, ...more });
  const { path } = made;
  const usual = { model: path("m.lp"), history: path("h.csv"), random: path("r.yaml"), firstStage: ["stock"] };
  const request = { ...usual, out: path("out") };
  return {
    ...made,
    request,
    prepare: (changes = {}, set = []) => writePipeline({ command: "reduce", ...request, ...changes }, set, named),
  };
}

test("the command leaves its files, ends with the answer, and the function gives the same", async () => {
  const { fewcast, read, path, request } = asking();
  const flags = "--first-stage stock --random r.yaml --size 1 --keep c --effort 2 --gap 1% --workers 1 --out out".split(
    " ",
  );
  const { code, stdout, stderr } = await fewcast("reduce", "m.lp", "h.csv", ...flags);
  expect(code, stderr).toBe(0);
  expect(stdout).toMatch(
    /: c \(100%\)\nDecision +stock = 20\nCost +92 .*\nRegret +6\.98% .*\(86\)\n[^]*Files +In out: /,
  );
  expect(read("out/scenarios.csv")).toMatch(/c,1,20/);
  expect(read("out/decision.csv")).toMatch(/stock,20\b/);
  expect(read("out/best-decision.csv")).toMatch(/stock,30\b/);
  expect(read("out/report.html")).toMatch(/7% against the proven optimum \(86\.000\)/);
  expect(parse(read("out/pipeline.yaml")).stages.history.with.path).toBe("../h.csv");
  expect(parse(read("out/pipeline.yaml")).stages.reduced.with.gap).toBe(0.01);

  const { reduce } = await import(pathToFileURL(join(root, "dist/index.js")).href);
  const found = await reduce({ ...request, size: 1, keep: ["c"], effort: 2, store: path("artifacts"), workers: 1 });
  expect(found).toMatchObject({
    scenarios: [{ id: "c", values: { demand: 20 } }],
    weights: [1],
    decision: { stock: 20 },
    bestDecision: { stock: 30 },
    metrics: {
      objective: expect.closeTo(costOf(20)),
      best: expect.closeTo(costOf(30)),
      regret: expect.closeTo(6 / 86, 6),
    },
  });
  expect(Object.values(found.files).filter((file) => !existsSync(String(file)))).toEqual([]);
});

test("awkward paths and names survive in the pipeline", async () => {
  const [model, history] = [`$a "b" #1/{m}: [x].lp.gz`, "$it's [1]*.csv"];
  const { prepare, path } = asking({ [model]: gzipSync(files["m.lp"]), [history]: files["h.csv"] });
  const keep = ["007", "$x", "null", "a, b", "1e3"];
  const file = prepare({ model: path(model), history: path(history), keep, out: path("o [u] {t}") });
  const { tasks } = await planFile(file, []);
  expect(tasks.flatMap((task) => task.files.map((each) => each.path))).toEqual([
    path(history),
    path("r.yaml"),
    path(model),
  ]);
  expect(tasks.find(({ stage }) => stage === "reduced").options.keep).toEqual(keep);
});

test("only an unedited pipeline is replaced, and never an input", () => {
  const { prepare, write, read, path } = asking({ "own/scenarios.csv": files["h.csv"] });
  prepare({ size: 2 });
  expect(readFileSync(prepare({ size: 3 }), "utf8")).toContain("size: 3");
  const edited = read("out/pipeline.yaml").replace("size: 3", "size: 4");
  write("out/pipeline.yaml", edited);
  expect(() => prepare()).toThrow("edited by hand");
  expect(read("out/pipeline.yaml")).toBe(edited);
  symlinkSync(path("own"), path("link"));
  expect(() => prepare({ history: path("own/scenarios.csv"), out: path("link") })).toThrow("this is an input");
});

test.each(["scenarios.csv", "decision.csv", "best-decision.csv", "membership.csv", "report.html"])(
  "a user's own %s stops the call before anything is written",
  (name) => {
    const { prepare, path } = asking({ [`out/${name}`]: "mine" });
    expect(() => prepare()).toThrow(`${name}: fewcast did not write this`);
    expect(existsSync(path("out/pipeline.yaml"))).toBe(false);
  },
);

test(
  "results are replaced, whichever command or release wrote them, until they are edited",
  { tags: "slow" },
  async () => {
    const { fewcast, read, write, path } = asking({ "results/notes.txt": "mine" });
    const reduce = (size) =>
      fewcast(..."reduce m.lp h.csv --first-stage stock --random r.yaml --effort 2 --size".split(" "), size);
    const run = (size) => fewcast("run", "results/pipeline.yaml", "--set", `size=${size}`);
    const codes = [await reduce("1"), await run("2"), await reduce("3")];
    rmSync(path("results/.fewcast-written"));
    codes.push(await reduce("1"));
    write("results/decision.csv", "mine");
    codes.push(await reduce("2"), await run("2"));
    expect(codes.map(({ code }) => code)).toEqual([0, 0, 0, 0, 2, 1]);
    expect([read("results/decision.csv"), read("results/notes.txt")]).toEqual(["mine", "mine"]);
  },
);

test("mistakes are in the caller's terms, and nothing is written", () => {
  const { prepare, path } = asking({ "bad.yaml": "demand: rhs:need\nother: { target: offset, scale: x }\n" });
  expect(() => prepare({ firstStage: undefined })).toThrow("needs <firstStage>");
  expect(() => prepare({ history: [] })).toThrow("needs <history>");
  expect(() => prepare({ sampleSize: 5 })).toThrow("takes no <sampleSize>");
  expect(() => prepare({ model: path("h.csv") })).toThrow("not a model");
  expect(() => prepare({ history: path("hh.csv") })).toThrow("no such file");
  expect(() => prepare({ size: 1, keep: ["a", "b"] })).toThrow(/^<keep> names 2 outcomes, but <size>/);
  expect(() => prepare({ holdOut: 1 })).toThrow(/^<holdOut> must be below 1/);
  expect(() => prepare({ random: path("bad.yaml") })).toThrow('bad.yaml:2: "scale" must be a number');
  expect(existsSync(path("out"))).toBe(false);
  expect(reword('Raise `effort`. There is no variable "size"', named)).toBe(
    'Raise <effort>. There is no variable "size"',
  );
});

test("each kind of model goes to its stage", () => {
  const { path } = project({ "p.mps": "", "p.tim": "", "q.cor": "", "l.smps": "", "m.ts": "", "air/flights.csv": "" });
  const uses = (name, more = {}) => kindOf({ command: "reduce", model: path(name), ...more }, named).uses;
  for (const name of ["p", "p.mps", "q.cor", "l", "l.smps"]) expect(uses(name)).toBe("smps");
  expect(uses("air")).toBe("air-traffic");
  expect(uses("m.ts", { history: "h.csv" })).toBe("model");
  expect(uses("p.mps", { history: "h.csv", firstStage: ["x"] })).toBe("model");
});

test("within takes a percentage, in the file and in --set", async () => {
  const file = asking().prepare({ within: "0.7%" });
  const within = async (...set) =>
    (await planFile(file, set)).tasks.find(({ stage }) => stage === "reduced").options.within;
  expect([await within(), await within("within=2 %"), await within("within=0.03")]).toEqual([0.007, 0.02, 0.03]);
  await expect(within("within=-1%")).rejects.toThrow("a percentage such as 1%");
});

test.each([
  ["SIGINT", 130],
  ["SIGTERM", 130],
  ["--max-time", 75],
])("%s stops the search with no failed task", { tags: "slow" }, async (how, code) => {
  const { start, path } = project({
    "pipeline.yaml": `
stages:
  problem: { uses: sites }
  reduced: { uses: reduce, needs: problem, with: { size: 3, effort: 100000 } }`,
  });
  const { child, finished } = start(["run", "pipeline.yaml", "--json", ...(code === 75 ? [how, "4s"] : [])]);
  if (code === 130) {
    await vi.waitUntil(() => existsSync(path("artifacts/checkpoints")), { timeout: 30_000 });
    child.kill(how);
  }
  const ended = await finished;
  expect(ended.code, ended.stderr).toBe(code);
  expect(JSON.parse(ended.stdout).tasks.map(({ status }) => status)).not.toContain("failed");
});
