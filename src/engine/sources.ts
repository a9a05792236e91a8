import { readFile, stat } from "node:fs/promises";
import { relative } from "node:path";
import { bundle } from "./code/bundle.ts";
import { UserError } from "../task/errors.ts";
import { requireWithin } from "../task/limits.ts";
import { fileKind, type StoredFile, type TaskCall } from "../task/call.ts";
import type { DeclaredFile } from "../task/define.ts";
import { diskCause } from "./store/files.ts";
import { defineKind, type Kind, type Ref } from "../task/ref.ts";
import { hashFile } from "./store/rename.ts";

const sourceMapKind = defineKind<string>("source-map");

/** A path as the user would type it from here. */
export function shownPath(path: string): string {
  const near = relative(process.cwd(), path);
  return near !== "" && near.length < path.length ? near : path;
}

/** Hands users' files to `save`, each once a run and one at a time, however many tasks declare them. */
export function sourceReader(
  save: <T>(kind: Kind<T>, value: T) => Ref<T> | Promise<Ref<T>>,
): (files: readonly DeclaredFile[]) => Promise<TaskCall["files"]> {
  const copies = new Map<string, Promise<StoredFile>>();
  let previous: Promise<unknown> = Promise.resolve();

  const copy = async (path: string, hashOnly: boolean): Promise<StoredFile> => {
    const unreadable = (error: unknown): never => {
      throw new UserError({ place: { file: shownPath(path) }, reason: `cannot read it: ${diskCause(error)}` });
    };
    if (hashOnly) return { content: await save(fileKind, Buffer.from(await hashFile(path).catch(unreadable))) };
    requireWithin("fileBytes", (await stat(path).catch(unreadable)).size, shownPath(path));
    return { content: await save(fileKind, await readFile(path).catch(unreadable)) };
  };

  const copyCode = async (path: string): Promise<StoredFile> => {
    const { script, sourceMap } = await bundle(path, shownPath(path));
    return {
      content: await save(fileKind, Buffer.from(script)),
      sourceMap: await save(sourceMapKind, sourceMap),
    };
  };

  return (files) =>
    Promise.all(
      files.map(async ({ role, path, code = false, hashOnly = false }) => {
        const id = `${code} ${hashOnly} ${path}`;
        let content = copies.get(id);
        if (!content) {
          content = previous.then(() => (code ? copyCode(path) : copy(path, hashOnly)));
          previous = content.catch(() => undefined);
          copies.set(id, content);
        }
        return { role, name: shownPath(path), ...(await content) };
      }),
    );
}
