// Runs what users will copy: the example pipelines, and the pipelines and programs in the docs.
import { spawnSync } from "node:child_process";
import { cpSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { transformSync } from "esbuild";
import fastGlob from "fast-glob";
import { afterAll, beforeAll, expect, test } from "vitest";
import { parse, stringify } from "yaml";
import { workbook } from "../tables/xlsx.ts";
import { root, sharedData, SHORT_RUN, withoutSharedData } from "../rig.ts";

// One store for all, as many of them share their first stages.
const folder = mkdtempSync(join(tmpdir(), "fewcast-"));
afterAll(() => rmSync(folder, { recursive: true, force: true }));

beforeAll(() => {
  cpSync(join(root, "pipelines"), join(folder, "pipelines"), { recursive: true });
  for (const example of ["shops", "costs", "own-stage"])
    cpSync(join(root, "pipelines", example), folder, { recursive: true });
  for (const { text } of blocks("ts")) {
    const name = /^\/\/ (\S+\.ts)\n/.exec(text)?.[1];
    if (name) writeFileSync(join(folder, name), text);
  }
  const sales = [
    ["date", "demand_north", "road_closed", "note"],
    ["2025-03-01", 80, 0, "sunny"],
  ];
  writeFileSync(join(folder, "sales.xlsx"), workbook({ Daily: sales }));
  for (const name of ["data", "node_modules"]) mkdirSync(join(folder, name));
  symlinkSync(root, join(folder, "node_modules/fewcast"));
  for (const set of withoutSharedData ? [] : ["smps", "air-traffic"]) {
    for (const name of readdirSync(sharedData(set))) symlinkSync(sharedData(set, name), join(folder, "data", name));
  }
});

function succeeds(...args) {
  const { status, stdout, stderr } = spawnSync(process.execPath, [SHORT_RUN, ...args], {
    cwd: folder,
    encoding: "utf8",
  });
  expect(status, stderr).toBe(0);
  return stdout;
}
const runs = (pipeline, ...flags) => succeeds(join(root, "dist/cli.js"), "run", pipeline, ...flags);

/** The larger grids run in part. */
const PARTS = {
  "pipelines/air-traffic.yaml": ["seed=[1,2]", "size=3"],
  "pipelines/how-few.yaml": ["seed=[1,2]", "size=[1,3]"],
  "pipelines/sites.yaml": ["seed=[1,2]", "size=3"],
  "pipelines/risk.yaml": ["weight=[0,0.5]"],
  "pipelines/storm.yaml": ["seed=[1,2]"],
};

// `npm start` runs the comparison of days, and the large ones take hours.
const examples = fastGlob.sync("pipelines/**/*.yaml", { cwd: root, ignore: ["*/large/**", "*/power/compare.yaml"] });
test.each(examples.sort())("%s runs", (file) => {
  runs(file, ...(PARTS[file] ?? []).flatMap((value) => ["--set", value]));
});

test("the README shows what its command prints", () => {
  const readme = readFileSync(join(root, "README.md"), "utf8");
  const [, command, shown] = /^npx fewcast (reduce .+)\n```\n\n```text\n([^`]+)/m.exec(readme) ?? [];
  expect(succeeds(join(root, "dist/cli.js"), ...command.split(" "))).toContain(shown);
});

function blocks(language) {
  const pages = fastGlob
    .sync(["README.md", "docs/**/*.md"], { cwd: root, ignore: ["docs/reference/stages.md"] })
    .sort();
  return pages.flatMap((page) => {
    const found = readFileSync(join(root, page), "utf8").matchAll(
      new RegExp(`^\`\`\`${language}\n(.*?)^\`\`\``, "gms"),
    );
    return [...found].map(([, text], n) => ({ name: `${page}, example ${n + 1}`, text }));
  });
}

/** What the docs' loose stages take for granted. */
const around = parse(`
matrix: { seed: [1, 2], draw: [1, 2], size: [2, 3] }
stages:
  optimum: { uses: solve, needs: problem }
  samples: { uses: sample, needs: problem, with: { size: $size, seed: $seed } }
  scenarios: { uses: sample, needs: problem, with: { size: 5 } }
  decision: { uses: solve, needs: [problem, samples] }
  quality: { uses: evaluate, needs: [problem, decision] }
  guess: { uses: solve, needs: [problem, scenarios] }
  guess-quality: { uses: evaluate, needs: [problem, guess] }`);

function wholePipeline(text) {
  const written = parse(text, { merge: true });
  if ("stages" in written) return text;
  const { history, problem } = parse(readFileSync(join(root, "pipelines/shops/lp.yaml"), "utf8")).stages;
  return stringify({ ...around, stages: { history, problem, ...around.stages, ...written } });
}

// These pages need files of their own, and the tests of their subjects run them.
const pipelines = blocks("yaml").filter(
  ({ name }) => !/^docs\/guides\/(grids|typescript-model)\.md, example 1$/.test(name),
);

test.for(pipelines)("$name runs", ({ text }, { skip }) => {
  skip(withoutSharedData && text.includes("data/"));
  writeFileSync(join(folder, "example.yaml"), wholePipeline(text));
  runs("example.yaml");
});

test.for(blocks("ts"))("$name runs as a program", ({ text }) => {
  // `reduce` leaves alone the results that the pipelines above have written.
  rmSync(join(folder, "results"), { recursive: true, force: true });
  writeFileSync(join(folder, "example.mjs"), transformSync(text, { loader: "ts" }).code);
  succeeds("example.mjs");
});
