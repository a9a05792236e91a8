import fc from "fast-check";
import { expect, test } from "vitest";
import { taskLabel } from "../../src/task/task.ts";
import { selectTasks } from "../../src/engine/pipeline/select.ts";
import { shardOf } from "../../src/engine/pipeline/shard.ts";
import { plan } from "./fakes.ts";

const grid = (draws, seeds, sizes) =>
  plan(`
matrix: { draw: { from: 1, to: ${draws} }, seed: { from: 1, to: ${seeds} }, size: { from: 1, to: ${sizes} } }
stages:
  problem: { uses: smps, with: { path: data/sslp } }
  days: { uses: sample, needs: problem, with: { size: $draw } }
  few: { uses: sample, needs: days, with: { size: $size, seed: $seed } }
  pool: { uses: solve, needs: [problem, few] }
  costs: { uses: evaluate, needs: [problem, pool] }
  each: { uses: features, needs: [problem, costs], gather: [seed, size], with: { space: output } }
  all: { uses: features, needs: [problem, costs], gather: [draw, seed, size], with: { space: output } }`);

const deal = (plans, of, only = []) =>
  Array.from({ length: of }, (_, n) => shardOf(plans, { index: n + 1, of }, only).flatMap(({ tasks }) => tasks));
const of = (stage, tasks) => tasks.filter((task) => task.stage === stage);

test("every branch is in exactly one shard, and the shards are level", () => {
  const count = fc.integer({ min: 1, max: 5 });
  const cases = fc.property(count, count, count, count, (draws, seeds, sizes, shards) => {
    const whole = grid(draws, seeds, sizes);
    const hands = deal([whole], shards);
    expect(of("costs", hands.flat()).map(taskLabel).sort()).toEqual(of("costs", whole.tasks).map(taskLabel).sort());
    expect(of("all", hands.flat())).toEqual([]);
    expect(of("each", hands.flat())).toHaveLength(draws >= shards ? draws : 0);
    const loads = hands.map((tasks) => of(draws >= shards ? "each" : "costs", tasks).length);
    expect(Math.max(...loads) - Math.min(...loads)).toBeLessThanOrEqual(1);
  });
  fc.assert(cases, { seed: 1, numRuns: 60 });
});

test("no shard gets all of one value, which may be the slow one", () => {
  for (const tasks of deal([grid(1, 4, 2)], 2)) {
    expect(
      of("costs", tasks)
        .map(({ coords }) => coords.size)
        .sort((a, b) => a - b),
    ).toEqual([1, 1, 2, 2]);
  }
});

test("with --only, that stage's tasks are dealt, whatever they gather", () => {
  const plans = selectTasks([grid(2, 2, 2)], { only: ["each"] });
  expect(deal(plans, 3, ["each"]).map((tasks) => of("each", tasks).length)).toEqual([1, 1, 0]);
});
