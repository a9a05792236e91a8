import { expect, test } from "vitest";
import { readScenarioSet } from "../../src/formats/tables/scenario-set.ts";
import { writeCsv } from "../../src/formats/tables/write.ts";
import { pickOutcomes } from "../../src/model/outcomes.ts";
import { periodSheet } from "../../src/report/export/period-sheet.ts";
import { csv } from "./file.ts";

const ref = { kind: "outcomes", hash: "history" };
const history = {
  variables: ["north", "south"],
  ids: ["2020-01-02", "2020-01-13", "2020-02-01"],
  probabilities: Float64Array.of(0.1, 0.3, 0.6),
  values: Float64Array.of(1, 2, 3, 4, 5, 6),
};

function read(text, from = history) {
  const { set, warnings } = readScenarioSet(csv(text), from, ref);
  return { rows: [...set.source.rows], weights: [...set.probabilities], values: [...set.values], warnings };
}

test.each([
  "id,probability,north,south\n2020-01-02,0.25,1,2\n2020-01-13,0.75,3,4\n",
  "ID;Weight\n02.01.2020;1\n13.01.2020;3\n",
  "date,probability\n1/2/2020,25%\n1/13/2020,75%\n",
  ",weight\n2020-01-02 00:00:00,10\n2020-01-13 00:00:00,30\n",
  "id,count\n2020-01-02,1\n2020-01-13,2\n2020-01-13,1\n",
  "2020-01-02,1\n2020-01-13,3\n",
  "2020-01-02\n2020-01-13\n",
  "id\n2020-01-02\n2020-01-13\n",
])("%j is read", (text) => {
  const weights = [expect.closeTo(0.25), expect.closeTo(0.75)];
  expect(read(text)).toEqual({ rows: [0, 1], weights, values: [1, 2, 3, 4], warnings: [] });
});

test("the file's own values count, under a known id or none", () => {
  const { warnings, ...set } = read("id,south,north\n2020-01-02,9,1\nmean,4,3");
  expect(set).toEqual({ rows: [-1, -1], weights: [0.5, 0.5], values: [1, 9, 3, 4] });
  expect(warnings).toEqual([expect.stringContaining('"2020-01-02" on line 2 has other values')]);
  expect(read("north,south\n7,8").values).toEqual([7, 8]);
});

test.each([undefined, { key: "site", names: ["x", "y"], values: ["load"] }])(
  "exported periods read back (%j)",
  (long) => {
    const periods = { timeColumns: ["time"], columns: ["x", "y"], long, times: ["0\n1", "2\n3"], days: 2 };
    const days = {
      variables: ["x[0]", "x[1]", "y[0]", "y[1]"],
      ids: ["a", "b"],
      probabilities: Float64Array.of(0.5, 0.5),
      values: Float64Array.of(1, 2, 3, 4, 5, 6, 7, 8),
      periods,
    };
    const { columns, rows } = periodSheet(pickOutcomes(days, ref, [1, 0], [0.8, 0.2]), periods);
    const expected = { rows: [1, 0], weights: [0.8, 0.2], values: [5, 6, 7, 8, 1, 2, 3, 4], warnings: [] };
    expect(read(writeCsv(columns, rows), days)).toEqual(expected);
    expect(() => read(writeCsv(columns, rows.slice(1)), days)).toThrow(/data.csv:2: the scenario that starts here has/);
  },
);

test.each([
  ["id\n2020-01-02\n2020-01-14", /data.csv:3, column "id": no outcome has the id "2020-01-14". Did you mean/],
  ["2020-01-14\n2020-01-02", /data.csv:1: no outcome has the id "2020-01-14"/],
  ["id,probability\n2020-01-02,0.5", /sum to 0.5. .*"weight"/],
  ["id,weight\n2020-01-02,-1", /data.csv:2, column "weight": -1 is below 0/],
  ["id,weight\n2020-01-02,0", /every scenario has a weight of 0/],
  ["id,share of year\n2020-01-02,0.9\n2020-01-13,0.1", /"share of year"/],
  ["id\n01/02/2020", /with the day first/],
  ["id\n", /no scenarios below/],
])("%j is refused", (text, message) => {
  expect(() => read(text)).toThrow(message);
});
