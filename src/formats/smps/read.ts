import type { Outcomes } from "../../model/outcomes.ts";
import type { SourceFile } from "../../task/task.ts";
import type { LinearProblem } from "../../model/linear/model.ts";
import { readMps } from "../mps/read.ts";
import type { Role } from "./files.ts";
import { listOutcomes, sampleOutcomes, type Sampling } from "./outcomes.ts";
import { readStoch } from "./stoch.ts";
import { readTime } from "./time.ts";

interface Smps {
  readonly problem: LinearProblem;
  readonly outcomes: Outcomes;
  /** They never name a file: a task's result does not depend on what its files are called. */
  readonly warnings: readonly string[];
}

/** Reads a two-stage program in SMPS format, with its whole distribution or else the sample asked for. */
export function readSmps(files: Readonly<Record<Role, SourceFile>>, sampling?: Sampling): Smps {
  const core = readMps(files.core);
  const time = readTime(files.time, core);
  const stoch = readStoch(files.stoch, core, time);
  const { firstStageColumns, firstStageRows } = time;
  const warnings = [...core.warnings, ...stoch.warnings];
  if (sampling) {
    const { size, seed } = sampling;
    warnings.push(
      `The outcomes are a sample of ${size} (seed ${seed}). Results hold for it, not for the distribution.`,
    );
  }
  return {
    problem: { type: "linear", model: core.model, firstStageColumns, firstStageRows },
    outcomes: sampling ? sampleOutcomes(stoch.sources, sampling) : listOutcomes(stoch.sources),
    warnings,
  };
}
