// fewcast and its peers on one row. Every objective is that of a decision on the whole year.
import { decisionKind } from "../../src/model/results.ts";
import { scratch, type Measured } from "../harness.ts";
import { pipeline } from "../reduce/measure.ts";
import { inPython, modelFile, type Answer } from "./python.ts";
import type { Figures, Model, ReduceRow, SolveRow } from "./rows.ts";

export interface Run extends Answer {
  /** By the names in the model's file. */
  readonly decision?: Readonly<Record<string, number>>;
}

/**
 * Adds the regret against the best decision that is known from anywhere, and against the bound. A result that
 * contradicts what is known of the optimum has a fault, so it is an error.
 */
export function withRegrets(model: Model, run: Run, own: Partial<Figures> = run): Run {
  const [least, most] = model.optimum ?? [-Infinity, Infinity];
  const { objective = NaN } = run;
  if ((run.best ?? objective) < least || (run.bound ?? NaN) > most)
    throw new Error(
      `found ${run.best ?? objective} and the bound ${run.bound}, but the optimum is ${least} to ${most}`,
    );
  const above = (reference: number): number =>
    Number.isFinite(reference) ? (100 * Math.max(0, objective - reference)) / reference : NaN;
  const bound = run === own ? (run.bound ?? NaN) : Math.max(own.bound ?? -Infinity, least);
  return { ...run, regret: above(Math.min(own.best ?? Infinity, most)), regretBound: above(bound) };
}

function figuresOf(run: Measured, stage: string): Run {
  const { objective, best = objective, bound } = run.task(stage).metrics;
  const { variables, values } = run.artifact(stage, decisionKind);
  return {
    objective: Number(objective ?? NaN),
    best: Number(best ?? NaN),
    bound: Number(bound ?? NaN),
    seconds: run.seconds,
    peakMegabytes: run.peakMegabytes,
    decision: Object.fromEntries(variables.map((name, v) => [name, values[v]])),
  };
}

const reduced = new Map<string, Run>();

/** By the command, or by one call in Python for a saved network. Rows that need the same run share it. */
export async function runReduce({ model, segments }: ReduceRow, seed: number): Promise<Run> {
  const key = `${model.name} ${model.hours} ${segments} ${seed}`;
  const byCommand = async (): Promise<Run> => {
    const args = ["reduce", modelFile(model), "--segments", `${segments}`, "--seed", `${seed}`];
    return figuresOf(await scratch({}).command(args), "reduced");
  };
  const run = reduced.get(key) ?? (model.countries ? await byCommand() : inPython("reduce", model, { segments, seed }));
  reduced.set(key, run);
  return withRegrets(model, run);
}

export async function runSolve({ model, gap }: SolveRow): Promise<Run> {
  const stages = [
    `year: { uses: chronological, with: { path: ${JSON.stringify(modelFile(model))} } }`,
    `solved: { uses: solve, needs: [year], with: { gap: ${gap} } }`,
  ];
  const run = await scratch({ "pipeline.yaml": pipeline(stages) }).run("--solver", "native");
  return withRegrets(model, figuresOf(run, "solved"));
}

/** The fastest of HiGHS's methods on the whole model. None gets more time than an earlier one needed. */
export function runHighs(row: Pick<SolveRow, "model" | "gap" | "methods">, limit: number): Run & { note: string } {
  let fastest: (Run & { note: string }) | undefined;
  for (const method of row.methods) {
    const run = inPython("whole", row.model, { method, gap: row.gap, seconds: fastest?.seconds ?? limit });
    const finished = run.objective !== undefined;
    if (!fastest || (finished && (run.seconds ?? NaN) < (fastest.seconds ?? NaN)))
      fastest = { ...run, note: finished ? `${method}, the fastest of ${row.methods.join(", ")}` : "unfinished" };
  }
  return fastest ?? { note: "no method" };
}
