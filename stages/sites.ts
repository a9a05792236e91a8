import { problemKind } from "../src/model/results.ts";
import { sitesProblem } from "../src/problems/sites/model.ts";
import { generateDays, generateRegion } from "../src/problems/sites/region.ts";
import { outcomesKind } from "../src/model/outcomes.ts";
import { defineStage } from "../src/task/define.ts";
import { option } from "../src/task/options.ts";

export default defineStage({
  name: "sites",
  version: 1,
  help:
    "Generates an example problem: where to open sites before knowing which customers will turn up. Customers live " +
    "in groups, and on a group's busy days nearly all of them come, while on its quiet days few do. The decision " +
    "sets `open_site_1`, `open_site_2`, … to 0 or 1. The recourse serves customers from open sites, within their " +
    "capacities and at a cost of demand times distance, and pays a penalty for the rest. An outcome sets " +
    "`rhs:customer_1`, `rhs:customer_2`, … to 1 for those who turn up.",
  example: "{ uses: sites, with: { outcomes: 500, seed: 1 } }",
  options: {
    sites: option.integer("The number of places where a site can open.", { min: 1, max: 200 }).or(12),
    customers: option.integer("The number of customers.", { min: 1, max: 1000 }).or(40),
    groups: option.integer("The number of groups that the customers form.", { min: 1, max: 1000 }).or(8),
    outcomes: option.integer("The number of days to generate.", { min: 1, max: 100_000 }).or(500),
    penalty: option.number("The cost of a unit of unmet demand. The region is 100 across.", { min: 0 }).or(200),
    seed: option.integer("The same seed gives the same region and days.").or(1),
  },
  takes: {},
  gives: [problemKind, outcomesKind],
  metrics: { outcomes: "The number of outcomes." },

  async compute(task) {
    const { outcomes, penalty, seed } = task.options;
    const region = generateRegion(task.options);
    return {
      outputs: [
        await task.save(problemKind, sitesProblem(region, penalty)),
        await task.save(outcomesKind, generateDays(region, outcomes, seed)),
      ],
      metrics: { outcomes },
    };
  },
});
