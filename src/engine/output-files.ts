// Puts the files that tasks give where the pipeline asks for them.
import { randomUUID } from "node:crypto";
import { mkdir, readFile, realpath, rm, writeFile } from "node:fs/promises";
import { basename, dirname, join, resolve } from "node:path";
import { UserError } from "../task/errors.ts";
import type { Plan, PlannedTask } from "./pipeline/plan.ts";
import { taskLabel } from "../task/task.ts";
import type { OutputFile } from "../task/output.ts";
import { hashOf } from "./store/codec.ts";
import { diskCause } from "./store/files.ts";
import { renameOnto } from "./store/rename.ts";
import { inputGuard, statOf } from "./protected.ts";
import { shownPath } from "./sources.ts";
import { staleFiles } from "./stale-files.ts";
import { usersOwn, WrittenFiles } from "./written.ts";

/** A path with its links followed, as far as it exists. */
function realPath(path: string): Promise<string> {
  return realpath(path).catch(async () =>
    dirname(path) === path ? path : join(await realPath(dirname(path)), basename(path)),
  );
}

const refusal = (path: string, reason: string, hint?: string): UserError =>
  new UserError({ place: { file: shownPath(path) }, reason, hint });

/** Leaves the old file or the new one, whenever the process dies. */
async function replace(path: string, bytes: Uint8Array): Promise<void> {
  const old = await statOf(path);
  if (old?.size === BigInt(bytes.length) && (await readFile(path)).equals(bytes)) return;
  await mkdir(dirname(path), { recursive: true });
  const temporary = join(dirname(path), `.fewcast-${randomUUID()}`);
  try {
    await writeFile(temporary, bytes, { flush: true, mode: old && Number(old.mode) & 0o777 });
    await renameOnto(temporary, path, [bytes]);
  } finally {
    await rm(temporary, { force: true });
  }
}

/** Delivers one task's files at a time, and none of them unless all are allowed. It gives their absolute paths. */
export function outputWriter(
  plans: readonly Plan[],
): (task: PlannedTask, files: readonly OutputFile[]) => Promise<string[]> {
  const claims = new Map<string, { readonly hash: string; readonly task: PlannedTask }>();
  const requireUnread = inputGuard(plans);
  const lists = plans.flatMap(({ file }) => WrittenFiles.of(dirname(resolve(file))) ?? []);
  const listOf = (path: string): WrittenFiles | undefined => lists.find((list) => list.covers(path));
  let previous: Promise<unknown> = Promise.resolve();

  async function requireOurs(path: string, fresh?: Uint8Array): Promise<void> {
    const list = listOf(path);
    const old = list && (await statOf(path)) && (await readFile(path));
    if (!old || list.holds(path, old) || (fresh && old.equals(fresh))) return;
    throw usersOwn(path, "The result is stored: move or delete this file, and run again");
  }

  async function claim(task: PlannedTask, path: string, bytes: Uint8Array): Promise<void> {
    const old = await statOf(path);
    if (old && !old.isFile()) {
      throw refusal(
        path,
        `cannot write it: it is ${old.isDirectory() ? "a folder" : "not an ordinary file"}`,
        "Name a file",
      );
    }
    await requireUnread(path);
    const [real, hash] = [await realPath(path), hashOf([bytes])];
    const earlier = claims.get(real) ?? { hash, task };
    claims.set(real, earlier);
    if (earlier.hash === hash) return;
    throw refusal(path, `${taskLabel(earlier.task)} writes other content to this file`, "Give each its own path");
  }

  async function writeOutputs(task: PlannedTask, files: readonly OutputFile[]): Promise<string[]> {
    const placed = files.flatMap(({ option, suffix = "", name = "", content, family }) => {
      const base = task.options[option];
      const bytes = typeof content === "string" ? Buffer.from(content) : content;
      return typeof base === "string" ? [{ path: join(base + suffix, name), bytes, family }] : [];
    });
    for (const { path, bytes } of placed) await claim(task, path, bytes);
    const paths = placed.map(({ path }) => path);
    const member = placed.find(({ family }) => family);
    const stale = member?.family ? await staleFiles(dirname(member.path), member.family, new Set(paths)) : [];
    for (const path of stale) await requireUnread(path);
    for (const path of stale) await requireOurs(path);
    for (const { path, bytes } of placed) await requireOurs(path, bytes);
    for (const path of stale) {
      await rm(path, { force: true }).catch((error: unknown) => {
        throw refusal(path, `cannot remove this file of an earlier export: ${diskCause(error)}`);
      });
    }
    for (const { path, bytes } of placed) {
      try {
        listOf(path)?.add(path, bytes);
        await replace(await realPath(path), bytes);
      } catch (error) {
        throw refusal(path, `cannot write it: ${diskCause(error)}`, "The result is stored: mend this and run again");
      }
    }
    return paths;
  }

  return (task, files) => {
    const delivered = previous.then(() => writeOutputs(task, files));
    previous = delivered.catch(() => undefined);
    return delivered;
  };
}
