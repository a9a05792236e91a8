// Tells the files that fewcast wrote into a folder from the user's own. Only a folder with a list of them is guarded.
import { appendFileSync, existsSync, readFileSync } from "node:fs";
import { isAbsolute, join, relative, sep } from "node:path";
import { UserError } from "../task/errors.ts";
import { shownPath } from "./sources.ts";
import { hashOf } from "./store/codec.ts";

const LIST = ".fewcast-written";

/**
 * A line for each content that a file was ever given. Lines are only added, and before the file is written, so neither
 * a kill nor a second run at the same time makes a result look like the user's.
 */
export class WrittenFiles {
  readonly #folder: string;
  readonly #lines: Set<string>;

  private constructor(folder: string) {
    this.#folder = folder;
    this.#lines = new Set(readFileSync(join(folder, LIST), "utf8").split(/\r?\n/));
  }

  static of(folder: string): WrittenFiles | undefined {
    return existsSync(join(folder, LIST)) ? new WrittenFiles(folder) : undefined;
  }

  static start(folder: string): WrittenFiles {
    appendFileSync(join(folder, LIST), "");
    return new WrittenFiles(folder);
  }

  covers(path: string): boolean {
    const way = relative(this.#folder, path);
    return !isAbsolute(way) && way.split(sep)[0] !== "..";
  }

  holds(path: string, bytes: Uint8Array): boolean {
    return this.#lines.has(this.#line(path, bytes));
  }

  add(path: string, bytes: Uint8Array): void {
    const line = this.#line(path, bytes);
    if (!this.#lines.has(line)) appendFileSync(join(this.#folder, LIST), `${line}\n`);
    this.#lines.add(line);
  }

  #line(path: string, bytes: Uint8Array): string {
    return `${hashOf([bytes])} ${JSON.stringify(relative(this.#folder, path).replaceAll(sep, "/"))}`;
  }
}

export const usersOwn = (path: string, hint: string): UserError =>
  new UserError({
    place: { file: shownPath(path) },
    reason: "fewcast did not write this, or it was edited since, so it is left alone",
    hint,
  });
