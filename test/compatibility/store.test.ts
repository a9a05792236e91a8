// A store that commit b2198ee wrote, with what that commit decoded and exported from it. If this fails, users' stores
// no longer open: mend the code, not the fixture.
import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { project, root } from "../rig.ts";
import { decodedLines, filesOf } from "../store/contents.ts";

const fixture = join(root, "test/fixtures/store-1-kinds");
const store = join(fixture, "artifacts");

function copy() {
  const p = project();
  cpSync(fixture, p.folder, { recursive: true });
  return { ...p, json: async (...args) => JSON.parse((await p.fewcast(...args, "--json")).stdout) };
}

test("every kind of artifact decodes to the value that was stored", () => {
  const lines = decodedLines(store);
  expect(lines).toEqual(readFileSync(join(fixture, "decoded.jsonl"), "utf8").trimEnd().split("\n"));
  expect([...new Set(lines.map((line) => String(JSON.parse(line).kind)))].sort().join(" ")).toBe(
    "code costs decision distances features file files hold-out membership outcomes problem solution source-map task " +
      "timetable validation wait-and-see",
  );
});

test("it verifies, lists its run, and loses no result to gc", async () => {
  const { json } = copy();
  const all = {
    objects: { count: filesOf(store, "objects").length },
    tasks: { count: filesOf(store, "tasks").length },
  };
  expect(await json("store", "verify")).toMatchObject({ checked: all, problems: [] });
  expect((await json("runs")).runs).toMatchObject([{ pipelines: [{ name: "every-kind" }], tasks: 16 }]);
  // As at b2198ee, the bundled stage and a source map go: no result links to them, and a run makes them again.
  const removed = { objects: { count: 2 }, tasks: { count: 0 } };
  expect(await json("store", "gc", "--keep-runs", "1")).toMatchObject({ removed });
});

test("export gives the same scenarios from it, and show prints them", async () => {
  const { fewcast, json, read } = copy();
  expect((await fewcast("export", "pipeline.yaml", "scenarios", "--to", "scenarios.csv")).code).toBe(0);
  expect(read("scenarios.csv")).toBe(read("expected-scenarios.csv"));
  expect((await json("show", "pipeline.yaml", "scenarios")).tasks).toMatchObject([{ metrics: { size: 2 } }]);
});
