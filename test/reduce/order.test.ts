import fc from "fast-check";
import { expect, test } from "vitest";
import { ordererOf } from "../../src/reduce/k-median/order.ts";

const key = fc.oneof(fc.double({ min: -0, noNaN: true }), fc.nat(5), fc.constantFrom(-0, 1 + Number.EPSILON));

test("places come in the order of a stable sort by comparisons, each time that the keys change", () => {
  const property = fc.property(fc.array(fc.tuple(key, key), { maxLength: 400, size: "max" }), (pairs) => {
    const keys = new Float64Array(pairs.length);
    const ordered = ordererOf(keys);
    for (const values of [pairs.map(([first]) => first), pairs.map(([, second]) => second)]) {
      keys.set(values);
      const expected = [...values.keys()].sort((a, b) => Number(values[a] > values[b]) - Number(values[a] < values[b]));
      expect([...ordered()]).toEqual(expected);
    }
  });
  fc.assert(property, { seed: 1 });
});
