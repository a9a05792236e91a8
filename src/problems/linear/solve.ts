import { extensiveLabels } from "../../formats/mps/labels.ts";
import { extensiveForm } from "../../model/linear/extensive.ts";
import { realisationOf, type Realisation } from "../../model/linear/realisation.ts";
import { riskForm } from "../../model/linear/risk-form.ts";
import type { Outcomes } from "../../model/outcomes.ts";
import type { NoOptimum, OutOfTime, Solved, SolveSettings } from "../../model/problem.ts";
import { loadSolver, requireRoom } from "../../solver/load.ts";
import { solveProgram } from "../../solver/solve.ts";
import { numericalTrouble } from "./failure.ts";

export async function solveExtensive(
  neutral: Realisation,
  outcomes: Outcomes,
  settings: SolveSettings,
): Promise<Solved | NoOptimum | OutOfTime> {
  const { risk } = settings;
  const realisation = risk ? realisationOf(riskForm(neutral.problem, risk, outcomes), outcomes.variables) : neutral;
  const program = extensiveForm(realisation, outcomes, (size) =>
    requireRoom(size, "Use `method: l-shaped`, or solve over fewer outcomes with a `sample` or `cluster` stage"),
  );
  const answer = solveProgram(await loadSolver(), program, settings);
  if ("values" in answer) {
    const { status, objective, bound, values } = answer;
    return { status, objective, bound, values: values.slice(0, neutral.firstColumns) };
  }
  if (answer.status !== "failed") return { status: answer.status };
  const { ids } = outcomes;
  const over = ids.length === 1 ? `outcome "${ids[0]}"` : `${ids.length} outcomes`;
  throw numericalTrouble(`the extensive form over ${over}`, {
    program,
    labels: extensiveLabels(realisation.problem, ids),
  });
}
