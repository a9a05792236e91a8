// Shares the cases of one test between `npm test` and the release suite.
import { test } from "vitest";

/** As `test.each`, but the slow cases run only in the release suite. */
export const eachOf =
  ({ quick, slow }) =>
  (name, body) => {
    test.each(quick)(name, body);
    test.each(slow)(name, { tags: "slow" }, body);
  };

/** A property that `npm test` tries on its first few cases, and the release suite on all of them. */
export function fewThenAll(name, [few, all], check) {
  test(`${name}, in ${few} cases`, () => check(few));
  test(`${name}, in ${all} cases`, { tags: ["slow", "long"] }, () => check(all));
}
