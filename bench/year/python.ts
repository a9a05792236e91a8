// The jobs that need PyPSA, which planner.py does.
import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, readFileSync, renameSync } from "node:fs";
import { join, resolve } from "node:path";
import { publicData, scratch } from "../harness.ts";
import type { Figures, Model } from "./rows.ts";

/** `inPypsa` is what PyPSA finds that the decision costs. */
export type Answer = Partial<Figures> & { readonly inPypsa?: number };

export function inPython(job: string, model: Model, settings: Readonly<Record<string, unknown>>): Answer {
  const python = process.env.FEWCAST_PYTHON;
  if (!python) throw new Error("set FEWCAST_PYTHON to a Python that has pypsa, highspy and tsam");
  const source = model.countries ? publicData("europe", "network.py") : publicData("model-energy", "model-energy.nc");
  const { folder } = scratch({ "request.json": JSON.stringify({ job, model: { ...model, source }, ...settings }) });
  const { status, signal, stderr, error } = spawnSync(
    python,
    ["-B", resolve("bench/year/planner.py"), "request.json", "answer.json"],
    { cwd: folder, env: { ...process.env, PYTHONPATH: resolve("python") }, encoding: "utf8", maxBuffer: Infinity },
  );
  if (status !== 0) throw new Error(`${job} in Python: ${error?.message ?? signal ?? stderr.slice(-1500)}`);
  const answer: Answer = JSON.parse(readFileSync(join(folder, "answer.json"), "utf8"));
  return answer;
}

let cache: string | undefined;

/** The model as linopy writes it. It is kept in the folder that FEWCAST_BENCH_MODELS names, if that is set. */
export function modelFile(model: Model): string {
  cache ??= resolve(process.env.FEWCAST_BENCH_MODELS ?? scratch({}).folder);
  const stem = join(cache, model.hours === undefined ? model.name : `${model.name}-${model.hours}`);
  if (!existsSync(`${stem}.lp`)) {
    mkdirSync(cache, { recursive: true });
    inPython("write", model, { path: `${stem}.partial.lp` });
    renameSync(`${stem}.partial.lp`, `${stem}.lp`);
  }
  return `${stem}.lp`;
}
