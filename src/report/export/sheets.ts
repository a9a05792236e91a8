// Artifacts as rows and columns.
import type { Sheet } from "../../formats/tables/write.ts";
import { UserError } from "../../task/errors.ts";
import { PRECOMPUTED } from "../../problems/precomputed.ts";
import { costsKind, type Decision } from "../../model/results.ts";
import type { Membership } from "../../reduce/clustering/cluster.ts";
import { outcomeRow, type Outcomes } from "../../model/outcomes.ts";
import type { GivenTask } from "../../task/inputs.ts";
import type { JobContext } from "../../task/job.ts";
import { taskLabel, type Scalar } from "../../task/task.ts";
import { isKind } from "../../task/ref.ts";

function byOutcome(outcomes: Outcomes, columns: readonly string[], cells: (row: number) => Iterable<Scalar>): Sheet {
  return {
    columns: ["id", "probability", ...columns],
    rows: outcomes.ids.map((id, row) => [id, outcomes.probabilities[row], ...cells(row)]),
  };
}

export function scenarioSheet(outcomes: Outcomes): Sheet {
  const reserved = outcomes.variables.find((name) => /^(id|probability)$/i.test(name));
  if (reserved !== undefined) {
    const reason = `The variable "${reserved}" has the name of one of the file's own columns`;
    throw new UserError({ reason, hint: "Rename it, or export as JSON" });
  }
  return byOutcome(outcomes, outcomes.variables, (row) => outcomeRow(outcomes, row));
}

/** Why the `outcomes` stage would not read this set back from CSV as it is. */
export function csvWarnings({ probabilities, values }: Outcomes): string[] {
  const total = probabilities.reduce((sum, weight) => sum + weight, 0);
  const weights = `The weights sum to ${Number(total.toPrecision(10))}, so \`outcomes\` will rescale or refuse them.`;
  const infinite = "Some values are infinite, so `outcomes` will refuse them.";
  return [...(Math.abs(total - 1) > 1e-9 ? [weights] : []), ...(values.every(Number.isFinite) ? [] : [infinite])].map(
    (warning) => `${warning} An SMPS export reads back to the same optimum.`,
  );
}

export function decisionSheet({ variables, values }: Decision): Sheet {
  return { columns: ["variable", "value"], rows: variables.map((name, j) => [name, values[j]]) };
}

export async function membershipSheet(context: JobContext, membership: Membership): Promise<Sheet> {
  const [outcomes, set] = await Promise.all([context.load(membership.outcomes), context.load(membership.scenarios)]);
  return byOutcome(outcomes, ["scenario"], (row) => [set.ids[membership.scenarioOf[row]]]);
}

/** One column of recourse for each task that gave costs, under its label. Columns from a file keep their names. */
export async function costSheet(context: JobContext, tasks: readonly GivenTask[]): Promise<Sheet> {
  const givers = tasks.flatMap((task) =>
    task.outputs.filter((ref) => isKind(ref, costsKind)).map((ref) => ({ label: taskLabel(task), ref })),
  );
  const costs = await Promise.all(givers.map(({ ref }) => context.load(ref)));
  const other = costs.findIndex(({ outcomes }) => outcomes.hash !== costs[0].outcomes.hash);
  if (other >= 0) {
    throw new UserError({
      reason: `${givers[0].label} and ${givers[other].label} were evaluated on different outcomes`,
      hint: "Gather only the axes over which the outcomes stay the same",
    });
  }
  const oneTask = givers.every(({ label }) => label === givers[0].label);
  const labels = await Promise.all(
    givers.map(async ({ label }, n) => {
      const { problem, variables } = await context.load(costs[n].decision);
      if ((await context.load(problem)).type !== PRECOMPUTED) return label;
      return oneTask ? variables[0] : `${label}: ${variables[0]}`;
    }),
  );
  return byOutcome(await context.load(costs[0].outcomes), labels, (row) =>
    costs.map(({ recourse, unsolved }) => (unsolved?.includes(row) ? null : recourse[row])),
  );
}
