import { expect, test } from "vitest";
import { taskLabel } from "../../src/task/task.ts";
import { contract, plan } from "./fakes.ts";

const { name, tasks } = plan(contract);
const inputsOf = (label) => {
  const { inputs } = tasks.find((task) => taskLabel(task) === label);
  return Object.fromEntries(Object.entries(inputs).map(([key, from]) => [key, from.map((at) => taskLabel(tasks[at]))]));
};

test("a stage has a task for each combination of its axes", () => {
  const counts = {};
  for (const { stage } of tasks) counts[stage] = (counts[stage] ?? 0) + 1;
  expect(name).toBe("server-location");
  expect(Object.entries(counts).join(" ")).toBe(
    "problem,1 samples,10 naive,10 costs,10 vectors,4 apart,4 scenarios,12 decision,12 quality,12 verdict,4",
  );
});

test("the later of two needs that give a kind wins", () => {
  expect(inputsOf("naive[seed=4]")).toEqual({ problem: ["problem"], outcomes: ["samples[seed=4]"] });
});

test("a gathered input has every value of the axis, unless it is unused", () => {
  expect(inputsOf("verdict[space=output]").costs).toEqual([3, 5, 10].map((n) => `quality[space=output, size=${n}]`));
  expect(inputsOf("vectors[space=output]").costs).toHaveLength(10);
  expect(inputsOf("vectors[space=input]").costs).toEqual([]);
});

test("a task has absolute paths and the files that its type declares", () => {
  expect(tasks[0].options).toEqual({ path: "/project/data/sslp" });
  expect(tasks[0].files).toEqual([{ role: "core", path: "/project/data/sslp.cor", option: "path" }]);
});
