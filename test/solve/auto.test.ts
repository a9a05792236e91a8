import { expect, test } from "vitest";
import { memoryTask } from "../problems/small.ts";
import { generate, solved } from "./generate.ts";

const instance = generate(3, { first: "mixed", width: 8, penalty: 50 });

/** Solves by `auto`, with what the short search of the extensive form gives changed by `probed`. */
async function withProbe(probed) {
  const task = memoryTask();
  const { run } = task;
  const jobs = new Set();
  task.run = async (job, input) => {
    jobs.add(job.name);
    const { output } = await run(job, input);
    return { output: job.name === "solve/probe" ? { ...output, result: probed(output.result) } : output };
  };
  return { ...(await solved(instance, { method: "auto" }, { task })), jobs };
}

test.each([
  ["ends a solve if it is a proof", (output) => output, []],
  [
    "leads to decomposition if it is none",
    (output) => ({ ...output, status: "feasible", bound: -instance.sign * Infinity }),
    ["solve/step"],
  ],
  ["leads to the extensive form if it has no decision", () => null, ["solve/whole"]],
])("the short search of a small MIP %s", async (_what, probed, expected) => {
  const { verdict, objective, jobs } = await withProbe(probed);
  expect(["solve/probe", "solve/step", "solve/whole"].filter((name) => jobs.has(name))).toEqual([
    "solve/probe",
    ...expected,
  ]);
  expect(verdict).toBe("optimal");
  expect(objective).toBeCloseTo((await solved(instance, { method: "extensive" })).objective, 5);
});

test("a decomposition that is far from a proof halfway to its limit hands its decision to the extensive form", async () => {
  const hard = generate(3, { first: "binary", width: 8, count: 90, penalty: 50 });
  const task = { ...memoryTask(), seconds: () => 60 };
  const { run } = task;
  const starts = [];
  task.run = (job, input) => {
    if (job.name === "solve/whole") starts.push(input.start);
    return run(job, input);
  };
  const found = await solved(hard, { method: "auto", "time-limit": 100 }, { task });
  expect([found.verdict, starts]).toEqual(["optimal", [expect.any(Float64Array)]]);
  expect(found.objective).toBeCloseTo((await solved(hard, { method: "l-shaped" })).objective, 5);
});
