// What someone would do without `reduce`, on two cores. Every decision is judged on all the outcomes.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { writeCsv } from "../../src/formats/tables/write.ts";
import { runPipeline } from "../../src/library/run.ts";
import { scratch } from "../harness.ts";
import { nativeExtensive, withoutNativeHighs } from "../peers/native-highs.ts";
import { objectives, pipeline, runOn } from "../reduce/measure.ts";
import type { Figures, HardRow, Inputs } from "./problems.ts";

export interface Found extends Partial<Figures> {
  readonly note: string;
}

export type Peer = (row: HardRow, inputs: Inputs, seconds: number, seed: number) => Promise<Found>;

const CORES = 2;
/** Each batch of draws starts a worker, which a batch that lasts this long hardly notices. */
const BATCH_SECONDS = 2;

/**
 * Samples, solves to 1%, evaluates and repeats, on each core. No solve may take more than a third of the time, and a
 * draw that began in time is finished. It gets native HiGHS if FEWCAST_HIGHS_LIBRARY names it.
 */
export const byHand: Peer = async ({ size }, { files, stages }, seconds, seed) => {
  const solver = process.env.FEWCAST_HIGHS_LIBRARY ? "native" : "wasm";
  const folders = Array.from({ length: CORES }, () => scratch(files).folder);
  const began = performance.now();
  const spent = (): number => (performance.now() - began) / 1000;
  const costs: number[] = [];
  const errors: string[] = [];
  let drawn = 0;

  async function repeat(folder: string): Promise<void> {
    const file = join(folder, "pipeline.yaml");
    let batch = 1;
    for (let start = spent(); start < seconds; start = spent()) {
      const limit = Math.min(seconds / 3, seconds - start);
      const steps = [
        `set: { uses: sample, needs: [history], with: { size: ${size}, seed: ${seed}, draw: $draw, replace: false } }`,
        `decision: { uses: solve, needs: [problem, set], with: { gap: 0.01, time-limit: ${limit} } }`,
        "costs: { uses: evaluate, needs: [problem, history, decision] }",
      ];
      writeFileSync(file, pipeline([...stages, ...steps], { draw: Array.from({ length: batch }, () => ++drawn) }));
      const { tasks } = await runPipeline(file, { store: join(folder, "artifacts"), workers: 1, solver });
      for (const { stage, error, metrics } of tasks) {
        if (error) errors.push(error);
        else if (stage === "costs" && typeof metrics.objective === "number") costs.push(metrics.objective);
      }
      if (spent() - start < Math.min(BATCH_SECONDS, (seconds - spent()) / 2)) batch *= 2;
    }
  }

  await Promise.all(folders.map(repeat));
  const failures = errors.length > 0 ? `; ${errors.length} failed, as with: ${errors[0].split("\n")[0]}` : "";
  const objective = costs.length > 0 ? Math.min(...costs) : NaN;
  return { objective, seconds: spent(), note: `${costs.length} samples, ${solver} HiGHS${failures}` };
};

/** Neither writing the extensive form nor judging its decision is timed. */
export const extensiveForm: Peer = async ({ linear }, inputs, timeLimit) => {
  const absent = withoutNativeHighs();
  if (absent) return { note: absent };
  const found = await nativeExtensive({ ...inputs, gap: 1e-6, timeLimit, interiorPoint: linear, threads: CORES });
  const figures = { bound: found.bound ?? NaN, seconds: found.seconds, peakMegabytes: found.peakMegabytes ?? NaN };
  if (!found.decision) return { ...figures, note: "no feasible decision" };

  const files = { ...inputs.files, "found.csv": writeCsv(["variable", "value"], Object.entries(found.decision)) };
  const judged = await runOn({ ...inputs, files }, [
    "decision: { uses: decision, needs: [problem], with: { path: found.csv } }",
    "costs: { uses: evaluate, needs: [problem, history, decision] }",
  ]);
  const [objective] = objectives(judged, "costs");
  const regretBound = (100 * Math.max(0, objective - figures.bound)) / Math.abs(figures.bound);
  return { ...figures, objective, regretBound, note: found.finished ? "optimal" : "time limit" };
};
