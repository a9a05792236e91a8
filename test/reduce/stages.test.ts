import { expect, test } from "vitest";
import { project } from "../rig.ts";

const files = {
  "days.csv": "id,probability,x\na,0.1,0\nb,0.3,1\nc,0.1,3\nd,0.25,20\ne,0.25,20\n",
  "pipeline.yaml": `
name: reduce
params: { size: 2 }
stages:
  days: { uses: outcomes, with: { path: days.csv } }
  vectors: { uses: features, needs: [days], with: { space: input } }
  apart: { uses: distances, needs: [vectors] }
  scenarios: { uses: cluster, needs: [days, apart], with: { size: $size } }
`,
};

test(
  "a pipeline reduces outcomes to weighted scenarios, and a new size reruns only the clustering",
  { tags: "slow" },
  async () => {
    const { run, artifact } = project(files);
    const first = await run();
    expect(first.metrics("scenarios")).toEqual({
      cost: expect.closeTo(0.3),
      bound: expect.closeTo(0.3),
      size: 2,
      gap: 0,
      status: "optimal",
    });
    const [task] = first.of("scenarios");
    expect(artifact(task, "outcomes")).toMatchObject({ ids: ["b", "d"], probabilities: Float64Array.of(0.5, 0.5) });
    expect([...artifact(task, "membership").scenarioOf]).toEqual([0, 0, 0, 1, 1]);

    const second = await run("--set", "size=9");
    expect(second.ran).toEqual(["scenarios"]);
    expect(second.stdout + second.stderr).toContain("size is 9, but 5 already cover");
  },
);

test("distances between other outcomes are refused", async () => {
  const extra = `  few: { uses: sample, needs: [days], with: { size: 2, seed: 1 } }
  wrong: { uses: cluster, needs: [few, apart], with: { size: 1 } }
`;
  const { code, stderr } = await project({ ...files, "pipeline.yaml": files["pipeline.yaml"] + extra }).run();
  expect(code).toBe(1);
  expect(stderr).toContain("apart measured other outcomes than those of few");
});
