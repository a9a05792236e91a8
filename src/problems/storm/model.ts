import { minus, ModelBuilder, sum, times, type Expression } from "../../model/linear/builder.ts";
import type { LinearProblem } from "../../model/linear/model.ts";
import { failureOf, type Edge, type Network } from "./network.ts";

const FLOW_COST = 0.05;
const UNMET_COST = 10;

const flowNames = (k: number, { from, to }: Edge): string[] => [
  `flow_${k + 1}_from_${from + 1}_to_${to + 1}`,
  `flow_${k + 1}_from_${to + 1}_to_${from + 1}`,
];

/**
 * Multi-commodity network design with edges that fail:
 *
 *     minimise    Σ_e length_e capacity_e + E[ 0.05 Σ_ke length_e flow_ke + 10 Σ_k unmet_k ]
 *     subject to  commodity k sends demand_k - unmet_k from its source to its sink
 *                 Σ_k flow_ke ≤ capacity_e           both directions together
 *                 flow_ke ≤ demand_k (1 - fails_e)
 *
 * A failure only moves bounds, so that one outcome's basis starts the next.
 */
export function stormProblem({ nodes, edges, commodities }: Network): LinearProblem {
  const model = new ModelBuilder();
  const capacities = edges.map(({ name, length }) => model.column(`capacity_${name}`, { cost: length }));
  model.endFirstStage();

  const loads = edges.map((): Expression[] => []);
  commodities.forEach(({ from, to, demand }, k) => {
    const leaving = Array.from({ length: nodes }, (): Expression[] => []);
    const send = (amount: Expression, source: number, sink: number): void => {
      leaving[source].push(amount);
      leaving[sink].push(times(-1, amount));
    };
    edges.forEach((edge, e) => {
      const flow = { cost: FLOW_COST * edge.length, upper: demand };
      const [forth, back] = flowNames(k, edge).map((name) => model.column(name, flow));
      send(minus(forth, back), edge.from, edge.to);
      loads[e].push(forth, back);
    });
    send(model.column(`unmet_${k + 1}`, { cost: UNMET_COST }), from, to);
    leaving.forEach((amounts, node) => {
      const supply = node === from ? demand : node === to ? -demand : 0;
      model.row(`balance_${k + 1}_at_${node + 1}`, supply, sum(amounts), supply);
    });
  });
  edges.forEach(({ name }, e) => model.row(`load_${name}`, -Infinity, minus(sum(loads[e]), capacities[e]), 0));

  const bindings = edges.map((edge) => ({
    variable: failureOf(edge),
    targets: commodities.flatMap(({ demand }, k) =>
      flowNames(k, edge).map((name) => ({ target: `upper:${name}`, scale: -demand, offset: demand })),
    ),
  }));
  return { ...model.build(), bindings };
}
