import { expect, test } from "vitest";
import { missed } from "../../src/engine/pipeline/expect.ts";
import { planFile } from "../../src/library/experiment.ts";
import { project } from "../rig.ts";

async function planned(stage) {
  const { path } = project({
    "h.csv": "x\n1\n2\n",
    "p.yaml": `stages:\n  h: { uses: outcomes, with: { path: h.csv } }\n  s: { needs: h, ${stage} }`,
  });
  return (await planFile(path("p.yaml"), [])).tasks[1];
}

test.each([
  ["{ max: 1% }", 0.01, 0.011],
  ["{ min: -0.5 % }", -0.005, -0.006],
  ["{ equals: 7%, tolerance: 10% }", 0.076, 0.078],
  ["50%", 0.5, 50],
  ["50%", "50%", "51%"],
])("expect reads %s", async (written, meets, misses) => {
  const task = await planned(`uses: sample, with: { size: 1 }, expect: { size: ${written} }`);
  expect([meets, misses].map((size) => missed(task.expect, { size }).length)).toEqual([0, 1]);
});

test("an option that is a fraction takes a percentage, within its range", async () => {
  expect((await planned("uses: split, with: { fraction: 30% }")).options.fraction).toBe(0.3);
  await expect(planned("uses: split, with: { fraction: 0% }")).rejects.toThrow("above 0");
});
