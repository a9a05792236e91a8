// Chooses between column generation and the per-period formulation for the first stage.
import { withinGap } from "../../solver/checked/check.ts";
import { workCountdown } from "../../solver/work.ts";
import type { Outcomes } from "../../model/outcomes.ts";
import { solveExtensive } from "../linear/solve.ts";
import { numericalTrouble } from "../linear/failure.ts";
import { realisationOf } from "../../model/linear/realisation.ts";
import type { OutOfTime, Solved, SolveSettings } from "../../model/problem.ts";
import type { AirTrafficProblem, Instance, WeatherColumns } from "./instance.ts";
import { perPeriodColumns, perPeriodModel } from "./per-period.ts";
import { openScheduleSearch } from "./rotations/schedule.ts";

/** Up to these sizes of the extensive form, it is solved exactly in moments. */
const SMALL = { flights: 100, columns: 20_000 };
/** Beyond this many columns it would take much of the solver's heap, and is unlikely to finish. */
const WORKABLE_COLUMNS = 120_000;

async function solvePerPeriod(
  instance: Instance,
  outcomes: Outcomes,
  settings: SolveSettings,
): Promise<Solved | OutOfTime> {
  const { problem } = perPeriodModel(instance, outcomes.variables);
  const found = await solveExtensive(realisationOf(problem, outcomes.variables), outcomes, settings);
  if ("values" in found) {
    return { ...found, bound: Math.max(0, found.bound), values: found.values.slice(0, instance.flights.names.length) };
  }
  // Flying on time is always feasible, and no cost is negative.
  if (found.status !== "out-of-time") throw numericalTrouble();
  return { status: found.status };
}

/** The better schedule and the better bound of two attempts. */
function combined(first: Solved, second: Solved | OutOfTime, gap: number, isLate: boolean): Solved {
  if (!("values" in second)) return { ...first, status: isLate ? "time-limit" : "feasible" };
  const { values, objective } = second.objective < first.objective ? second : first;
  const bound = Math.min(objective, Math.max(first.bound, second.bound));
  return { values, objective, bound, status: withinGap(objective, bound, gap) ? "optimal" : second.status };
}

export async function solveSchedule(
  problem: AirTrafficProblem,
  columns: WeatherColumns,
  outcomes: Outcomes,
  settings: SolveSettings,
): Promise<Solved | OutOfTime> {
  if (settings.method === "extensive" || problem.formulation === "per-period") {
    return solvePerPeriod(problem, outcomes, settings);
  }
  const { gap, timeLimit, progress } = settings;
  const started = performance.now();
  const workLeft = workCountdown(settings.workLimit);
  const size = perPeriodColumns(problem) * outcomes.ids.length;
  const small = problem.flights.names.length <= SMALL.flights && size <= SMALL.columns;
  // Under a time limit, column generation goes first even on a small instance: it always has a schedule to give.
  if (small && timeLimit === undefined) return solvePerPeriod(problem, outcomes, { ...settings, gap: 0 });

  const found = (await openScheduleSearch(problem, columns, outcomes, settings)).run();
  const unfinished = small ? !withinGap(found.objective, found.bound, 0) : found.status === "feasible";
  if (found.status === "time-limit" || !unfinished || size > WORKABLE_COLUMNS || workLeft() <= 0) return found;
  const left = timeLimit === undefined ? undefined : timeLimit - (performance.now() - started) / 1000;
  if (left !== undefined && left <= 0) return { ...found, status: "time-limit" };
  const second = await solvePerPeriod(problem, outcomes, {
    ...settings,
    gap: small ? 0 : gap,
    timeLimit: left,
    workLimit: workLeft(),
    strictLimits: true,
    progress: ({ objective = Infinity, bound = 0 }) =>
      progress?.({ objective: Math.min(objective, found.objective), bound: Math.max(bound, found.bound) }),
  });
  return combined(found, second, gap, workLeft() > 0);
}
