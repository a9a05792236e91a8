import type { RunReport } from "../engine/run.ts";
import type { RunSettings } from "./experiment.ts";
import { cachingLoader } from "../engine/store/loader.ts";
import type { Kind } from "../task/ref.ts";

export interface PipelineSettings extends RunSettings {
  /** Params and axes to override, as `--set` does. */
  readonly set?: Readonly<Record<string, unknown>>;
}

export interface PipelineResult extends RunReport {
  /** What a finished task gave of one kind. */
  read<T>(task: RunReport["tasks"][number], kind: Kind<T>): Promise<T>;
}

/**
 * Runs pipeline files, or glob patterns, as `fewcast run` does. It rejects with a `UserError` for a mistake in a file.
 * A task that fails does not reject: it is in `tasks`, with its `error`.
 */
export async function runPipeline(
  files: string | readonly string[],
  { set = {}, ...settings }: PipelineSettings = {},
): Promise<PipelineResult> {
  // Models and stages import this package on workers, which must not load the engine.
  const { planFiles, runPlanned, storeFolder } = await import("./experiment.ts");
  const overrides = Object.entries(set).map(([name, value]) => `${name}=${JSON.stringify(value)}`);
  const load = cachingLoader(storeFolder(settings.store));
  return {
    ...(await runPlanned(await planFiles([files].flat(), overrides), settings)),
    async read({ stage, status, outputs }, { name }) {
      if (!Object.hasOwn(outputs, name)) throw new RangeError(`this ${status} task of "${stage}" gave no ${name}`);
      return structuredClone(await load({ kind: name, hash: outputs[name] }));
    },
  };
}
