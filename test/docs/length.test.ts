import { readFileSync } from "node:fs";
import { join } from "node:path";
import fastGlob from "fast-glob";
import { expect, test } from "vitest";
import { root } from "../rig.ts";

test("the manual has at most 19,000 words, apart from the generated stage reference", () => {
  const pages = fastGlob.sync(["README.md", "docs/**/*.md"], { cwd: root, ignore: ["docs/reference/stages.md"] });
  // As `wc -w` counts them.
  const words = pages.flatMap((page) => readFileSync(join(root, page), "utf8").match(/\S+/g) ?? []);
  expect(pages).toContain("docs/tutorial.md");
  expect(words.length).toBeLessThanOrEqual(19_000);
});
