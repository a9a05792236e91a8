import type { LinearProblem } from "../../model/linear/model.ts";
import type { Customer, Region, Site } from "./region.ts";

interface Column {
  readonly name: string;
  readonly cost: number;
  /** Row and value, in rising row order. */
  readonly entries: readonly (readonly [number, number])[];
}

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
  const capacityRow = (j: number): number => customers.length + j;
  const opening = sites.map(({ name, cost, capacity }, j): Column => ({
    name: `open_${name}`,
    cost,
    entries: [[capacityRow(j), -capacity]],
  }));
  const serving = customers.flatMap((customer, i): Column[] => [
    ...sites.map((site, j): Column => ({
      name: `serve_${customer.name}_from_${site.name}`,
      cost: deliveryCost(customer, site),
      entries: [
        [i, 1],
        [capacityRow(j), customer.demand],
      ],
    })),
    { name: `unmet_${customer.name}`, cost: penalty * customer.demand, entries: [[i, 1]] },
  ]);
  const columns = [...opening, ...serving];
  const entries = columns.flatMap((column) => column.entries);
  const starts = new Int32Array(columns.length + 1);
  for (const [c, column] of columns.entries()) starts[c + 1] = starts[c] + column.entries.length;

  const rowNames = [...customers.map(({ name }) => name), ...sites.map(({ name }) => `capacity_${name}`)];
  const rhs = new Float64Array(rowNames.length).fill(1, 0, customers.length);
  const isOpening = new Uint8Array(columns.length).fill(1, 0, opening.length);
  return {
    type: "linear",
    model: {
      sense: "minimise",
      offset: 0,
      columns: {
        names: columns.map(({ name }) => name),
        cost: Float64Array.from(columns, ({ cost }) => cost),
        lower: new Float64Array(columns.length),
        upper: new Float64Array(columns.length).fill(Infinity).fill(1, 0, opening.length),
        integer: isOpening,
      },
      rows: { names: rowNames, lower: rhs.slice().fill(-Infinity, customers.length), upper: rhs, rhs },
      matrix: {
        starts,
        rows: Int32Array.from(entries, ([row]) => row),
        values: Float64Array.from(entries, ([, value]) => value),
      },
    },
    firstStageColumns: isOpening,
    firstStageRows: new Uint8Array(rowNames.length),
  };
}
