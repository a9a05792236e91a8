import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { readSeries } from "../../src/formats/series/read.ts";
import { readHistory } from "../../src/formats/tables/outcomes/read.ts";
import { asTable } from "../../src/formats/tables/convert/to-csv.ts";
import { csv } from "./file.ts";

const file = (name) => ({ name, bytes: readFileSync(new URL(`parquet/${name}.parquet`, import.meta.url)) });
const read = async (source, choice = {}) => readHistory([await asTable(source)], choice);
const DAYS = ["2025-03-01", "2025-03-02", "2025-03-03"];

test.each([
  ["snappy", DAYS],
  ["zstd", DAYS],
  ["gzip", DAYS],
  ["long", DAYS],
  ["unnamed-index", ["7", "3", "9"]],
  ["range-index", ["10", "20", "30"]],
])("a file from pandas: %s", async (name, ids) => {
  expect(await read(file(name))).toMatchObject({
    outcomes: { ids, variables: ["north", "south"], values: Float64Array.of(1080, 1.125, 948, 0.1, 972, -7) },
    warnings: [],
  });
});

test("each type keeps its value", async () => {
  const { outcomes, warnings } = await read(file("types"));
  expect(outcomes.ids).toEqual(["4611686018427387905", "4611686018427387906"]);
  expect([...outcomes.values]).toEqual([1.08, 0.1, 1, -0.3, 1234.5, 0]);
  expect(warnings).toEqual([expect.stringContaining('"day", "time", "list"')]);
  expect((await read(file("types"), { id: "day" })).outcomes.ids).toEqual(["2025-03-01", "1969-12-31"]);
  expect((await read(file("types"), { id: "time" })).outcomes.ids).toEqual(["2025-03-01 06:35", "2025-03-02 00:00"]);
});

test("a null and a file that is cut short are refused, and text that starts like Parquet is not", async () => {
  await expect(read(file("null"))).rejects.toThrow('null:3, column "south": this cell is empty');
  await expect(read(csv(file("zstd").bytes.subarray(0, 500)))).rejects.toThrow("this Parquet file is damaged");
  expect((await read(csv("PAR1,PAR2\n1,2\n"))).outcomes.variables).toEqual(["PAR1", "PAR2"]);
});

test.each(["arrow-zone", "time-of-day"])("days are cut on the file's own clock: %s", async (name) => {
  const { outcomes, warnings } = readSeries([await asTable(file(name), { period: "day" })], {}, "day");
  expect([outcomes.ids, [...outcomes.values], warnings]).toEqual([["2025-01-06", "2025-01-07"], [1, 2, 3, 4], []]);
});

test.each([
  ["years", undefined, "2001"],
  ["periods", "Y", "2025"],
  ["periods", "Q", "2025Q1"],
  ["periods", "M", "2025-03"],
  ["periods", "W", "2025-03-03"],
  ["periods", "W-WED", "2025-02-27"],
  ["periods", "D", "2025-03-05"],
  ["periods", "h", "2025-03-05 00:00"],
])("pandas' %s name the outcomes: %s", async (name, id, first) => {
  expect((await read(file(name), { id })).outcomes.ids[0]).toBe(first);
});
