import { costsKind, decisionKind, problemKind, solutionKind } from "../src/model/results.ts";
import { fitJob } from "../src/reduce/refine/fit.ts";
import { inventJob } from "../src/reduce/refine/invent.ts";
import { referenceJob } from "../src/reduce/refine/reference.ts";
import { refine } from "../src/reduce/refine/rounds.ts";
import { totalsStep } from "../src/reduce/sets/steps.ts";
import { outcomesKind } from "../src/model/outcomes.ts";
import { defineStage } from "../src/task/define.ts";
import { input } from "../src/task/inputs.ts";
import { option } from "../src/task/options.ts";
import evaluateStage from "./evaluate.ts";
import { steps } from "./reduce.ts";
import solveStage from "./solve.ts";

export default defineStage({
  name: "refine",
  version: 7,
  solves: true,
  help:
    "Fits a weighted scenario set that ranks decisions as all the outcomes do, and learns from its mistakes. Each " +
    "round fits a set to the pool's costs and to the outcomes, solves over it, evaluates the decision on " +
    "every outcome and adds it to the pool. The best round is kept. Its solves and evaluations are cached and " +
    "shared with those of other stages. See [Refining a set](../guides/experiments.md#refining-a-set).",
  example: "{ uses: refine, needs: [problem, costs], gather: [seed], with: { size: 3 } }",
  options: {
    size: option.integer("The most scenarios that the set may hold.", { min: 1 }),
    rounds: option.integer("How many sets to try. Each takes one solve and one evaluation.", { min: 1 }).or(4),
    invent: option
      .boolean(
        "After the first round, merge the outcomes that hurt the last decision into its scenarios, which makes " +
          "scenarios that were never observed. For decisions that must hedge against many different failures.",
      )
      .or(false),
    gap: option.fraction("The `gap` of each solve.", { min: 0 }).optional(),
    "time-limit": option.number("The `time-limit` of each solve, in seconds.", { above: 0 }).optional(),
    "evaluation-gap": option.fraction("The `gap` of each evaluation.", { min: 0 }).optional(),
  },
  takes: { problem: input.one(problemKind), outcomes: input.one(outcomesKind), costs: input.gathered(costsKind) },
  gives: [outcomesKind, decisionKind, solutionKind],
  results: () => ({ role: "rounds", work: { solves: "rounds", evaluations: "rounds" } }),
  method: ({ invent }) => ({ name: invent ? "refine (invented)" : "refine", family: "other" }),
  metrics: {
    objective: "The best round's out-of-sample objective: over all the outcomes.",
    "in-sample": "Its objective over its own scenarios.",
    size: "How many scenarios it has.",
    invented: "With `invent`: how many of them are merged from several outcomes.",
    round: "Which round that was.",
    rounds: "How many rounds ran. They end early when no new set is left to try.",
  },
  jobs: [fitJob, referenceJob, inventJob],
  subtasks: [solveStage, evaluateStage, totalsStep],

  async coordinate(task) {
    const { rounds, best, warnings } = await refine(task, steps);
    const rows = rounds.map((round) => {
      const note = [round === best && "best", round.note].filter(Boolean).join(", ");
      return [round.number, round.rows.length, round.solved?.inSample ?? null, round.costs?.objective ?? null, note];
    });
    return {
      outputs: [best.scenarios, best.solved.decision, best.solved.solution],
      metrics: {
        objective: best.costs.objective,
        "in-sample": best.solved.inSample,
        size: best.rows.length,
        ...(task.options.invent && { invented: best.rows.filter((row) => row < 0).length }),
        round: best.number,
        rounds: rounds.length,
      },
      tables: [{ title: "Rounds", columns: ["round", "size", "in-sample", "out-of-sample", "note"], rows }],
      warnings,
      // The limit may be why a solve found no decision.
      cutShort: task.options["time-limit"] !== undefined && rounds.some(({ solved }) => !solved),
    };
  },
});
