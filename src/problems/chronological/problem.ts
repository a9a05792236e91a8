// A chronological model as a two-stage problem with one outcome.
import { isChronological } from "../../model/chronology.ts";
import type { NoOptimum, Recourse, TwoStageProblem } from "../../model/problem.ts";
import { toUserSense, type ProblemData } from "../../model/results.ts";
import { loadSolver } from "../../solver/load.ts";
import { UserError } from "../../task/errors.ts";
import { openLinear } from "../linear/problem.ts";
import { oneByOne } from "../one-by-one.ts";
import { describeMisses, operationOf } from "./operation.ts";
import { WholeHorizon } from "./whole-horizon.ts";

export function openChronological(data: ProblemData): TwoStageProblem | undefined {
  const base = isChronological(data) && openLinear(data.linear);
  if (!base) return undefined;
  return {
    ...base,
    traits: { chronological: data },
    // A closer proof takes nearly every step by itself.
    defaultGap: { solve: 1e-4, evaluate: 0 },
    tilted: undefined,
    async recourse(decision, variables) {
      if (variables.length > 0) {
        throw new UserError({ reason: "A chronological model holds its own data, so it takes no other outcomes" });
      }
      const horizon = new WholeHorizon(await loadSolver(), data);
      const operate = (): Recourse | NoOptimum => {
        const operated = horizon.operate(decision, true);
        if (operated === "unbounded") return { status: operated };
        if (operated.misses.size > 0) return { status: "infeasible", reason: describeMisses(data, operated) };
        const value = toUserSense(base.sense, operated.value) - base.firstStageCost(decision);
        return { status: "optimal", value, bound: value, operation: operationOf(data, operated) };
      };
      return oneByOne(operate, () => horizon.close());
    },
  };
}
