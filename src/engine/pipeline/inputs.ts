import type { StageType } from "../../task/define.ts";
import type { Kind } from "../../task/ref.ts";
import type { LinkedStage } from "./graph.ts";
import type { Mistakes } from "./mistakes.ts";
import type { Setting } from "./options.ts";

interface Context {
  readonly stages: readonly LinkedStage[];
  readonly types: readonly StageType[];
  readonly mistakes: Mistakes;
}

const lists = (kinds: readonly Kind[] | undefined, kind: string | undefined): boolean =>
  kind === undefined || (kinds?.some(({ name }) => name === kind) ?? false);

function gives({ stage: { type }, needs }: LinkedStage, kind: string | undefined): boolean {
  return lists(type?.gives, kind) || (lists(type?.passesOn, kind) && needs.some((need) => need && gives(need, kind)));
}

const either = (words: readonly string[]): string =>
  new Intl.ListFormat("en-GB", { type: "disjunction" }).format(words);

function hintForMissing(linked: LinkedStage, kind: string | undefined, { stages, types }: Context): string {
  const downstream = new Set<LinkedStage | undefined>([linked]);
  for (const other of stages) if (other.needs.some((need) => downstream.has(need))) downstream.add(other);
  const dependencies = stages.filter((other) => !downstream.has(other) && gives(other, kind));
  if (dependencies.length > 0)
    return `Add ${either(dependencies.slice(0, 6).map(({ stage }) => `"${stage.name}"`))} to "needs"`;
  const names = types.filter((type) => lists(type.gives, kind)).map(({ name }) => name);
  return names.length > 0 ? `Add a stage that uses ${either(names)}, and list it in "needs"` : "No stage type gives it";
}

/** For each entry of the type's `takes`, the stages in `needs` that supply it: the last that can, or all that can. */
export function matchInputs(
  linked: LinkedStage,
  settings: readonly Setting[],
  context: Context,
): ReadonlyMap<string, readonly LinkedStage[]> {
  const { stage, needs, gathered } = linked;
  const sources = new Map<string, readonly LinkedStage[]>();
  for (const [name, input] of Object.entries(stage.type?.takes ?? {})) {
    const declared = input.required ? "required" : "optional";
    const demands = stage.type?.adjustInputs ? settings.map(({ adjusted }) => adjusted[name] ?? declared) : [declared];
    if (demands.every((demand) => demand === "unused")) continue;

    // A need that is itself a mistake might give anything.
    const index = needs.findLastIndex((need) => !need?.stage.type || gives(need, input.kind));
    if (index < 0 && demands.includes("required")) {
      const reason = `stage "${stage.name}" takes ${input.kind ?? "results"}, which nothing in its "needs" gives`;
      context.mistakes.add(stage.needsSpan, reason, hintForMissing(linked, input.kind, context));
    }
    const source = needs[index];
    if (!source?.stage.type) continue;
    const dependencies = needs.flatMap((need) => (need && gives(need, input.kind) ? [need] : []));
    sources.set(name, input.count === "every" ? dependencies : [source]);

    if (input.count !== "one" || !source.axesKnown) continue;
    for (const entry of stage.gather) {
      const varying = gathered.filter((axis) => source.axes.includes(axis));
      if (!entry || !varying.some(({ name: axis, follows }) => [axis, ...follows].includes(entry.name))) continue;
      const reason = `stage "${stage.name}" cannot gather "${entry.name}": it takes ${input.kind} from a single task`;
      const hint = `"${source.stage.name}" has a task for each ${entry.name}. Remove "${entry.name}" from "gather"`;
      context.mistakes.add(entry.span, reason, hint);
    }
  }
  return sources;
}
