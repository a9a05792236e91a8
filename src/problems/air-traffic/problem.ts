import { oneByOne } from "../one-by-one.ts";
import { withinGap } from "../../solver/checked/check.ts";
import { outcomeRow, type Outcomes } from "../../model/outcomes.ts";
import type { ProblemData } from "../../model/results.ts";
import type { RecourseSession, TwoStageProblem } from "../../model/problem.ts";
import { scheduleStage } from "./first-stage.ts";
import type { AirTrafficProblem } from "./instance.ts";
import { openPerPeriodPlanner } from "./per-period-day.ts";
import { perPeriodModel } from "./per-period.ts";
import { openPlanner } from "./rotations/day.ts";
import { openScheduleSearch } from "./rotations/schedule.ts";
import { solveSchedule } from "./solve.ts";
import { requireWeather, weatherColumns } from "./weather.ts";

const CHUNK_SIZE = 16;

export function isAirTraffic(data: ProblemData): data is AirTrafficProblem {
  return data.type === "air-traffic";
}

async function openRecourse(
  problem: AirTrafficProblem,
  shifts: Float64Array,
  variables: readonly string[],
  gap: number,
  workLimit?: number,
): Promise<RecourseSession> {
  const planner =
    problem.formulation === "per-period"
      ? await openPerPeriodPlanner(problem, variables, shifts, gap)
      : await openPlanner(problem, weatherColumns(problem, variables), shifts, gap);
  const weight = 1 - problem.constants.rho;
  return oneByOne(
    (weather) => {
      requireWeather(variables, weather, "An outcome");
      const { cost, bound, overflow } = planner.plan(weather, workLimit);
      return {
        status: withinGap(cost, bound, gap) ? "optimal" : "feasible",
        value: weight * cost,
        bound: weight * bound,
        details: { "delay-cost": cost, overflow },
      };
    },
    () => planner.close(),
  );
}

function requireOutcomes(outcomes: Outcomes): void {
  for (const [row, id] of outcomes.ids.entries()) {
    requireWeather(outcomes.variables, outcomeRow(outcomes, row), `Outcome "${id}"`);
  }
}

export function openAirTraffic(data: ProblemData): TwoStageProblem | undefined {
  if (!isAirTraffic(data)) return undefined;
  return {
    ...scheduleStage(data),
    defaultGap: { solve: 0.005, evaluate: 0.001 },
    chunkSize: CHUNK_SIZE,
    integerRecourse: true,
    duals: { preferred: false, chunkSize: CHUNK_SIZE },
    originals: [],
    traits: { days: 1, shifts: { item: "flight", minutes: 15 }, weather: true },
    rounding: "zero-one",
    linear: (variables) => perPeriodModel(data, variables).problem,
    requireOutcomes,
    recourse: (shifts, variables, gap, _host, workLimit) => openRecourse(data, shifts, variables, gap, workLimit),
    async solve(outcomes, settings) {
      const columns = weatherColumns(data, outcomes.variables);
      requireOutcomes(outcomes);
      return solveSchedule(data, columns, outcomes, settings);
    },
    ...(data.formulation !== "per-period" && {
      async relax(outcomes, settings, start) {
        const columns = weatherColumns(data, outcomes.variables);
        requireOutcomes(outcomes);
        return (await openScheduleSearch(data, columns, outcomes, settings)).relax(start);
      },
    }),
  };
}
