import { shownPath } from "../sources.ts";
import { UserError } from "../../task/errors.ts";
import type { StageType } from "../../task/define.ts";
import { bundle } from "./bundle.ts";

async function loadStage(path: string, builtIn: readonly StageType[]): Promise<StageType | UserError> {
  const file = shownPath(path);
  try {
    const { ownStage } = await import("../../task/code/stage.ts");
    const type = await ownStage(await bundle(path, file));
    if (!builtIn.some(({ name }) => name === type.name)) return type;
    return new UserError({
      place: { file },
      reason: `"${type.name}" is a built-in stage's name`,
      hint: "Choose another",
    });
  } catch (thrown) {
    if (thrown instanceof UserError) return thrown;
    throw thrown;
  }
}

/** Planning is pure and cannot wait. So it runs once to learn which files it wants, and again when they are loaded. */
export async function withOwnStages<T>(
  builtIn: readonly StageType[],
  plan: (ownStage: (path: string) => StageType | UserError | undefined) => T,
): Promise<T> {
  const wanted = new Set<string>();
  const draft = plan((path) => void wanted.add(path));
  if (wanted.size === 0) return draft;
  const loading = [...wanted].map(async (path) => [path, await loadStage(path, builtIn)] as const);
  const loaded = new Map(await Promise.all(loading));
  return plan((path) => loaded.get(path));
}
