// Which files of a folder are scenarios, and in what order.
import { join } from "node:path";
import type { DeclaredFile, Disk, OptionMistake } from "../../task/define.ts";

const MODEL = /\.(lp|mps)(\.gz)?$/i;
export const NONANTS = "_nonants.json";

export const stemOf = (name: string): string => name.replace(MODEL, "");
export const isModelFile = (name: string): boolean => MODEL.test(name) && !name.startsWith(".");

/** Sorts Scenario2 before Scenario10, in the same way in every locale. */
const sortKey = (stem: string): string => `${stem.replace(/\d+/g, (digits) => digits.padStart(20, "0"))}\0${stem}`;

interface Options {
  readonly path: string;
  readonly "first-stage": readonly string[] | undefined;
}

/** Each file's role is its name, which puts the outcomes' ids in the task's key. */
export function findFiles({ path, "first-stage": firstStage }: Options, disk: Disk): (DeclaredFile | OptionMistake)[] {
  const mistake = (reason: string, hint: string): OptionMistake[] => [{ option: "path", reason, hint }];
  const layout = "Name a folder with one LP or MPS file for each outcome";
  const kind = disk.kind(path);
  if (kind === undefined) return mistake("there is no such folder", `Looked for ${path}`);
  if (kind === "file") return mistake("this is a file, not a folder", layout);

  const names = disk.list(path).filter((name) => !name.startsWith("."));
  const models = new Map<string, string>();
  // mpi-sppy writes each scenario in both formats, and reads the LP file.
  for (const name of names.filter(isModelFile)) {
    if (!models.has(stemOf(name)) || /\.lp$/i.test(name)) models.set(stemOf(name), name);
  }
  if (models.size === 0) return mistake("this folder has no .lp or .mps file", layout);

  const described = new Set(names.flatMap((name) => (name.endsWith(NONANTS) ? name.slice(0, -NONANTS.length) : [])));
  const ordered = [...models].sort(([a], [b]) => (sortKey(a) < sortKey(b) ? -1 : 1));
  const orphan = [...described].find((stem) => !models.has(stem));
  if (orphan !== undefined) {
    return mistake(
      `"${orphan}${NONANTS}" has no "${orphan}.lp" or "${orphan}.mps" beside it`,
      "Add it, or remove both",
    );
  }
  const bare = ordered.find(([stem]) => !described.has(stem));
  if (bare && described.size > 0) {
    const reason = `"${bare[1]}" has no "${bare[0]}${NONANTS}" beside it, as other files have`;
    return mistake(reason, "Add one, or move the file away if it is not a scenario");
  }
  if (bare && firstStage === undefined) {
    const hint = "Name the columns that are decided before the outcome is known";
    return mistake(`a folder without NAME${NONANTS} files needs "first-stage"`, hint);
  }
  return ordered
    .flatMap(([stem, name]) => (bare ? [name] : [name, stem + NONANTS]))
    .map((name) => ({ role: name, path: join(path, name), option: "path" }));
}
