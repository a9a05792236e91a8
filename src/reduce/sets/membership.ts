// Maps every outcome to a scenario of a set whose weights were fitted, and so are not those of any grouping.
import { dot, total } from "../../math/statistics.ts";
import type { Outcomes } from "../../model/outcomes.ts";
import { defineJob } from "../../task/job.ts";
import type { Ref } from "../../task/ref.ts";
import { membershipKind, type Membership } from "../clustering/cluster.ts";
import { assign } from "./assignment.ts";
import { Candidates } from "./candidates.ts";
import type { Totals } from "../../model/results.ts";

export interface MembershipRequest {
  readonly outcomes: Ref<Outcomes>;
  readonly scenarios: Ref<Outcomes>;
  /** The best decision's costs, and each scenario's row in them. */
  readonly totals: Ref<Totals>;
  readonly rows: readonly number[];
}

/** Squared distances, in which the inputs together count for as much as the cost. */
function distancesOf(outcomes: Outcomes, set: Outcomes, shares: Float64Array, totals: Totals, rows: readonly number[]) {
  const { inputs: scaled } = new Candidates(outcomes, set);
  const { diagonal } = scaled;
  const finite = shares.map((_, row) => (Number.isFinite(totals[row]) ? totals[row] : 0));
  const mean = dot(shares, finite);
  const variance = total(shares.map((share, row) => share * (finite[row] - mean) ** 2));
  const varies = Math.sqrt(variance) > 1e-9 * Math.abs(mean);
  return rows.map((own, s) => {
    const products = scaled.row(shares.length + s);
    return shares.map((_, row) => {
      const inputs = diagonal[row] + diagonal[shares.length + s] - 2 * products[row];
      const cost = varies ? (totals[row] - totals[own]) ** 2 / variance : 0;
      return (Number.isFinite(inputs) ? inputs : 0) + (Number.isFinite(cost) ? cost : 0);
    });
  });
}

export const membershipJob = defineJob<MembershipRequest, Ref<Membership>>(
  "reduce/membership",
  async ({ outcomes, scenarios, totals, rows }, context) => {
    const [observed, set] = await Promise.all([context.load(outcomes), context.load(scenarios)]);
    const mass = total(observed.probabilities);
    const shares = observed.probabilities.map((probability) => probability / mass);
    const scenarioOf = assign({
      shares,
      weights: set.probabilities,
      own: rows.map((row) => (row < shares.length ? row : -1)),
      distances: distancesOf(observed, set, shares, await context.load(totals), rows),
    });
    return context.save(membershipKind, { outcomes, scenarios, scenarioOf });
  },
);
