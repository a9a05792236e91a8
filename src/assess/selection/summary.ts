import type { GivenTask } from "../../task/inputs.ts";
import type { Metrics, Table } from "../../task/task.ts";
import type { Ranking } from "../../model/ranking.ts";
import type { Candidate } from "./candidates.ts";

type Choice = Ranking<Candidate>;

const pointOf = ({ axes, coords }: GivenTask): string => axes.map((axis) => `${axis}=${coords[axis]}`).join(", ");

export function choiceMetrics({ ranked, best, chosen: { size, objective, regret, solution } }: Choice): Metrics {
  return { size, objective, regret, best, stage: solution.task.stage, at: pointOf(solution.task), sets: ranked.length };
}

export function choiceTables({ ranked, chosen }: Choice): Table[] {
  const leaders = ranked.filter(({ size }, k) => k === 0 || ranked[k - 1].size !== size);
  return [
    {
      title: "The best set of each size",
      columns: ["size", "stage", "at", "objective", "regret", "verdict"],
      rows: leaders.map((leader) => {
        const { size, solution, objective, regret, tied } = leader;
        const notes = [leader === chosen && "chosen", tied && (regret === 0 ? "best" : "tied with the best")];
        return [size, solution.task.stage, pointOf(solution.task), objective, regret, notes.filter(Boolean).join(", ")];
      }),
    },
    {
      title: "The chosen scenarios",
      columns: ["id", "probability"],
      rows: chosen.set.ids.map((id, row) => [id, chosen.set.probabilities[row]]),
    },
  ];
}
