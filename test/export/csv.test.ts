import fc from "fast-check";
import { expect, test } from "vitest";
import { readOutcomes } from "../../src/formats/tables/outcomes/read.ts";
import { writeCsv } from "../../src/formats/tables/write.ts";
import { scenarioJson } from "../../src/formats/json.ts";
import { csvWarnings, scenarioSheet } from "../../src/report/export/sheets.ts";
import { outcomesOf } from "../problems/small.ts";

const text = fc
  .string({ unit: fc.constantFrom(...`=+-@'",;\t\n aé1.`.split("")), minLength: 1, maxLength: 5 })
  .filter((name) => name === name.trim());
const distinct = (length) => fc.uniqueArray(text, { minLength: length, maxLength: length });
const number = fc.oneof(fc.double({ noNaN: true, noDefaultInfinity: true }), fc.constantFrom(1.234, -12.345, 1000));

test("a scenario set reads back exactly, whatever its names and numbers", () => {
  const values = fc.array(
    number.map((value) => value + 0),
    { minLength: 6, maxLength: 6 },
  );
  const property = fc.property(distinct(2), distinct(3), values, (variables, ids, numbers) => {
    const outcomes = { ...outcomesOf(variables, [numbers], [0.1, 0.2, 0.7]), ids };
    const { columns, rows } = scenarioSheet(outcomes);
    const csv = writeCsv(columns, rows);
    expect(readOutcomes({ name: "set.csv", bytes: Buffer.from(csv) }).outcomes).toEqual(outcomes);
  });
  fc.assert(property, { seed: 5, numRuns: 500 });
});

test("a set that would not read back says so", () => {
  const outcomes = outcomesOf(["upper:x"], [[Infinity], [1]], [1, 0.5]);
  expect(csvWarnings(outcomes).join()).toMatch(/sum to 1\.5.*infinite/);
  expect(JSON.parse(scenarioJson(outcomes)).scenarios[0]).toEqual({ id: "o1", probability: 1, values: ["Infinity"] });
  expect(() => scenarioSheet(outcomesOf(["ID"], [[1]]))).toThrow(/"ID" has the name/);
});
