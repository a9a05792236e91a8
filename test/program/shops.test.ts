import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { project, root } from "../rig.ts";

const withoutPython = spawnSync("python3", ["--version"]).status !== 0 && !process.env.CI;
const example = (name) => readFileSync(join(root, "pipelines/shops", name), "utf8");
const files = () => Object.fromEntries(["shops.py", "history.csv", "model.lp"].map((name) => [name, example(name)]));

test.skipIf(withoutPython)(
  "the Python example gives the scenarios and objective of the LP one",
  { tags: "slow" },
  async () => {
    const [python, lp] = await Promise.all(
      ["python.yaml", "lp.yaml"].map(async (name) => {
        const { run, artifact } = project({ ...files(), "pipeline.yaml": example(name) });
        const { of, metrics } = await run();
        return { ids: artifact(of("scenarios")[0], "outcomes").ids, objective: metrics("quality").objective };
      }),
    );
    expect(python).toEqual({ ids: lp.ids, objective: expect.closeTo(lp.objective, 8) });
  },
);

test.skipIf(withoutPython)(
  "a program replaces either half of a model, and agrees with HiGHS",
  { tags: "slow" },
  async () => {
    const { history, problem } = parse(example("lp.yaml")).stages;
    const half = (name) => ({
      uses: "program",
      needs: ["history", "problem"],
      with: { [name]: ["python3", "shops.py", name], files: "shops.py" },
    });
    const stages = {
      history,
      problem,
      solver: half("solve"),
      evaluator: half("evaluate"),
      highs: { uses: "solve", needs: ["problem", "history"] },
      python: { uses: "solve", needs: ["solver"] },
      "by-highs": { uses: "evaluate", needs: ["solver", "python"] },
      "by-python": { uses: "evaluate", needs: ["evaluator", "highs"] },
    };
    const { metrics } = await project({ ...files(), "pipeline.yaml": JSON.stringify({ stages }) }).run();
    for (const stage of ["python", "by-highs", "by-python"]) {
      expect(metrics(stage).objective).toBeCloseTo(metrics("highs").objective, 8);
    }
  },
);
