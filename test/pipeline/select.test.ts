import fc from "fast-check";
import { expect, test } from "vitest";
import { stageTypes } from "../../stages/index.ts";
import { disk } from "../../src/engine/pipeline/disk.ts";
import { planPipeline } from "../../src/engine/pipeline/index.ts";
import { taskLabel } from "../../src/task/task.ts";
import { selectTasks } from "../../src/engine/pipeline/select.ts";

const text = `name: grid
matrix: { seed: [1, 2, 3], size: [2, 3] }
stages:
  problem: { uses: sites }
  samples: { uses: sample, needs: [problem], with: { size: $size, seed: $seed } }
  naive:   { uses: solve, needs: [problem, samples] }
  costs:   { uses: evaluate, needs: [problem, naive] }
  vectors: { uses: features, needs: [problem, costs], gather: [seed], with: { space: corrected } }
`;
const { plan } = planPipeline({ file: "grid", folder: "/", cwd: "/", text, overrides: [], types: stageTypes, disk });

const wiring = ({ tasks }) =>
  Object.fromEntries(
    tasks.map((task) => [
      taskLabel(task),
      Object.values(task.inputs).map((all) => all.map((n) => taskLabel(tasks[n]))),
    ]),
  );

test("every selected task keeps all its inputs, in order", () => {
  const selection = fc.record({
    only: fc.subarray(["samples", "naive", "costs"]),
    where: fc.subarray(["seed=1", "seed=3", "size=2", "size=3.0"]),
  });
  const whole = wiring(plan);
  fc.assert(
    fc.property(selection, (asked) => {
      expect(whole).toMatchObject(wiring(selectTasks([plan], asked)[0]));
    }),
    { seed: 1 },
  );
});

test("a gathering task is left out, unless it is named or gathers only what is asked for", () => {
  const labels = (asked) => Object.keys(wiring(selectTasks([plan], asked)[0]));
  expect(labels({ where: ["seed=1", "size=2"] })).toHaveLength(4);
  expect(labels({ where: ["size=2"] })).toHaveLength(11);
  expect(labels({ only: ["vectors"], where: ["size=2"] })).toEqual(labels({ where: ["size=2"] }));
});
