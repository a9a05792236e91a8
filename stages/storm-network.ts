import { problemKind } from "../src/model/results.ts";
import { stormProblem } from "../src/problems/storm/model.ts";
import { generateNetwork, generateStorms } from "../src/problems/storm/network.ts";
import { outcomesKind } from "../src/model/outcomes.ts";
import { defineStage } from "../src/task/define.ts";
import { option } from "../src/task/options.ts";

export default defineStage({
  name: "storm-network",
  version: 1,
  help:
    "Generates an example problem: how much capacity to buy on a network whose edges fail in storms. Nodes lie in " +
    "the unit square. The decision sets `capacity_3_7` and the like, at the edge's length a unit. The recourse " +
    "routes demands of 5 to 15 at 0.05 times the length, and pays 10 a unit for what it cannot deliver. An outcome " +
    "sets `fails_3_7` and the like to 1 for edges that fail. With probability 0.8 a storm of radius r, from 0.15 to " +
    "0.35, strikes somewhere, and an edge whose middle is d away fails with probability 0.9·exp(-(d/r)²). Any edge " +
    "also fails by itself with probability 0.02.",
  example: "{ uses: storm-network, with: { outcomes: 500, seed: 1 } }",
  options: {
    nodes: option.integer("The number of nodes.", { min: 2, max: 100 }).or(12),
    edges: option.integer("The number of edges. They join the closest pairs of nodes.", { min: 1, max: 500 }).or(36),
    commodities: option.integer("The number of demands, each between two nodes.", { min: 1, max: 50 }).or(4),
    outcomes: option.integer("The number of days to generate.", { min: 1, max: 100_000 }).or(500),
    seed: option.integer("The same seed gives the same network and days.").or(1),
  },
  takes: {},
  gives: [problemKind, outcomesKind],
  metrics: { outcomes: "The number of outcomes." },
  check({ nodes, edges }) {
    const pairs = (nodes * (nodes - 1)) / 2;
    const reason = `${nodes} nodes have room for ${pairs} edges, not ${edges}`;
    return edges > pairs ? [{ option: "edges", reason, hint: "Lower `edges`, or raise `nodes`" }] : [];
  },

  async compute(task) {
    const { outcomes, seed } = task.options;
    const network = generateNetwork(task.options);
    return {
      outputs: [
        await task.save(problemKind, stormProblem(network)),
        await task.save(outcomesKind, generateStorms(network, outcomes, seed)),
      ],
      metrics: { outcomes },
    };
  },
});
