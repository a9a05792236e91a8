// From an export task's inputs to its files.
import { basename } from "node:path";
import { UserError } from "../../task/errors.ts";
import { openProblem } from "../../problems/open.ts";
import { riskForm } from "../../model/linear/risk-form.ts";
import type { Decision, ProblemData } from "../../model/results.ts";
import type { Membership } from "../../reduce/clustering/cluster.ts";
import type { Reduction } from "../../reduce/search/result.ts";
import type { Outcomes } from "../../model/outcomes.ts";
import type { GivenTask } from "../../task/inputs.ts";
import type { OutputFile } from "../../task/output.ts";
import type { Task } from "../../task/task.ts";
import type { Ref } from "../../task/ref.ts";
import { writeCsv, type Sheet } from "../../formats/tables/write.ts";
import { writeExtensiveForm } from "../../formats/mps/write-extensive.ts";
import { scenarioJson, sheetJson } from "../../formats/json.ts";
import { writeModel } from "../../formats/model-file.ts";
import { smallModelOf } from "./small-model.ts";
import { periodSheet, periodsOf } from "./period-sheet.ts";
import type { Asked, Request } from "./request.ts";
import { resultSheet } from "./results.ts";
import { costSheet, csvWarnings, decisionSheet, membershipSheet, scenarioSheet } from "./sheets.ts";
import { writeScenarioFiles } from "../../formats/scenario-files/write.ts";
import { writeSmps } from "../../formats/smps/write.ts";

interface Inputs {
  readonly problem?: Ref<ProblemData>;
  readonly outcomes?: Ref<Outcomes>;
  readonly decision?: Ref<Decision>;
  readonly reduction?: Ref<Reduction>;
  readonly membership?: Ref<Membership>;
  readonly tasks: readonly GivenTask[];
}

interface Written {
  readonly files: readonly OutputFile[];
  readonly warnings?: readonly string[];
}

const oneFile = (content: OutputFile["content"]): OutputFile[] => [{ option: "path", content }];

function given<T>(ref: Ref<T> | undefined): Ref<T> {
  if (ref === undefined) throw new Error("an export was planned without an input that it takes");
  return ref;
}

async function writeOverOutcomes(task: Task<Asked, Inputs>, { format }: Request): Promise<Written> {
  const from = given(task.inputs.problem);
  const [data, outcomes] = await Promise.all([task.load(from), task.load(given(task.inputs.outcomes))]);
  const opened = openProblem(data);
  const linear = opened.linear?.(outcomes.variables);
  if (linear === undefined) {
    const reason = `The problem from ${task.origin(from)} has no linear model to write`;
    throw new UserError({ reason, hint: "Export the scenarios as CSV or JSON" });
  }
  const problem = riskForm(linear, opened.risk, outcomes);
  if (format === "mps") {
    const { mps, warnings } = writeExtensiveForm(problem, outcomes);
    return { files: oneFile(mps), warnings };
  }
  if (format === "scenario-files") {
    const { files, warnings } = writeScenarioFiles(problem, outcomes);
    return { files: files.map((file) => ({ ...file, option: "path" })), warnings };
  }
  const { core, time, stoch, warnings } = writeSmps(problem, outcomes);
  const name = basename(task.options.path);
  const stem = name.replace(/\.smps$/i, "");
  const parts = Object.entries({ cor: core, tim: time, sto: stoch });
  // A line that starts with one of these would be a comment, or lose its space.
  const list = parts.map(([extension]) => `${/^[*#\s]/.test(stem) ? "./" : ""}${stem}.${extension}\n`).join("");
  const files = parts.map(([extension, content]) => ({ option: "path", name: `../${stem}.${extension}`, content }));
  return { files: [{ option: "path", suffix: stem === name ? ".smps" : "", content: list }, ...files], warnings };
}

export async function writeExport(task: Task<Asked, Inputs>, request: Request): Promise<Written> {
  const { inputs } = task;
  const { what, format } = request;
  if (what === "extensive-form" || format === "smps" || format === "scenario-files")
    return writeOverOutcomes(task, request);
  const write = (sheet: Sheet): Written => ({
    files: oneFile(format === "json" ? sheetJson(sheet) : writeCsv(sheet.columns, sheet.rows)),
  });
  if (what === "decision") return write(decisionSheet(await task.load(given(inputs.decision))));
  if (what === "best-decision") {
    const { bestDecision } = await task.load(given(inputs.reduction));
    return write(decisionSheet(await task.load(bestDecision)));
  }
  if (what === "small-model" || what === "segments") {
    const from = given(inputs.reduction);
    const small = await smallModelOf(task, await task.load(from));
    if (!small) {
      const reason = `${task.origin(from)} gives no segments of a chronological model`;
      throw new UserError({ reason, hint: 'For a scenario set, export "scenarios" or "extensive-form"' });
    }
    if (what === "segments") {
      return write({ columns: ["start", "steps"], rows: small.segments.map(({ start, steps }) => [start, steps]) });
    }
    const { content, warnings } = writeModel(
      await task.load(small.model),
      format === "lp" ? "lp" : "mps",
      small.decided,
    );
    return { files: oneFile(content), warnings };
  }
  if (what === "membership") return write(await membershipSheet(task, await task.load(given(inputs.membership))));
  if (what === "costs") return write(await costSheet(task, inputs.tasks));
  if (what === "table") return write(resultSheet(inputs.tasks, task.options.table));
  const outcomes = await task.load(given(inputs.outcomes));
  if (format === "json") return { files: oneFile(scenarioJson(outcomes)) };
  const periods = await periodsOf(task, outcomes);
  return {
    ...write(periods ? periodSheet(outcomes, periods) : scenarioSheet(outcomes)),
    warnings: csvWarnings(outcomes),
  };
}
