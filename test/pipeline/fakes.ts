// Small stage types with the inputs and outputs of the real ones, and a disk in memory.
import { basename, dirname } from "node:path";
import { expect } from "vitest";
import { planPipeline } from "../../src/engine/pipeline/index.ts";
import { renderMistakes } from "../../src/engine/pipeline/render.ts";
import { input } from "../../src/task/inputs.ts";
import { option } from "../../src/task/options.ts";

export const fake = (name, gives, rest = {}) => ({
  name,
  options: {},
  takes: {},
  metrics: { a: "", b: "", x: "", y: "" },
  gives: gives.map((kind) => ({ name: kind })),
  ...rest,
});

const one = (...kinds) => Object.fromEntries(kinds.map((name) => [name, input.one({ name })]));
const many = (...kinds) => Object.fromEntries(kinds.map((name) => [name, input.gathered({ name })]));
const size = option.integer("How many.", { min: 1 });

export const types = [
  fake("smps", ["problem", "outcomes"], {
    options: { path: option.path("The stem.") },
    files: ({ path }) => [{ role: "core", path: `${path}.cor`, option: "path" }],
  }),
  fake("outcomes", ["outcomes"], { options: { path: option.file("A table.") } }),
  fake("sample", ["outcomes"], { options: { size, seed: option.integer("Seed.").or(1) }, takes: one("outcomes") }),
  fake("solve", ["decision"], {
    options: { gap: option.number("Gap.", { min: 0, max: 1 }).optional() },
    takes: one("problem", "outcomes"),
  }),
  fake("evaluate", ["costs"], { takes: one("problem", "outcomes", "decision") }),
  fake("features", ["features"], {
    options: { space: option.choice("Space.", ["input", "output", "feature", "corrected"]) },
    takes: { ...one("outcomes"), ...many("costs") },
    adjustInputs: ({ space }) => (space === "input" ? { costs: "unused" } : {}),
  }),
  fake("distances", ["distances"], { takes: one("features") }),
  fake("cluster", ["outcomes"], {
    options: { method: option.choice("Method.", ["k-median"]), size },
    takes: one("outcomes", "distances"),
  }),
  fake("validate", ["validation"], { takes: { ...one("problem"), ...many("outcomes", "decision", "costs") } }),
  fake("any", ["thing"], {
    options: {
      n: option.number("A number.").optional(),
      text: option.text("Some text.").optional(),
      flag: option.boolean("A switch.").or(false),
      numbers: option.list(option.number("Numbers.")).optional(),
      tables: option.list(option.file("Tables.")).optional(),
    },
    takes: { things: input.gathered({ name: "thing" }, { required: false }) },
  }),
];

const paths = ["/project/data/sslp.cor", "/project/data/days.csv", "/project/007", "/here/mine.csv", "/here/a #2.csv"];
const folders = paths.flatMap((path) => [dirname(path), dirname(dirname(path))]);
const disk = {
  kind: (path) => (paths.includes(path) ? "file" : folders.includes(path) ? "folder" : undefined),
  list: (folder) => [...paths, ...folders].filter((path) => dirname(path) === folder).map((path) => basename(path)),
};

const attempt = (text, { set = [], extra = [] } = {}) =>
  planPipeline({
    file: "p.yaml",
    folder: "/project",
    cwd: "/here",
    text,
    overrides: set,
    types: [...types, ...extra],
    disk,
  });

export function plan(text, settings) {
  const result = attempt(text, settings);
  expect(renderMistakes(result.mistakes ?? [])).toBe("");
  return result.plan;
}

export const mistakes = (text, settings) => attempt(text, settings).mistakes ?? [];

export const contract = `name: server-location
params:
  data: data/sslp
matrix:
  seed: { from: 1, to: 10 }
  space: [input, output, feature, corrected]
  size: [3, 5, 10]
stages:
  problem:   { uses: smps, with: { path: $data } }
  samples:   { uses: sample, needs: [problem], with: { size: 3, seed: $seed } }
  naive:     { uses: solve, needs: [problem, samples] }
  costs:     { uses: evaluate, needs: [problem, naive] }
  vectors:   { uses: features, needs: [problem, costs], gather: [seed], with: { space: $space } }
  apart:     { uses: distances, needs: [vectors] }
  scenarios: { uses: cluster, needs: [problem, apart], with: { method: k-median, size: $size } }
  decision:  { uses: solve, needs: [problem, scenarios] }
  quality:   { uses: evaluate, needs: [problem, decision] }
  verdict:   { uses: validate, needs: [problem, scenarios, decision, quality], gather: [size] }
`;
