import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { expect, test } from "vitest";
import { readHistory } from "../../src/formats/tables/outcomes/read.ts";
import { entryOf, matchingFiles } from "../../src/task/file-patterns.ts";
import { firstEqualRows } from "../../src/model/outcomes.ts";
import { project } from "../rig.ts";
import { workbook } from "./xlsx.ts";

const read = (texts, choice = {}) =>
  readHistory(
    texts.map((text, n) => ({ name: `${"ab"[n]}.csv`, bytes: Buffer.from(text) })),
    choice,
  ).outcomes;

const SHEET = "Sales\nDate,shop (n),shop (s),Rain mm,note\n2025-03-01,1,2,3,fair\n2025-03-02,4,5,6,";

test("id and columns pick from an ordinary spreadsheet", () => {
  const { ids, variables, values } = read([SHEET], { id: "date", columns: ["rain_mm", "Shop (*"] });
  expect(ids).toEqual(["2025-03-01", "2025-03-02"]);
  expect(variables).toEqual(["shop (n)", "shop (s)", "Rain mm"]);
  expect([...values]).toEqual([1, 2, 3, 4, 5, 6]);
});

test("probabilities sum over all files", () => {
  expect([...read(["probability,x\n0.25,1", "x;probability\n2;75%"]).probabilities]).toEqual([0.25, 0.75]);
});

test.each([
  [[SHEET], { columns: ["note"] }, /a.csv:3, column "note": "fair" is not a number/],
  [[SHEET], { id: "dat" }, /no column "dat". Is "Date" meant/],
  [[SHEET], { columns: ["store*"] }, /no column "store\*"/],
  [["x,y\n1,2", "x\n1"], {}, /^b.csv:1: there is no column "y", which a.csv has/],
  [["x\n1", "x,probability\n1,1"], {}, /^a.csv:1: there is no column "probability", which b.csv has/],
  [["x,y\n1,2", "y,x\n1,2\n3,?"], {}, /^b.csv:3, column "x"/],
  [["id,x\np,1", "id,x\nq,1\np,2"], {}, /^b.csv:3, column "id": "p" is already on line 2 of a.csv/],
  [["probability,x\n1,1", "probability,x\n1,2"], {}, /probabilities of all 2 files sum to 2/],
])("refuses %j with %j", (texts, choice, message) => {
  expect(() => read(texts, choice)).toThrow(message);
});

test(
  "a glob joins files of any form, in a folder whose name looks like a pattern, and sees a new one",
  { tags: "slow" },
  async () => {
    const folder = project({
      "pipeline.yaml": `stages: { days: { uses: outcomes, with: { path: "data (1) [x]/*" } } }`,
      "data (1) [x]/1.csv": "x,y\n1,2",
      "data (1) [x]/2.xlsx": workbook({
        Data: [
          ["y", "x"],
          [4, 3],
        ],
      }),
      "data (1) [x]/~$2.xlsx": "lock",
    });
    const days = async () => folder.artifact((await folder.run()).of("days")[0], "outcomes");
    expect(await days()).toMatchObject({ ids: ["1", "2"], values: Float64Array.of(1, 2, 3, 4) });
    folder.write("data (1) [x]/3.csv.gz", gzipSync("x\ty\n5\t6"));
    expect(await days()).toMatchObject({ values: Float64Array.of(1, 2, 3, 4, 5, 6) });
    folder.write("pipeline.yaml", "stages: { days: { uses: outcomes, with: { path: none/*.csv } } }");
    expect((await folder.run()).stderr).toContain("no file matches this pattern");
  },
);

test("each file is read once, and knows the entry of the list that named it", () => {
  const disk = {
    kind: () => undefined,
    glob: () => ["/a.csv", "/b.csv", "/c.csv"],
    list: () => [],
    read: () => Buffer.of(),
  };
  const files = matchingFiles({ path: ["/b.csv", "/*.csv"] }, disk);
  expect(files.map((file) => "role" in file && `${entryOf(file.role)}${file.path}`)).toEqual([
    "0/b.csv",
    "1/a.csv",
    "1/c.csv",
  ]);
});

test("equal rows are those that a comparison of every pair finds", () => {
  const row = fc.array(fc.constantFrom(0, -0, 1, 0.1), { minLength: 3, maxLength: 3 });
  const agrees = (rows) => {
    const outcomes = {
      variables: ["a", "b", "c"],
      ids: rows,
      probabilities: new Float64Array(),
      values: Float64Array.from(rows.flat()),
    };
    expect([...firstEqualRows(outcomes)]).toEqual(rows.map((a) => rows.findIndex((b) => a.join() === b.join())));
  };
  fc.assert(fc.property(fc.array(row, { maxLength: 60, size: "max" }), agrees), { seed: 1 });
});
