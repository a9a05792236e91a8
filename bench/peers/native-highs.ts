// The extensive form in native HiGHS, as someone without fewcast would solve it.
import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { scratch, timed } from "../harness.ts";

const python = process.env.FEWCAST_PYTHON;

export interface PeerRun {
  /** It reached the gap before its time limit. */
  readonly finished: boolean;
  readonly objective: number | null;
  readonly bound: number | null;
  /** Wall time of the whole command, reading the model included. */
  readonly seconds: number;
  readonly peakMegabytes: number | null;
  /** The first-stage values by name, if it found any. */
  readonly decision?: Readonly<Record<string, number>> | null;
}

/** Why native HiGHS cannot be measured, if it cannot. */
export function withoutNativeHighs(): string | undefined {
  if (!python) return "set FEWCAST_PYTHON to a Python that has highspy";
  return spawnSync(python, ["-c", "import highspy"]).status === 0 ? undefined : `${python} cannot import highspy`;
}

export interface PeerRequest {
  /** Lines of a pipeline, of which one is a stage called `problem`. It gives the outcomes too, unless `history` does. */
  readonly stages: readonly string[];
  readonly files?: Readonly<Record<string, string>>;
  readonly gap: number;
  readonly timeLimit: number;
  /** For a large LP, where that is the faster of HiGHS's methods. */
  readonly interiorPoint?: boolean;
  /** Turns its parallel methods on. */
  readonly threads?: number;
}

/** Exports the extensive form, which is not timed, and solves it. */
export async function nativeExtensive(request: PeerRequest): Promise<PeerRun> {
  const { stages, files, gap, timeLimit, interiorPoint, threads = 0 } = request;
  const needs = stages.some((stage) => stage.startsWith("history:")) ? "[problem, history]" : "[problem]";
  const lines = [...stages, `whole: { uses: export, needs: ${needs}, with: { path: whole.mps } }`];
  const home = scratch({ ...files, "pipeline.yaml": ["stages:", ...lines].join("\n  ") });
  await home.run();
  const args = [
    join(home.folder, "whole.mps"),
    `${gap}`,
    `${timeLimit}`,
    interiorPoint ? "ipm" : "choose",
    `${threads}`,
  ];
  const { result, seconds } = timed(() =>
    spawnSync(python ?? "", ["bench/peers/native_highs.py", ...args], { encoding: "utf8", maxBuffer: Infinity }),
  );
  if (result.status !== 0) throw new Error(`native HiGHS failed:\n${result.signal ?? result.stderr}`);
  const found: Omit<PeerRun, "seconds"> = JSON.parse(result.stdout);
  return { ...found, seconds };
}
