import { distanceJobs, runDistances } from "../src/reduce/distance-jobs.ts";
import { limits } from "../src/task/limits.ts";
import { distancesKind } from "../src/reduce/distances.ts";
import { norms } from "../src/math/vectors.ts";
import { featuresKind } from "../src/reduce/features.ts";
import { defineStage } from "../src/task/define.ts";
import { input } from "../src/task/inputs.ts";
import { option } from "../src/task/options.ts";

export default defineStage({
  name: "distances",
  version: 1,
  help:
    "Measures the distance between the feature vectors of every two outcomes. " +
    `It takes up to ${limits.distanceOutcomes} outcomes: draw a \`sample\` from larger data first.`,
  example: "{ uses: distances, needs: [vectors] }",
  options: {
    norm: option.choice("`l1` adds up absolute differences. `l2` is the Euclidean distance.", norms).or("l1"),
  },
  takes: { features: input.one(featuresKind) },
  gives: [distancesKind],
  metrics: { outcomes: "How many outcomes were compared." },
  jobs: distanceJobs,

  coordinate: (task) => runDistances(task, { features: task.inputs.features, norm: task.options.norm }),
});
