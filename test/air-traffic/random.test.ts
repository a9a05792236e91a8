import fc from "fast-check";
import { expect } from "vitest";
import { openPerPeriodPlanner } from "../../src/problems/air-traffic/per-period-day.ts";
import { perPeriodModel } from "../../src/problems/air-traffic/per-period.ts";
import { openPlanner } from "../../src/problems/air-traffic/rotations/day.ts";
import { openScheduleSearch } from "../../src/problems/air-traffic/rotations/schedule.ts";
import { openProblem } from "../../src/problems/open.ts";
import { asInput, cases } from "./cases.ts";
import { bruteForce, checkPlan, displacement, scheduleIsAllowed } from "./checker.ts";
import { fewThenAll } from "../quick-and-slow.ts";

const TOLERANCE = 1e-5;
const small = cases({ flights: 12, span: 6, slack: 3, maxShift: 2 });

function holds(name, examples, numRuns, check) {
  const settings = { seed: 1, interruptAfterTimeLimit: 50_000, markInterruptAsFailure: true };
  fewThenAll(name, [numRuns / 20, numRuns], (runs) =>
    fc.assert(fc.asyncProperty(examples, check), { ...settings, numRuns: runs }),
  );
}

async function generalOptimum({ instance, variables, outcomes }) {
  const general = openProblem(perPeriodModel(instance, variables).problem);
  return Object(await general.solve(outcomes, { method: "extensive", gap: 0 })).objective;
}

/** Plans the days in turn, and then the first again. The checker verifies every plan and its cost. */
function checkedPlans(example, shifts, planner) {
  const plans = [...example.days, example.days[0]].map((weather) => {
    const plan = planner.plan(Float64Array.from(weather));
    const verdict = checkPlan(example, shifts, weather, plan);
    expect(verdict).toEqual({ cost: expect.closeTo(plan.cost, 6), overflow: expect.closeTo(plan.overflow, 6) });
    return plan;
  });
  planner.close();
  return plans;
}

async function exactPlans(example, shifts) {
  const { instance, variables } = asInput(example);
  const plans = checkedPlans(
    example,
    shifts,
    await openPerPeriodPlanner(instance, variables, Float64Array.from(shifts), 0),
  );
  for (const { cost, bound } of plans) expect(cost - bound).toBeLessThan(TOLERANCE);
  return plans;
}

holds(
  "the general MIP agrees with brute force",
  cases({ flights: 3, span: 2, slack: 1, maxShift: 1 }),
  100,
  async (example) => {
    expect(await generalOptimum(asInput(example))).toBeCloseTo(bruteForce(example), 5);
  },
);

for (const gap of [0, 0.01]) {
  holds(`column generation plans days to a gap of ${gap}`, small, 100, async (example) => {
    const { instance, columns } = asInput(example);
    const exact = await exactPlans(example, example.shifts);
    const planner = await openPlanner(instance, columns, Float64Array.from(example.shifts), gap);
    for (const [day, { cost, bound }] of checkedPlans(example, example.shifts, planner).entries()) {
      expect(bound).toBeLessThan(exact[day].cost + TOLERANCE);
      expect(cost).toBeGreaterThan(exact[day].cost - TOLERANCE);
      expect(cost - bound).toBeLessThan(gap * cost + TOLERANCE);
    }
  });
}

holds("column generation brackets the best schedule", small, 60, async (example) => {
  const input = asInput(example);
  const optimum = await generalOptimum(input);
  const gap = 0.005;
  const open = () => openScheduleSearch(input.instance, input.columns, input.outcomes, { method: "auto", gap });
  const relaxed = (await open()).relax();
  expect(relaxed.bound).toBeLessThan(optimum + TOLERANCE);
  expect(scheduleIsAllowed(example, [...relaxed.values])).toBe(true);
  const { status, values, objective, bound } = (await open()).run();
  const shifts = [...values];
  expect(scheduleIsAllowed(example, shifts)).toBe(true);
  const plans = (await exactPlans(example, shifts)).slice(1);
  const delay = plans.reduce((sum, { cost }) => sum + cost / plans.length, 0);
  const { rho } = example.constants;
  const trueCost = rho * displacement(example, shifts) + (1 - rho) * delay;
  expect(bound).toBeLessThan(optimum + TOLERANCE);
  expect(optimum).toBeLessThan(trueCost + TOLERANCE);
  expect(trueCost).toBeLessThan(objective + TOLERANCE);
  expect(status !== "optimal" || objective - bound < gap * objective + TOLERANCE).toBe(true);
});
