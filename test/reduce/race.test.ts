import { expect, test } from "vitest";
import { Random } from "../../src/math/random.ts";
import { estimated, stratify } from "../../src/reduce/sets/race.ts";

const COUNT = 240;

/** A newsvendor with a few very high demands. */
function history(seed) {
  const random = new Random(seed);
  const values = Float64Array.from({ length: COUNT }, () => 100 / Math.sqrt(random.between(0.001, 1)));
  const probabilities = new Float64Array(COUNT).fill(1 / COUNT);
  const outcomes = { variables: ["demand"], ids: Array.from(values, (_, n) => `${n}`), probabilities, values };
  return { outcomes, costs: (order) => values.map((demand) => order + 8 * Math.max(0, demand - order)) };
}

const mean = (values) => values.reduce((sum, value) => sum + value) / values.length;

test("a sixth of the outcomes prices a decision to within its stated error, and holds the costliest", () => {
  for (let seed = 1; seed <= 20; seed++) {
    const { outcomes, costs } = history(seed);
    const [best, ...others] = [280, 150, 220, 400].map(costs);
    const strata = stratify(outcomes, [best, ...others], [7]);
    expect(strata.flat().sort((a, b) => a - b)).toEqual([...outcomes.ids.keys()]);
    expect(strata.length).toBeLessThanOrEqual(COUNT / 5);
    expect(strata).toContainEqual([7]);
    expect(strata).toContainEqual([best.indexOf(Math.max(...best))]);

    const rows = Int32Array.from(strata, (members) => members[members.length >> 1]);
    const stratumOf = Int32Array.from(best, (_, row) => strata.findIndex((members) => members.includes(row)));
    const truth = costs(180);
    const sampled = Float64Array.from(rows, (row) => truth[row]);
    const { totals, error } = estimated({ rows, stratumOf }, sampled, best, outcomes.probabilities);
    expect(Math.abs(mean(totals) - mean(truth))).toBeLessThanOrEqual(2 * error);
    const spread = Math.sqrt(mean(truth.map((cost) => (cost - mean(truth)) ** 2)));
    expect(error, "an unpaired random sample").toBeLessThan(spread / Math.sqrt(rows.length));
    for (const row of rows) expect(totals[row]).toBeCloseTo(truth[row], 9);
  }
});
