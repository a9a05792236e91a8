import { existsSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import fastGlob from "fast-glob";
import { expect, test } from "vitest";
import { root } from "../rig.ts";

const find = (...patterns) => fastGlob.sync(patterns, { cwd: root });
const read = (file) => readFileSync(join(root, file), "utf8");
const prose = (page) => read(page).replaceAll(/^```.*?^```/gms, "");
const captures = (text, pattern) => [...text.matchAll(pattern)].map(([, found]) => found);
const links = (page) => captures(prose(page), /\]\((?![a-z]+:)([^)\s]+)\)/g);
const pages = find("README.md", "docs/**/*.md");

/** The anchors that GitHub gives a page's headings. */
const anchors = (page) =>
  captures(prose(page), /^#+ (.+)$/gm).map((heading) =>
    heading
      .toLowerCase()
      .replaceAll(/[^\p{L}\p{N} _-]/gu, "")
      .replaceAll(" ", "-"),
  );

function resolves(page, link) {
  const [path, anchor] = link.split("#");
  const target = path ? join(dirname(page), path) : page;
  return existsSync(join(root, target)) && (anchor === undefined || anchors(target).includes(anchor));
}

test.each(pages)("every link and path in %s resolves", (page) => {
  expect(links(page).filter((link) => !resolves(page, link))).toEqual([]);
  const paths = captures(prose(page), /`((?:src|stages|test|scripts|bench)\/[\w./-]*)`/g);
  expect(paths.filter((path) => !existsSync(join(root, path)))).toEqual([]);
});

test("the index lists every page", () => {
  const listed = new Set(links("docs/README.md").map((link) => `docs/${link}`));
  expect(find("docs/**/*.md", "!docs/README.md").filter((page) => !listed.has(page))).toEqual([]);
});

test("every page that the code or an example names exists", () => {
  const files = find("{src,stages}/**/*.ts", "pipelines/**/*.{yaml,py,ts}");
  const named = files.flatMap((file) => captures(read(file), /\b(docs\/[\w/-]+\.md)/g));
  expect(named).not.toEqual([]);
  expect(named.filter((page) => !resolves("README.md", page))).toEqual([]);
});
