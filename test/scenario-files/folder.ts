// Folders of scenario files, held in memory.
import { expect } from "vitest";
import { disk as realDisk } from "../../src/engine/pipeline/disk.ts";
import { findFiles } from "../../src/formats/scenario-files/folder.ts";
import { readScenarioFiles } from "../../src/formats/scenario-files/read.ts";
import { writeScenarioFiles } from "../../src/formats/scenario-files/write.ts";
import { openProblem } from "../../src/problems/open.ts";
import { loadRuntime } from "../../src/solver/wasm/runtime.ts";

export async function read(files, firstStage?) {
  const disk = { ...realDisk, kind: () => "folder" as const, list: () => Object.keys(files).sort() };
  const found = findFiles({ path: "/in", "first-stage": firstStage }, disk);
  const roles = found.map((file) => {
    if ("reason" in file) throw new Error(file.reason);
    return file.role;
  });
  const folder = {
    roles,
    read: async (name) => ({ name, bytes: Buffer.from(files[name]) }),
    progress() {},
  };
  return readScenarioFiles(folder, firstStage);
}

export async function optimum({ problem, outcomes }) {
  const solved = await openProblem(problem).solve(outcomes, { method: "extensive", gap: 0 });
  return "objective" in solved ? solved.objective : NaN;
}

export const exported = ({ problem, outcomes }) =>
  Object.fromEntries(writeScenarioFiles(problem, outcomes).files.map(({ name, content }) => [name, content]));

/** By HiGHS's own reader. */
export async function highsOptimum(format, data) {
  const highs = await loadRuntime();
  const model = highs.createModel({ format, data });
  try {
    model.options.set({ output_flag: false });
    model.run();
    expect(model.getModelStatus()).toBe(highs.constants.modelStatus.optimal);
    return model.getObjectiveValue();
  } finally {
    model.dispose();
  }
}
