import { requireEvaluatedOn } from "../src/reduce/clustering/pool.ts";
import { costsKind } from "../src/model/results.ts";
import { correctedCosts, embed, featuresKind, spaceNames, spaces } from "../src/reduce/features.ts";
import { outcomesKind } from "../src/model/outcomes.ts";
import { defineStage } from "../src/task/define.ts";
import { input } from "../src/task/inputs.ts";
import { option } from "../src/task/options.ts";

export default defineStage({
  name: "features",
  version: 2,
  help:
    "Turns each outcome into a vector of its values, its costs under a pool of decisions, or both. " +
    "Use `gather` to collect the pool's costs, which must be evaluated on these very outcomes. " +
    "A variable that takes just two values counts as 0 or 1, whatever they are.",
  example: "{ uses: features, needs: [problem, costs], gather: [seed], with: { space: corrected } }",
  options: {
    space: option
      .choice(
        "`input` is the outcome's values and needs no costs. `output` is its recourse under each decision. " +
          "`feature` is both. `corrected` is both, with the outcome's mean recourse over the pool taken off. " +
          "`response` is those corrected costs alone, and `basis` their leading singular vectors. " +
          "`count` is the sum of the values, and needs no costs.",
        spaceNames,
      )
      .or("corrected"),
    balance: option.number("How much the costs count beside the values, where there are both.", { above: 0 }).or(1),
    "scale-inputs": option.boolean("Divide each variable by its range, for data in mixed units.").or(false),
    vectors: option.integer("How many singular vectors `basis` keeps.", { min: 1 }).or(3),
  },
  takes: { outcomes: input.one(outcomesKind), costs: input.gathered(costsKind) },
  gives: [featuresKind],
  metrics: {
    binary: "Variables in use that take two values.",
    real: "Variables in use that take more.",
    costs: "Coordinates from the pool's costs. Those that never vary are left out.",
    factor: "What the costs were multiplied by.",
    explained: "For `basis`: the share of the corrected costs' variance that the kept vectors explain.",
    leading: "For `basis`: the share that the first vector explains.",
  },
  adjustInputs: ({ space }) => (spaces[space].costs ? {} : { costs: "unused" }),

  async compute(task) {
    const { space, "scale-inputs": scaleInputs } = task.options;
    const { outcomes } = task.inputs;
    const refs = spaces[space].costs ? task.inputs.costs : [];
    const pool = await Promise.all(refs.map((ref) => task.load(ref)));
    requireEvaluatedOn(outcomes, refs, pool, task);

    const recourse = pool.map((given) => given.recourse);
    const { vectors, recipe, singular } = embed(await task.load(outcomes), recourse, { ...task.options, scaleInputs });
    const { binary, real, kept, directions, factor } = recipe;
    const costs = space === "basis" ? directions.length : kept.length;
    const upTo = (count: number): number => singular.slice(0, count).reduce((sum, v) => sum + v.explained, 0);
    const table = {
      title: "Singular vectors of the corrected costs",
      columns: ["vector", "singular value", "explained", "cumulative", "kept"],
      rows: singular.map(({ value, explained }, v) => [v + 1, value, explained, upTo(v + 1), v < costs]),
    };
    const shares = singular.length > 0 && { explained: upTo(costs), leading: upTo(1) };

    const warnings = [];
    if (new Set(pool.map(({ decision }) => decision.hash)).size === 1) {
      const effect =
        spaces[space].costs === correctedCosts
          ? "so the corrected costs are all zero"
          : "which says little about others";
      warnings.push(`the pool holds only one decision, ${effect}. Use \`gather\` to collect several that differ`);
    } else if (pool.length > 0 && costs === 0) {
      warnings.push(`in the ${space} space, the pool's costs are the same on every outcome and tell none apart`);
    }
    return {
      outputs: [await task.save(featuresKind, { outcomes, pool: refs, recipe, ...vectors })],
      metrics: { binary: binary.length, real: real.length, costs, factor, ...shares },
      tables: shares ? [table] : [],
      warnings,
    };
  },
});
