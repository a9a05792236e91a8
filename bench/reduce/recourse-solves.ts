// Counts the second stages that a search solved, from the records of the tasks that it asked for.
import { readFileSync } from "node:fs";
import { decodeArtifact } from "../../src/engine/store/codec.ts";
import { hashedPath } from "../../src/engine/store/files.ts";
import { readStore } from "../../src/engine/store/reader.ts";
import type { TaskRecord } from "../../src/engine/store/records.ts";
import { distinctWeights, type Outcomes } from "../../src/model/outcomes.ts";
import { costsKind, solutionKind, type Solution } from "../../src/model/results.ts";
import { totalsKind } from "../../src/reduce/search/evidence.ts";
import type { Measured } from "../harness.ts";

export interface Work {
  readonly recourseSolves: number;
  /** The recourse solves that one evaluation takes. */
  readonly outcomes: number;
}

/** Evaluations, rounds of decomposition, the sets' own solves and the bound all count, whether stored before or not. */
export async function workOf(run: Measured, stage: string): Promise<Work> {
  const store = readStore(run.store);
  const recordOf = async (key: string): Promise<TaskRecord> => {
    const record = await store.task(key);
    if (typeof record === "string") throw new Error(`the record of the task ${key} is ${record}`);
    return record.found;
  };
  const bytesOf = (hash: string): Buffer => readFileSync(hashedPath(run.store, "objects", hash));
  const distinct = (hash: string): number => distinctWeights(decodeArtifact<Outcomes>(bytesOf(hash))).size;
  const outcomes = distinct(run.artifact(stage, costsKind).outcomes.hash);

  const solvesOf = ({ outputs, metrics }: TaskRecord): number => {
    const output = ({ name }: { name: string }): string | undefined => outputs.find(({ kind }) => kind === name)?.hash;
    const solution = output(solutionKind);
    // An extensive form holds each of its outcomes once.
    if (solution)
      return Number(metrics.rounds ?? 1) * distinct(decodeArtifact<Solution>(bytesOf(solution)).outcomes.hash);
    // Totals follow an evaluation that found the decision infeasible, and so left no record.
    if (output(totalsKind)) return 2 * outcomes;
    // A bound from groups has each outcome in one group.
    if (output(costsKind) || "bound" in metrics) return outcomes;
    throw new Error(`the stage "${stage}" asked for a task whose recourse solves cannot be counted`);
  };
  const { subtasks = [] } = await recordOf(run.task(stage).key ?? "");
  const records = await Promise.all(subtasks.map(recordOf));
  return { recourseSolves: records.reduce((sum, record) => sum + solvesOf(record), 0), outcomes };
}
