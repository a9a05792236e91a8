// Runs features, distances and cluster with no engine. A pool decision is a function from values to recourse.
import cluster from "../../stages/cluster.ts";
import distances from "../../stages/distances.ts";
import features from "../../stages/features.ts";

export const rowsOf = ({ ids, variables, values }) =>
  ids.map((_, n) => [...values.subarray(n * variables.length, (n + 1) * variables.length)]);

export async function clusterInMemory(data, pool, space, settings) {
  const stored = new Map();
  const put = (value) => ({ kind: "any", hash: String(stored.set(String(stored.size), value).size - 1) });
  const get = ({ hash }) => stored.get(hash);
  const price = (decision, outcomes) =>
    put({ decision, outcomes, recourse: Float64Array.from(rowsOf(get(outcomes)), get(decision).cost) });
  let solved = 0;
  const context = {
    load: async (ref) => get(ref),
    save: async (_, value) => put(value),
    progress: () => undefined,
    origin: ({ hash }) => hash,
    run: async (job, input) => ({ output: await job.run(input, context) }),
    async subtask(_, { inputs }) {
      solved += get(inputs.outcomes).ids.length;
      return { output: () => price(inputs.decision, inputs.outcomes) };
    },
  };
  const run = (stage, inputs, given = {}) => {
    const defaults = Object.keys(stage.options).map((name) => [name, stage.options[name].default]);
    const options = { ...Object.fromEntries(defaults), ...given };
    return (stage.compute ?? stage.coordinate)({ ...context, inputs, options });
  };

  const problem = put({ type: "functions" });
  const outcomes = put(data);
  const costs = pool.map((cost) => price(put({ cost, problem }), outcomes));
  const [vectors] = (await run(features, { outcomes, costs }, { space })).outputs;
  const [apart] = (await run(distances, { features: vectors })).outputs;
  const { outputs, metrics } = await run(cluster, { outcomes, distances: apart, costs }, settings);
  return { set: get(outputs[0]), scenarioOf: get(outputs[1]).scenarioOf, metrics, solved };
}
