import { UserError } from "../../task/errors.ts";
import { suggest } from "../../task/suggest.ts";
import type { LinearProblem } from "../../model/linear/model.ts";
import { realisationOf } from "../../model/linear/realisation.ts";
import type { JobContext } from "../../task/job.ts";
import type { SourceFile } from "../../task/task.ts";
import { locatingErrorsAsync } from "../../task/code/source-errors.ts";
import { loadCode } from "../../task/code/load.ts";
import { ModelRecorder } from "./model.ts";

function checkVariables(file: string, problem: LinearProblem, variables: readonly string[]): void {
  const missing = problem.bindings?.find(({ variable }) => !variables.includes(variable))?.variable;
  if (missing !== undefined) {
    const reason = `the outcomes have no column for the random parameter "${missing}"`;
    throw new UserError({ place: { file }, reason, hint: suggest(missing, variables) });
  }
  // It refuses a variable that the model has no place for.
  realisationOf(problem, variables);
}

/** The problem that a file, declared with `code: true`, defines. It is checked against `variables`, if known. */
export async function readCodeModel(
  { name, bytes, sourceMap }: SourceFile,
  variables: readonly string[] | undefined,
  context: JobContext,
): Promise<{ problem: LinearProblem; warnings: string[] }> {
  context.requireTrust(`the model ${name}`);
  if (sourceMap === undefined) throw new Error("the model's file was not declared as code");
  const code = { name, script: new TextDecoder().decode(bytes), sourceMap };
  const problem = await locatingErrorsAsync(code, async () => {
    const { default: definition } = await loadCode(code);
    if (typeof definition !== "function") {
      const hint = "Write: export default defineModel((model) => { … })";
      throw new UserError({ reason: "the file exports no model", hint });
    }
    const recorder = new ModelRecorder();
    await definition(recorder);
    return recorder.problem();
  });
  if (variables) checkVariables(name, problem, variables);
  const unused = (problem.bindings ?? []).filter(({ targets }) => targets.length === 0);
  return { problem, warnings: unused.map(({ variable }) => `The random parameter "${variable}" changes nothing.`) };
}
