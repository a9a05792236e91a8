// Which of the columns with no step are the decision.
import type { Chronology } from "../../../model/chronology.ts";
import { isEquation } from "./indexed.ts";
import type { Timeline } from "./timeline.ts";

/**
 * All are, but for two kinds that follow from how the horizon is operated: an opening level, and a total that an
 * equation defines, such as the year's emissions. `named` flags the columns whose names have a step.
 */
export function findDecision(timeline: Timeline, { rows, limits, breaks }: Chronology, named: Int32Array): Uint8Array {
  const { model, byRow, step, steps } = timeline;
  const { starts, rows: rowOf, values } = model.matrix;
  const decision = Uint8Array.from(named, (t) => Number(t < 0));
  const edges = new Set([...breaks, steps].flatMap((t) => [t - 1, t]));
  const role = Array.from(byRow.starts, (): "opening" | "edge" | "inner" | undefined => undefined);
  for (const { kind, members } of rows) {
    for (const [t, i] of members.entries())
      if (i >= 0) role[i] = edges.has(t) ? (kind === "state" ? "opening" : "edge") : "inner";
  }

  const totals = new Set<number>();
  for (let j = 0; j < decision.length; j++) {
    if (!decision[j] || model.columns.integer[j]) continue;
    const roles = new Set<(typeof role)[number]>();
    for (let e = starts[j]; e < starts[j + 1]; e++) if (values[e] !== 0) roles.add(role[rowOf[e]]);
    if (roles.has("opening") && !roles.has("inner")) decision[j] = 0;
    roles.delete(undefined);
    if (roles.size === 0) totals.add(j);
  }
  const defining = new Set(limits.filter((i) => isEquation(model, i)));
  for (const i of defining) {
    for (const j of byRow.columns.subarray(byRow.starts[i], byRow.ends[i])) {
      if (step[j] >= 0 || !totals.delete(j)) continue;
      decision[j] = 0;
      for (const other of rowOf.subarray(starts[j], starts[j + 1])) if (isEquation(model, other)) defining.add(other);
    }
  }
  return decision;
}
