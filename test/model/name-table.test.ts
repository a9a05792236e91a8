import fc from "fast-check";
import { expect, test } from "vitest";
import { NameTable } from "../../src/model/linear/name-table.ts";

test("a table of names agrees with a Map as it grows", () => {
  const lists = fc.array(fc.string({ maxLength: 2 }), { maxLength: 300, size: "max" });
  const check = (given) => {
    const names = [];
    const [table, expected] = [new NameTable(names), new Map()];
    for (const name of given) {
      expect(table.position(name)).toBe(expected.get(name));
      if (!expected.has(name)) expected.set(name, names.length);
      expect(table.add(name, names.length)).toBe(expected.get(name));
      names.push(name);
    }
  };
  fc.assert(fc.property(lists, check), { seed: 1, numRuns: 20 });
});

test("names with equal hashes stay apart", () => {
  const names = ["costarring", "liquid"];
  const table = new NameTable(names);
  table.add(names[0], 0);
  expect(table.position("liquid")).toBeUndefined();
  expect(table.add("liquid", 1)).toBe(1);
  expect(names.map((name) => table.position(name))).toEqual([0, 1]);
});
