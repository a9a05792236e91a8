// A stage type from a user's file.
import { explain, UserError } from "../errors.ts";
import { jobsOf } from "../call.ts";
import type { StageType } from "../define.ts";
import type { JobContext } from "../job.ts";
import { locateError, locatingErrors, locatingErrorsAsync } from "./source-errors.ts";
import { checkingSaves, checkResult, checkStage } from "./checks.ts";
import type { Code } from "./code.ts";
import { loadHost } from "./host.ts";
import { loadCode } from "./load.ts";

async function declaredStage(code: Code): Promise<StageType> {
  const { default: stage } = await loadCode(code);
  return locatingErrors(code, () => {
    checkStage(stage);
    const names = jobsOf([stage]).map(({ name }) => name);
    const repeated = names.find((name, index) => names.indexOf(name) < index);
    if (repeated !== undefined) throw new UserError({ reason: `two jobs are named "${repeated}"` });
    return stage;
  });
}

/** The stage that `code` exports. Whatever it throws is a `UserError` at the user's line. */
export async function ownStage(code: Code): Promise<StageType> {
  const stage = await declaredStage(code);
  const host = await loadHost();
  const guarded = {
    code,
    adjustInputs: stage.adjustInputs && ((options) => locatingErrors(code, () => stage.adjustInputs?.(options) ?? {})),
    files: (...given) => locatingErrors(code, () => stage.files?.(...given) ?? []),
    check(options) {
      try {
        return [...(stage.check?.(options) ?? [])];
      } catch (thrown) {
        return [{ reason: explain(locateError(code, thrown)) }];
      }
    },
  } satisfies Partial<StageType>;
  if ("compute" in stage)
    return { ...stage, ...guarded, compute: async (task) => checkResult(await stage.compute(task)) };
  return {
    ...stage,
    ...guarded,
    subtasks: host.subtasks,
    coordinate: (task) =>
      locatingErrorsAsync(code, async () => checkResult(await stage.coordinate(checkingSaves(task, host)))),
  };
}

export function runOwnJob(code: Code, name: string, input: unknown, context: JobContext): Promise<unknown> {
  return locatingErrorsAsync(code, async () => {
    const job = jobsOf([await ownStage(code)]).find((listed) => listed.name === name);
    if (!job) throw new UserError({ reason: `the job "${name}" is not in the stage's "jobs"` });
    return job.run(input, checkingSaves(context, await loadHost()));
  });
}
