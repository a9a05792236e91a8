import { parse, resolve } from "node:path";
import type { UserError } from "../../task/errors.ts";
import type { Disk, StageType } from "../../task/define.ts";
import { checkSize, expand } from "./expand.ts";
import type { CheckedStage } from "./expand.ts";
import { Files } from "./files.ts";
import { linkStages } from "./graph.ts";
import type { LinkedStage } from "./graph.ts";
import { Grid } from "./grid.ts";
import { matchInputs } from "./inputs.ts";
import { commandLine, Mistakes } from "./mistakes.ts";
import type { Mistake } from "./mistakes.ts";
import { entriesOf, textOf } from "./nodes.ts";
import { settingsOf } from "./options.ts";
import { checkOutputs } from "./outputs.ts";
import { readOverrides, setFlag } from "./overrides.ts";
import type { Plan } from "./plan.ts";
import { renderMistakes } from "./render.ts";
import { readScope } from "./scope.ts";
import { readStages } from "./stages.ts";
import { readTop } from "./top.ts";

export type { Mistake };

export interface PipelineRequest {
  /** As it is shown to the user. */
  readonly file: string;
  /** The absolute folder of the file, for the paths in it. */
  readonly folder: string;
  /** For the paths in `overrides`. */
  readonly cwd: string;
  readonly text: string;
  /** Each "name=value" from `--set`. */
  readonly overrides: readonly string[];
  readonly types: readonly StageType[];
  /** The stage type in the user's file at this absolute path, or why there is none. Undefined if it is not loaded. */
  readonly ownStage?: (path: string) => StageType | UserError | undefined;
  readonly disk: Disk;
}

/** How many points of each stage are checked when the grid is too large to check them all. */
const spotChecks = 1000;

function checkStages(
  stages: readonly LinkedStage[],
  grid: Grid,
  { types }: PipelineRequest,
  files: Files,
  mistakes: Mistakes,
): CheckedStage[] {
  const limit = checkSize(stages, grid, mistakes) ? Infinity : spotChecks;
  return stages.flatMap((linked) => {
    const { type, mentions } = linked.stage;
    const settings = settingsOf(linked.stage, grid.points(mentions, limit), { files, mistakes });
    checkOutputs(linked, mistakes);
    const sources = matchInputs(linked, settings, { stages, types, mistakes });
    return type ? [{ linked, type, settings, sources }] : [];
  });
}

/** Turns a pipeline file into its tasks, or finds all that is wrong with it. */
export function planPipeline(request: PipelineRequest): { plan: Plan } | { mistakes: readonly Mistake[] } {
  const { file, folder, cwd, types, ownStage } = request;
  const source = { name: file, folder, text: request.text.replace(/^\uFEFF/, "").replaceAll(/\r\n?/g, "\n") };
  const flags = request.overrides.map((text) => ({ name: commandLine, folder: cwd, text: setFlag + text }));
  const mistakes = new Mistakes();
  const overrides = readOverrides(flags, mistakes);
  const top = readTop(source, mistakes);
  if (!top) return { mistakes: mistakes.list([source, ...flags]) };

  const scope = readScope(top, overrides, request.disk, mistakes);
  const title = top.sections.get("name")?.value;
  const name = (title && textOf(scope.substitute(title), '"name"', mistakes)) ?? parse(file).name;
  const entries = entriesOf(top.sections.get("stages")?.value, '"stages"', mistakes) ?? new Map();
  const files = new Files(request.disk, mistakes);
  const stages = linkStages(readStages(entries, { scope, types, ownStage, files, mistakes }), scope.axes, mistakes);
  const grid = new Grid(scope.boxes(new Set(stages.flatMap(({ gathered }) => gathered.map((axis) => axis.name)))));
  const checked = checkStages(stages, grid, request, files, mistakes);

  const found = mistakes.list([source, ...flags]);
  if (found.length > 0) return { mistakes: found };
  const warnings = mistakes.warnings.flatMap((warning) => renderMistakes([warning]).split("\n"));
  return { plan: { name, file: resolve(cwd, file), tasks: expand(checked, grid), warnings } };
}
