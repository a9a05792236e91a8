import fc from "fast-check";
import { zipSync } from "fflate";
import { expect, onTestFinished, test, vi } from "vitest";
import { readHistory, readOutcomes } from "../../src/formats/tables/outcomes/read.ts";
import { asTable } from "../../src/formats/tables/convert/to-csv.ts";
import { project } from "../rig.ts";
import { csv } from "./file.ts";
import { date, failed, formula, percent, workbook } from "./xlsx.ts";

const open = async (bytes, choice = {}) =>
  readHistory([await asTable({ name: "a.xlsx", bytes }, choice)], choice).outcomes;
const read = (...rows) => open(workbook({ Data: rows }));

test("a sheet gives what its CSV gives", async () => {
  const found = await read(
    ["Sales; by day, in units"],
    [],
    [null, "ID", "Probability", "a, b", "open"],
    [null, date(45_717), percent(0.25), formula(1.234), true],
    [null, date(45_718), percent(0.75), "2,5", "no"],
  );
  const same = 'id,probability,"a, b",open\n2025-03-01,0.25,1.234,1\n2025-03-02,0.75,2.5,0';
  expect(found).toEqual(readOutcomes(csv(same)).outcomes);
});

test("every number comes back exactly", async () => {
  const numbers = fc.sample(fc.double({ noNaN: true, noDefaultInfinity: true }), { seed: 1, numRuns: 300 });
  const { values } = await read(["x"], ...numbers.map((number) => [number]));
  expect([...values]).toEqual(numbers.map((number) => number + 0));
});

test.each([
  [[45_717, 45_717.274_305_555_5], "", ["2025-03-01 00:00", "2025-03-01 06:35"]],
  [[0.25, 0.5], "", ["06:00", "12:00"]],
  [[44_255], 'date1904="true"', ["2025-03-01"]],
])("dates and times %j", async (serials, properties, ids) => {
  const rows = [["id", "x"], ...serials.map((serial) => [date(serial), 1])];
  expect((await open(workbook({ Data: rows }, properties))).ids).toEqual(ids);
});

test.each([
  [failed("#DIV/0!"), '"#DIV/0!" is not a number'],
  [formula(), '"=formula with no saved result" is not a number'],
  [date(45_717), '"2025-03-01" is not a number'],
])("a row of %j is refused at its place, not dropped", async (cell, reason) => {
  await expect(read(["two\nlines"], [1], [], [cell])).rejects.toThrow(`a.xlsx:4, column "two lines": ${reason}`);
});

test("a sheet must be chosen only if several hold data", async () => {
  expect([...(await open(workbook({ Blank: [], Data: [["x"], [1]] }))).values]).toEqual([1]);
  const both = workbook({ Old: [["x"], [1], ["?"]], New: [["x"], [2]] });
  expect([...(await open(both, { sheet: "new" })).values]).toEqual([2]);
  await expect(open(both)).rejects.toThrow('several sheets hold data: "Old", "New". Choose one with "sheet"');
  await expect(open(both, { sheet: "Nwe" })).rejects.toThrow('Did you mean "New"?');
  await expect(open(both, { sheet: "Old" })).rejects.toThrow('a.xlsx[Old]:3, column "x"');
});

test.each([
  ["not an .xlsx workbook", zipSync({ "a.csv": Buffer.from("x\n1") })],
  ["workbook is damaged", workbook({ Data: [["x"], [1]] }).subarray(0, 200)],
  ["workbook is empty", workbook({ Data: [] })],
  [".xls or password-protected", Buffer.from("d0cf11e0a1b11ae1", "hex")],
])("%s", (message, bytes) => expect(open(bytes)).rejects.toThrow(message));

test("one workbook serves history, a decision and costs", async () => {
  const { run } = project({
    "shop.lp": "Minimize\n cost: 2 stock - 5 sell\nSubject To\n supply: sell - stock <= 0\n demand: sell <= 1\nEnd\n",
    "shop.xlsx": workbook({
      2025: [
        ["Date", "rhs:demand", "Note"],
        [date(45_717), 4, "wet"],
        [date(45_718), 20],
      ],
      Plan: [
        ["Variable", "Value"],
        ["stock", 10],
      ],
      Costs: [
        ["id", "small", "large"],
        ["2025-03-02", 1, 2],
        ["2025-03-01", 4, 3],
      ],
    }),
    "pipeline.yaml": `stages:
  days: { uses: outcomes, with: { path: shop.xlsx, sheet: 2025, id: date, columns: "rhs:*" } }
  problem: { uses: model, needs: days, with: { path: shop.lp, first-stage: stock } }
  plan: { uses: decision, needs: problem, with: { path: shop.xlsx, sheet: Plan } }
  quality: { uses: evaluate, needs: [problem, days, plan] }
  known: { uses: costs, needs: days, with: { path: shop.xlsx, sheet: Costs } }`,
  });
  const { metrics, code, stderr } = await run();
  expect(code, stderr).toBe(0);
  expect(metrics("quality").objective).toBeCloseTo(2 * 10 - (5 * (4 + 10)) / 2);
  expect(metrics("known")).toEqual({ outcomes: 2, decisions: 2 });
});

test("a date that is stored as text keeps its clock in any time zone", async () => {
  vi.stubEnv("TZ", "America/New_York");
  onTestFinished(() => void vi.unstubAllEnvs());
  const stamps = ["2025-01-06T12:00:00", "2025-01-07T00:00:00+01:00", "06:30:00"];
  const { ids } = await read(["id", "x"], ...stamps.map((stamp) => [{ xml: `t="d"><v>${stamp}</v>` }, 1]));
  expect(ids).toEqual(["2025-01-06 12:00", stamps[1], stamps[2]]);
});
