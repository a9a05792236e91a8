// The choice of segments, against every way to cut a short series.
import { expect, test } from "vitest";
import { Random } from "../../src/math/random.ts";
import { hiddenBy, Loss } from "../../src/solve/chronological/loss.ts";
import { segmentsBy } from "../../src/solve/chronological/segmentation.ts";

const STEPS = 12;

function drawn(seed: number) {
  const random = new Random(seed);
  const series = () => Float32Array.from({ length: STEPS }, () => random.between(0, 10));
  const lengths = Float64Array.from({ length: STEPS }, () => 1 + random.below(3));
  return { lengths, pairs: [1, 0.3].map((weight) => ({ price: series(), quantity: series(), weight })) };
}

const CUTS = Array.from({ length: 2 ** (STEPS - 1) }, (_, bits) =>
  Array.from({ length: STEPS }, (__, t) => t).filter((t) => t === 0 || bits & (1 << (t - 1))),
);

test("it keeps the breaks and the count, and mostly finds the very best cut", () => {
  const ratios = Array.from({ length: 30 }, (_, seed) => {
    const { lengths, pairs } = drawn(seed);
    const loss = new Loss(lengths, pairs, 0.01);
    const total = (starts) => [...starts].reduce((sum, first, k) => sum + loss.of(first, starts[k + 1] ?? STEPS), 0);
    const starts = segmentsBy({ lengths, breaks: Int32Array.of(0, 7) }, pairs, 5, 0.01);
    expect([starts.length, starts[0], starts.includes(7)]).toEqual([5, 0, true]);
    return total(starts) / Math.min(...CUTS.filter((cut) => cut.length === 5 && cut.includes(7)).map(total));
  });
  expect(Math.min(...ratios)).toBeGreaterThanOrEqual(1 - 1e-9);
  // At some counts, no price for a segment leaves exactly that many.
  expect(ratios.filter((ratio) => ratio < 1 + 1e-9).length).toBeGreaterThan(ratios.length / 2);
});

test("steps of equal price merge at no loss, however much their quantities differ", () => {
  const { lengths, pairs } = drawn(1);
  const price = Float32Array.from({ length: STEPS }, (_, t) => (t < 3 ? 5 : t < 10 ? 40 : 0));
  const pair = { ...pairs[0], price };
  const starts = segmentsBy({ lengths, breaks: Int32Array.of(0) }, [pair], 3, 0);
  expect([...starts]).toEqual([0, 3, 10]);
  expect(hiddenBy(lengths, [pair], starts)).toBeCloseTo(0, 6);
  expect(hiddenBy(lengths, [pair], Int32Array.of(0, 4, 8))).toBeGreaterThan(1);
});
