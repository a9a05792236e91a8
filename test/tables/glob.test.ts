import { chmodSync, mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, relative, sep } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { disk } from "../../src/engine/pipeline/disk.ts";

function folderOf(...names) {
  const folder = mkdtempSync(join(tmpdir(), "glob (1) [a] "));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  for (const name of names) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), "");
  }
  const find = (pattern, kind = "file") =>
    disk.glob(join(folder, pattern), kind).map((path) => relative(folder, path).replaceAll(sep, "/"));
  return { folder, find };
}

test.each(["(north)", "[north]", "{n,s}", "+(n)", "!(n)", "@n $1 ^2 #3", "(n", "n]", "it's"])(
  "%s is plain text in the names of files and folders",
  (mark) => {
    const wanted = [`a/${mark}/sales ${mark} 1.csv`, `b/${mark}/sales ${mark} 2.csv`];
    const { find } = folderOf(
      ...wanted,
      `a/${mark}/sales n 1.csv`,
      `a/${mark}/sales (south) 1.csv`,
      "a/n/sales n 1.csv",
    );
    for (const pattern of [`*/${mark}/sales ${mark} *.csv`, `**/sales*${mark}*.csv`])
      expect(find(pattern)).toEqual(wanted);
    expect(find(`*/${mark}`, "folder")).toEqual([`a/${mark}`, `b/${mark}`]);
  },
);

test.each([
  ["a[12].csv", ["a1.csv", "a2.csv"]],
  ["{a1,b (n) 2}.csv", ["a1.csv", "b (n) 2.csv"]],
  ["b (n) [12].csv", ["b (n) 1.csv", "b (n) 2.csv"]],
  ["b (n) {1,3}.csv", ["b (n) 1.csv"]],
  ["b*(s)*.csv", []],
  ["a(1|3).csv", ["a1.csv", "a3.csv"]],
  ["a!(1).csv", ["a2.csv", "a3.csv"]],
  ["**/?1.csv", ["a1.csv", "sub/c1.csv"]],
  ["sub/**", ["sub/c1.csv"]],
])("%s", (pattern, expected) => {
  const names = ["a1", "a2", "a3", "b (n) 1", "b (n) 2", "sub/c1", ".1", ".hidden/d1"];
  expect(folderOf(...names.map((name) => `${name}.csv`)).find(pattern)).toEqual(expected);
});

test.skipIf(process.platform === "win32")("a link that leads back is not followed", () => {
  const { folder, find } = folderOf("a/1.csv");
  symlinkSync(folder, join(folder, "a/up"));
  expect(find("**/*.csv")).toEqual(["a/1.csv"]);
});

test.skipIf(process.platform === "win32")("a folder that cannot be read is an error if it could hold a match", () => {
  const { folder, find } = folderOf("open/1.csv", "shut/1.csv");
  chmodSync(folder, 0o755);
  chmodSync(join(folder, "shut"), 0);
  // Permissions do not bind the superuser.
  const isRoot = process.geteuid() === 0;
  if (isRoot) process.seteuid(65_534);
  try {
    for (const pattern of ["*/*.csv", "**/*.csv", "*/1.csv", "shut/*.csv", "*/[12].csv", "{open,shut}/1.csv"]) {
      expect(() => find(pattern), pattern).toThrow(/shut.*cannot look for files here/);
    }
    expect(find("o*/*.csv")).toEqual(["open/1.csv"]);
  } finally {
    if (isRoot) process.seteuid(0);
    chmodSync(join(folder, "shut"), 0o755);
  }
});
