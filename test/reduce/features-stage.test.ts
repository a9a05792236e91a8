import { expect, test } from "vitest";
import features from "../../stages/features.ts";
import { outcomesOf } from "./outcomes.ts";

const ref = (hash) => ({ kind: "any", hash });

function compute(pool) {
  const values = new Map([["days", outcomesOf([[0], [1], [2]])]]);
  pool.forEach(([decision, about, recourse], i) =>
    values.set(`costs${i}`, { decision: ref(decision), outcomes: ref(about), recourse: Float64Array.from(recourse) }),
  );
  return features.compute({
    options: { space: "corrected", balance: 1, "scale-inputs": false },
    inputs: { outcomes: ref("days"), costs: pool.map((_, i) => ref(`costs${i}`)) },
    load: async ({ hash }) => values.get(hash),
    save: async () => ref("saved"),
    origin: ({ hash }) => hash,
  });
}

test("costs on other outcomes are refused by name", async () => {
  await expect(
    compute([
      ["x", "days", [1, 2, 3]],
      ["y", "weeks", [3, 2, 1]],
    ]),
  ).rejects.toThrow("costs1 was evaluated on other outcomes than those of days");
});

test("only a pool that says nothing gets a warning", async () => {
  const warnings = async (...others) => (await compute([["x", "days", [1, 2, 3]], ...others])).warnings;
  expect(await warnings()).toEqual([expect.stringContaining("`gather`")]);
  expect(await warnings(["y", "days", [2, 3, 4]])).toEqual([expect.stringContaining("tell none apart")]);
  expect(await warnings(["y", "days", [3, 2, 1]])).toEqual([]);
});
