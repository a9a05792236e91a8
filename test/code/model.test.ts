import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { project, root } from "../rig.ts";

const guide = readFileSync(join(root, "docs/guides/typescript-model.md"), "utf8");
const block = (language) => guide.split(`\`\`\`${language}\n`)[1].split("```")[0];
const files = { "model.ts": block("ts"), "history.csv": block("csv"), "pipeline.yaml": block("yaml") };

test("the guide's model is solved, and reruns for an import but not for a comment", { tags: "slow" }, async () => {
  const p = project(files);
  const run = () => p.run("--workers", "1");
  expect((await run()).metrics("decision").objective).toBeCloseTo((5 * (80 + 100 + 100)) / 3 - 2 * 100);

  p.write("price.json", "5");
  const text = `import price from "./price.json";\n${files["model.ts"].replace("times(5)", "times(price)")}`;
  p.write("model.ts", text);
  expect((await run()).ran).toEqual(["problem"]);
  p.write("model.ts", `// A comment.\n\n${text}`.replaceAll("\n", "\r\n"));
  expect((await run()).ran).toEqual([]);
  p.write("price.json", "9");
  expect((await run()).metrics("decision").objective).toBeCloseTo((9 * (80 + 100 + 150)) / 3 - 2 * 150);
});

test("a model's mistakes are shown at its own lines", { tags: "slow" }, async () => {
  const edits = {
    syntax: ['"order",', '"order",,'],
    product: ["sell.times(5)", "sell.times(order)"],
    column: ['random("demand"', 'random("demnad"'],
    unexported: ["export default", ""],
  };
  const p = project({
    ...files,
    ...Object.fromEntries(Object.entries(edits).map(([name, [a, b]]) => [`${name}.ts`, block("ts").replace(a, b)])),
    "pipeline.yaml": `matrix: { file: [${Object.keys(edits)
      .map((name) => `${name}.ts`)
      .join(", ")}] }\n${block("yaml").replace("model.ts", "$file")}`,
  });
  expect((await p.run("--workers", "1")).of("problem").map(({ error }) => error)).toEqual([
    'syntax.ts:6:42: Unexpected ","',
    'product.ts:10:23: cannot multiply "sell" by "order". The model must be linear',
    expect.stringMatching(/^column.ts: .* no column for the random parameter "demnad". Did you mean "demand"/),
    expect.stringContaining("unexported.ts: the file exports no model"),
  ]);
});

test(
  "the shops give the same problem in TypeScript as in LP, and the example stage runs",
  { tags: "slow" },
  async () => {
    const examples = ["shops/lp.yaml", "shops/typescript.yaml", "own-stage/pipeline.yaml"];
    const paths = examples.map((name) => join(root, "pipelines", name));
    const { code, stdout } = await project().fewcast("run", ...paths, "--json", "--workers", "1");
    expect(code).toBe(0);
    const problems = JSON.parse(stdout).tasks.filter(({ stage }) => stage === "problem");
    expect(problems).toHaveLength(3);
    expect(new Set(problems.map(({ outputs }) => outputs.problem)).size).toBe(1);
  },
);
