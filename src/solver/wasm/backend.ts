import type { Highs } from "highs";
import manifest from "../../../package.json" with { type: "json" };
import { limits } from "../../task/limits.ts";
import type { Backend } from "../backend.ts";
import { STATUS, type HighsInstance } from "../highs/api.ts";
import { HighsModel, leastGigabytes } from "../highs/model.ts";
import { guarded, loadRuntime, MORE_MEMORY } from "./runtime.ts";

function newInstance(highs: Highs): HighsInstance {
  const model = guarded(highs, () => highs.createModel());
  const { minimize, maximize } = highs.constants.objectiveSense;
  return {
    api: model,
    passModel: (data) => model.passModel({ ...data, sense: data.sense === 1 ? minimize : maximize }),
    run(stops) {
      try {
        return model.run(
          stops && {
            [highs.constants.callbackType.mipInterrupt]: (event) => {
              const { data } = event;
              const state = {
                objective: Number(data.mip_primal_bound),
                bound: Number(data.mip_dual_bound),
                nodes: Number(data.mip_node_count),
                iterations: Number(data.mip_total_lp_iterations),
              };
              if (stops(state)) event.interrupt();
            },
          },
        ).modelStatus;
      } catch (thrown) {
        if (thrown instanceof highs.errors.HighsError) return STATUS.solveError;
        throw thrown;
      }
    },
    guarded: (call) => guarded(highs, call),
  };
}

/** HiGHS in WebAssembly. */
export const wasmBackend: Backend = {
  name: "highs",
  version: manifest.dependencies.highs,
  room: { gigabytes: limits.solverGigabytes, hint: MORE_MEMORY, planned: limits.solverGigabytes },
  gigabytes: leastGigabytes,
  async load() {
    const highs = await loadRuntime();
    return (program, options) => new HighsModel(newInstance(highs), program, options);
  },
};
