import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { renderMistakes } from "../../src/engine/pipeline/render.ts";
import stormNetwork from "../../stages/storm-network.ts";
import { mistakes, plan } from "./fakes.ts";

const page = readFileSync(new URL("../../docs/reference/pipelines.md", import.meta.url), "utf8");
const block = (language) => page.split(`\`\`\`${language}\n`)[1].split("\n```")[0];
const example = block("yaml");
const settings = { extra: [stormNetwork] };

test("the manual's first pipeline has the tasks that it says", () => {
  expect(plan(example, settings).tasks).toHaveLength(1 + 3 * 30 + 3);
});

test("the manual shows a mistake as it is printed", () => {
  const printed = renderMistakes(mistakes(example.replace("[3, 5, 10]", "[3, 0, 10]"), settings));
  expect(printed.replaceAll("p.yaml", "sizes.yaml")).toBe(block("text"));
});
