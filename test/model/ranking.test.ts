import fc from "fast-check";
import { expect, test } from "vitest";
import { rank } from "../../src/model/ranking.ts";

const candidate = (size, objective, bound = objective) => ({ size, objective, bound });

test.each([
  ["minimise", 1],
  ["maximise", -1],
])("to %s, a difference within the gap is a tie that the smaller set wins", (sense, sign) => {
  const large = candidate(9, sign * 100);
  expect(rank(sense, [large, candidate(2, sign * 101, sign * 99.5)], 0).chosen.size).toBe(2);
  expect(rank(sense, [large, candidate(2, sign * 101, sign * 100.5)], 0).chosen.size).toBe(9);
  expect(rank(sense, [large, candidate(2, sign * 101)], 0.01).chosen).toMatchObject({ size: 2, regret: 0.01 });
});

test("the choice is within the tolerance, and no smaller or better set of its size is", () => {
  const rows = fc.array(fc.tuple(fc.integer({ min: 1, max: 5 }), fc.integer({ min: -9, max: 9 })), { minLength: 1 });
  fc.assert(
    fc.property(rows, fc.constantFrom(0, 0.25, 1), fc.boolean(), (sets, tolerance, maximise) => {
      const best = (maximise ? Math.max : Math.min)(...sets.map(([, value]) => value));
      const good = sets.filter(([, value]) => Math.abs(value - best) <= tolerance * Math.abs(best));
      const size = Math.min(...good.map(([count]) => count));
      const values = good.filter(([count]) => count === size).map(([, value]) => value);
      const all = sets.map(([count, value]) => candidate(count, value));
      expect(rank(maximise ? "maximise" : "minimise", all, tolerance).chosen).toMatchObject({
        size,
        objective: (maximise ? Math.max : Math.min)(...values),
      });
    }),
    { seed: 1 },
  );
});
