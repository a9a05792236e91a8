// The size of a small MIP says little about how long its search is, so `auto` tries a short one before it decomposes.
import { extensiveForm } from "../../model/linear/extensive.ts";
import { distinctWeights, subset } from "../../model/outcomes.ts";
import type { Solved } from "../../model/problem.ts";
import { checkPoint } from "../../solver/checked/check.ts";
import { loadSolver } from "../../solver/load.ts";
import { solveProgram } from "../../solver/solve.ts";
import { meteredJob } from "../budget.ts";
import type { SolveRequest } from "../method.ts";
import { openParts, pointOf } from "./parts.ts";

const NODES = 200;

/** The best that the extensive form gives in a few nodes. The values are those of all first-stage columns. */
export const probeJob = meteredJob<SolveRequest & { workLimit?: number; start?: Float64Array }, Solved | null>(
  "solve/probe",
  async ({ subject, gap, workLimit, start }, context) => {
    const { realisation, outcomes, shape } = await openParts(subject, context);
    const program = extensiveForm(realisation, subset(outcomes, distinctWeights(outcomes)), () => undefined);
    const answer = solveProgram(await loadSolver(), program, {
      gap,
      workLimit,
      start,
      timeLimit: context.timeLeft(),
      options: { lean: true, nodeLimit: NODES },
    });
    if (!("values" in answer)) return null;
    const values = pointOf(shape.first, answer.values, true);
    return checkPoint(shape.first, values) ? { ...answer, values } : null;
  },
  (solved) => solved?.status === "time-limit",
);
