import { BINARY, minus, ModelBuilder, sum, times } from "../../model/linear/builder.ts";
import type { LinearProblem } from "../../model/linear/model.ts";
import type { Customer, Region, Site } from "./region.ts";

function deliveryCost(customer: Customer, site: Site): number {
  const [across, up] = [customer.x - site.x, customer.y - site.y];
  return Math.round(customer.demand * Math.sqrt(across * across + up * up));
}

/**
 * Capacitated facility location with uncertain customers:
 *
 *     minimise    Σ_j cost_j open_j + E[ Σ_ij demand_i distance_ij serve_ij + Σ_i penalty demand_i unmet_i ]
 *     subject to  Σ_j serve_ij + unmet_i = turns up_i          for each customer i
 *                 Σ_i demand_i serve_ij ≤ capacity_j open_j    for each site j
 *
 * with `open` binary and the rest non-negative.
 */
export function sitesProblem({ sites, customers }: Region, penalty: number): LinearProblem {
  const model = new ModelBuilder();
  const open = sites.map(({ name, cost }) => model.column(`open_${name}`, { ...BINARY, cost }));
  model.endFirstStage();

  const serve = customers.map((customer) => {
    const shares = sites.map((site) =>
      model.column(`serve_${customer.name}_from_${site.name}`, { cost: deliveryCost(customer, site) }),
    );
    const unmet = model.column(`unmet_${customer.name}`, { cost: penalty * customer.demand });
    model.row(customer.name, 1, sum([...shares, unmet]), 1);
    return shares;
  });
  sites.forEach(({ name, capacity }, j) => {
    const load = sum(customers.map(({ demand }, i) => times(demand, serve[i][j])));
    model.row(`capacity_${name}`, -Infinity, minus(load, times(capacity, open[j])), 0);
  });
  return model.build();
}
