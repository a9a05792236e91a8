import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { InputTable } from "../../src/formats/tables/table.ts";
import { csv } from "./file.ts";

const layout = { required: { airport: ["origin"], capacity: [] }, optional: { "fl-date": [] } };

function capacities(text) {
  const table = new InputTable(csv(text), layout);
  const [airport, capacity] = [table.column("airport"), table.column("capacity")];
  return table.rows.map((row) => [table.text(row, airport), table.number(row, capacity)]);
}

const numbers = (delimiter, ...cells) =>
  capacities([`airport${delimiter}capacity`, ...cells.map((cell) => `A${delimiter}${cell}`)].join("\n")).map(
    ([, value]) => value,
  );

describe("the forms of a file", () => {
  test.each([
    ["commas", "airport,capacity\n007,1.5\nOSL,2\n"],
    ["semicolons and decimal commas", "airport;capacity\r\n007;1,5\r\nOSL;2"],
    ["tabs, with an empty column", 'airport\tnote\tcapacity\n"007"\t\t1.5\nOSL\t\t"2"'],
    ["a title", "Capacity, 2024\n\nairport;capacity\n007;1,5\nOSL;2"],
    ["a title as wide as the table", "Capacity, 2024\nairport,capacity\n007,1.5\nOSL,2"],
    ["Excel's delimiter line", "sep=;\nairport;capacity\n007;1.5\nOSL;2"],
    ["empty rows", "\n,\nairport,capacity\n,\n007,1.5\n\n  \nOSL,2\n,\n"],
    ["spaces, case and an alias", ' ORIGIN , "Capacity"\n 007 , 1.5\n"OSL", 2 '],
    ["spaces after quotes", '"airport" ,capacity\n"007" ,1.5\n"OSL" , "2" '],
    ["a pandas index", ",airport,capacity\n0,007,1.5\n1,OSL,2"],
    ["R's row names", '"airport","capacity"\n"1","007",1.5\n"2","OSL",2'],
    ["trailing delimiters", "airport,capacity\n007,1.5,\nOSL,2,,"],
  ])("%s", (_, text) => {
    expect(capacities(text)).toEqual([
      ["007", 1.5],
      ["OSL", 2],
    ]);
  });

  test("an optional column is found in any spelling, and a name wins over its alias", () => {
    const table = new InputTable(csv("origin,FL_DATE,capacity,airport"), layout);
    expect([table.optionalColumn("fl-date"), table.column("airport")]).toEqual([1, 3]);
    expect(new InputTable(csv("airport,capacity"), layout).optionalColumn("fl-date")).toBeUndefined();
  });

  test("any text comes back as it was written, with its line", () => {
    const cell = fc
      .string({ unit: fc.constantFrom("a", "1", ",", ";", "\t", '"', "\n", " ", "é") })
      .map((text) => `x${text}x`);
    const quoted = (text) => `"${text.replaceAll('"', '""')}"`;
    const rows = fc.array(fc.tuple(cell, fc.constant(""), cell), { minLength: 1, maxLength: 60 });
    const roundTrip = fc.property(rows, fc.constantFrom(",", ";", "\t"), (written, delimiter) => {
      const lines = [
        ["airport", "note", "capacity"],
        ...written.map((row) => row.map((text) => text && quoted(text))),
      ].map((cells) => cells.join(delimiter));
      const expected = written.map((cells, r) => ({
        cells,
        line:
          lines
            .slice(0, r + 1)
            .join("\n")
            .split("\n").length + 1,
      }));
      expect(new InputTable(csv(lines.join("\n")), layout).rows).toEqual(expected);
    });
    fc.assert(roundTrip, { seed: 1, numRuns: 300 });
  });
});

describe("numbers", () => {
  test("are read in their usual spellings", () => {
    const cells = ["7.3%", "1e-3", "+2", "−4", ".5", "-0", "TRUE", "no", '"1,234.5"', "1 000"];
    expect(numbers(",", ...cells)).toEqual([0.073, 0.001, 2, -4, 0.5, 0, 1, 0, 1234.5, 1000]);
  });

  test("take their decimal mark from the other cells", () => {
    expect(numbers(";", "1.234", "2,5")).toEqual([1234, 2.5]);
    expect(numbers(";", "1,234", "2,5")).toEqual([1.234, 2.5]);
    expect(numbers(";", "1.234", "2.5")).toEqual([1.234, 2.5]);
    expect(numbers(",", '"1,234"', "2.5")).toEqual([1234, 2.5]);
    expect(numbers(",", "1.234")).toEqual([1.234]);
  });

  test("survive being printed", () => {
    const finite = fc.double({ noNaN: true, noDefaultInfinity: true });
    fc.assert(
      fc.property(finite, (value) => numbers(",", String(value))[0] === value),
      { seed: 1, numRuns: 500 },
    );
  });

  test.each(["NaN", "0x10", "1.2.3", "-", "%", "e5", "Infinity", "constructor"])("%s is not one", (cell) => {
    expect(() => numbers(",", cell)).toThrow(`data.csv:2, column "capacity": "${cell}" is not a number`);
  });
});

test.each([
  ["", "data.csv: the file is empty"],
  ["airport,capcity\nA,1", 'data.csv:1: there is no column "capacity". Is "capcity" meant to be it?'],
  ["airport,capacity,Capacity\nA,1,2", "columns 2 and 3 have the same name"],
  ["Title\n\nairport,capacity\nA,1\n\nB", 'data.csv:6, column "capacity": this cell is empty'],
  ["airport,capacity\nA,1,5", "data.csv:2: this row has 3 cells, but the header on line 1 has 2"],
  ["airport;capacity\nA;1.234", 'data.csv:2, column "capacity": "1.234" could be 1.234 or 1234'],
  ['airport,capacity\nA,"1,234"', '"1,234" could be 1.234 or 1234'],
  ["airport,capacity\nA,1e999", "1e999 is too large"],
  ['airport,capacity\nA,1\n"B,2\nC,3', "data.csv:3: a quote opens in this row and never closes"],
])("%j is refused", (text, message) => {
  expect(() => capacities(text)).toThrow(message);
});
