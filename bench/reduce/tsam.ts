// What power planners do: tsam's typical days, alone or with the costliest days added.
import { spawnSync } from "node:child_process";
import { costsKind } from "../../src/model/results.ts";
import { publicData } from "../harness.ts";
import type { Instance } from "./cases.ts";
import { runOn } from "./measure.ts";
import { history, pivot, type Day } from "./power.ts";

const python = process.env.FEWCAST_PYTHON;

/** Why tsam cannot be measured, if it cannot. */
export function withoutTsam(): string | undefined {
  if (!python) return "set FEWCAST_PYTHON to a Python that has tsam";
  const { status } = spawnSync(python, ["-c", "from tsam import aggregate"]);
  return status === 0 ? undefined : `${python} cannot import tsam.aggregate`;
}

function typicalDays(count: number): Day[] {
  const args = ["bench/reduce/typical_days.py", publicData("power", "hourly.csv"), `${count}`];
  const { status, stdout, stderr } = spawnSync(python ?? "", args, { encoding: "utf8" });
  if (status !== 0) throw new Error(`tsam failed:\n${stderr}`);
  const days: Day[] = JSON.parse(stdout);
  return days;
}

/**
 * The objective that a set of `size` days leads to. The last `worst` of them are added one at a time: each is the
 * costliest day under the decision so far, at its own probability.
 */
export async function tsamObjective(instance: Instance, size: number, worst: number): Promise<number> {
  const { series, days } = history();
  const typical = typicalDays(size - worst);
  const added: Day[] = [];
  for (;;) {
    const rest = 1 - added.reduce((sum, { probability }) => sum + probability, 0);
    const set = [...typical.map((day) => ({ ...day, probability: rest * day.probability })), ...added];
    const run = await runOn({ ...instance, files: { ...instance.files, "set.csv": pivot(series, set).table } }, [
      "set: { uses: outcomes, with: { path: set.csv } }",
      "decision: { uses: solve, needs: [problem, set] }",
      "costs: { uses: evaluate, needs: [problem, decision] }",
    ]);
    const { objective, recourse } = run.artifact("costs", costsKind);
    if (added.length === worst) return objective;
    const costs = days.map((day, d) => (added.includes(day) ? -Infinity : recourse[d]));
    added.push(days[costs.indexOf(Math.max(...costs))]);
  }
}
