import type { DeclaredFile, OptionMistake, StageType } from "../../task/define.ts";
import { bind, bindEntries } from "./bind.ts";
import { readExpectations, type Expectation } from "./expect.ts";
import { interpolationHint } from "./files.ts";
import type { Files } from "./files.ts";
import type { Point } from "./grid.ts";
import type { Mistakes } from "./mistakes.ts";
import { broken, isNull } from "./nodes.ts";
import type { Entries, Node } from "./nodes.ts";
import type { Stage } from "./stages.ts";
import { readValue } from "./values.ts";

/** What a stage's options come to at one combination of the axes that they mention. */
export interface Setting {
  readonly options: Readonly<Record<string, unknown>>;
  readonly files: readonly DeclaredFile[];
  /** What `adjustInputs` says. */
  readonly adjusted: Readonly<Record<string, "required" | "unused" | undefined>>;
  readonly expect?: readonly Expectation[];
}

interface Context {
  readonly files: Files;
  readonly mistakes: Mistakes;
}

function settle(stage: Stage, type: StageType, nodes: Entries, context: Context): Setting | undefined {
  const { mistakes } = context;
  const options: Record<string, unknown> = {};
  const files: DeclaredFile[] = [];
  let valid = true;
  for (const [name, option] of Object.entries(type.options)) {
    const node = nodes.get(name)?.value;
    // A written null asks for the default, so an axis can hold "no limit". A value left empty is a mistake.
    const absent = !node || (!option.required && node.kind === "scalar" && isNull(node) && node.text !== "");
    const value = absent ? option.default : readValue(name, node, option.shape, mistakes);
    if (value !== undefined) options[name] = value;
    else if (!absent || option.required) valid = false;
    if (!absent) files.push(...context.files.ofOption(name, node, option.shape));
  }
  if (!valid) return undefined;

  const nodeOf = (option = ""): Node => nodes.get(option)?.value ?? broken(stage.span);
  const report = ({ option, reason }: OptionMistake, hint?: string): void =>
    mistakes.add(nodeOf(option).span, reason, hint, nodeOf(option).usedAt);
  const objections = type.check?.(options) ?? [];
  for (const objection of objections) report(objection, objection.hint);
  if (objections.length > 0) return undefined;

  for (const found of context.files.ofType(type, options, stage.span.source.folder)) {
    if ("reason" in found) {
      report(found, interpolationHint(nodeOf(found.option)) ?? found.hint);
    } else if (!files.some(({ role }) => role === found.role)) {
      context.files.expect(found.path, nodeOf(found.option));
      files.push(found);
    }
  }
  return { options, files, adjusted: type.adjustInputs?.(options) ?? {} };
}

/** Checks the options and `expect` at these combinations of the axes that they mention, and gives the valid ones. */
export function settingsOf(stage: Stage, points: readonly Point[], context: Context): Setting[] {
  const { type, options } = stage;
  if (!type || !options) return [];
  for (const [name, { required }] of Object.entries(type.options)) {
    if (!required || options.has(name)) continue;
    const reason = `stage "${stage.name}" lacks the option "${name}"`;
    context.mistakes.add(stage.span, reason, `Add it under "with". ${type.options[name].help}`);
  }
  const optionsAt = bindEntries(options, stage.mentions);
  const expectAt = stage.expect && bind(stage.expect, stage.mentions);
  return points.flatMap((point) => {
    const expect = expectAt && readExpectations(expectAt(point), type, context.mistakes);
    const setting = settle(stage, type, optionsAt(point), context);
    return setting ? { ...setting, expect } : [];
  });
}
