import { expect, test } from "vitest";
import { disk } from "../../src/engine/pipeline/disk.ts";
import { programFiles } from "../../src/problems/program/files.ts";
import { project } from "../rig.ts";

const script = (cost) => `const { writeFileSync } = require("node:fs");
  writeFileSync("fewcast/decision.csv", "variable,value\\nx,1\\n");
  writeFileSync("fewcast/answer.csv", "objective,bound\\n${cost},${cost}\\n");`;

test("an edit to a script reruns the solve, whether its path is relative or absolute", { tags: "slow" }, async () => {
  const { path, write, run } = project({ "days.csv": "v\n1\n2\n", "code/s.cjs": script(3) });
  write(
    "pipeline.yaml",
    `matrix: { script: [code/s.cjs, ${JSON.stringify(path("code/s.cjs"))}] }
stages:
  days: { uses: outcomes, with: { path: days.csv } }
  problem: { uses: program, needs: [days], with: { solve: [node, $script], first-stage: [x] } }
  best: { uses: solve, needs: [problem] }`,
  );
  const objectives = async () => (await run()).of("best").map(({ metrics }) => metrics.objective);
  expect(await objectives()).toEqual([3, 3]);
  expect((await run()).ran).toEqual([]);
  write("code/s.cjs", script(4));
  expect(await objectives()).toEqual([4, 4]);
});

test("the files that a command names", () => {
  const { folder, path } = project({ solver: "", "a b.ini": "", log: "", "fewcast/answer.csv": "" });
  const roles = (...solve) => programFiles({ solve }, disk, folder).map(({ role }) => role);
  expect(roles("./solver", "--config=a b.ini")).toEqual(["a b.ini", "solver"]);
  expect(roles(path("solver"), `@${path("a b.ini")}`)).toEqual([path("solver"), path("a b.ini")]);
  expect(roles("python3", "solver")).toEqual(["solver"]);
  expect(roles("sh", "-c", `./solver "${path("a b.ini")}" >> log`)).toEqual(["solver", path("a b.ini")]);
  expect(
    roles("solver", "/dev/null", `LogFile=${path("log")}`, folder, "fewcast/answer.csv", "absent.txt", ""),
  ).toEqual([]);
});

test("a program's expected value is rounded as that of the problem behind it", async () => {
  const model = (section) => `Minimize\n c: x + 4 y\nSubject To\n need: x + y >= 1\n${section}End\n`;
  const { of, stderr } = await project({
    "days.csv": "d\n0\n1\n1\n",
    "real.lp": model(""),
    "whole.lp": model("Generals\n y\n"),
    "pipeline.yaml": `matrix: { model: [real.lp, whole.lp] }
stages:
  days: { uses: outcomes, with: { path: days.csv } }
  problem: { uses: model, needs: [days], with: { path: $model, first-stage: [x], random: { d: "rhs:need" } } }
  once: { uses: program, needs: [problem], with: { solve: [a] } }
  twice: { uses: program, needs: [once], with: { evaluate: [b] } }
  alone: { uses: program, needs: [days], with: { solve: [a], first-stage: [x] } }
  wrapped: { uses: expected-value, needs: [twice] }
  unknown: { uses: expected-value, needs: [alone] }`,
  }).run();
  expect(
    [...of("wrapped"), ...of("unknown")].map(({ metrics }) => metrics.rounded),
    stderr,
  ).toEqual([0, 1, 0]);
});
