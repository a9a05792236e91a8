import { basename, dirname, isAbsolute, join, relative, resolve } from "node:path";
import { UserError } from "../../task/errors.ts";
import { nearest } from "../../task/suggest.ts";
import type { DeclaredFile, Disk, OptionMistake, StageType } from "../../task/define.ts";
import type { Shape } from "../../task/options.ts";
import { commandLine } from "./mistakes.ts";
import type { Mistakes } from "./mistakes.ts";
import { itemsOf } from "./nodes.ts";
import type { Node } from "./nodes.ts";
import { notInterpolated } from "./scope.ts";

type Values = Readonly<Record<string, unknown>>;

const hasVariable = (node: Node): boolean => node.kind === "scalar" && /.\$[\w{]/.test(node.text);

/** A better hint than any other when a path that leads nowhere looks like "data/$name". */
export const interpolationHint = (node: Node): string | undefined => (hasVariable(node) ? notInterpolated : undefined);

/** Finds the files that tasks read, and asks the disk each question once. */
export class Files {
  readonly #disk: Disk;
  readonly #mistakes: Mistakes;
  readonly #kinds = new Map<string, ReturnType<Disk["kind"]>>();
  readonly #declared = new Map<string, readonly (DeclaredFile | OptionMistake)[]>();

  constructor(disk: Disk, mistakes: Mistakes) {
    this.#disk = disk;
    this.#mistakes = mistakes;
  }

  /** The files of a `file` option, or of a list of them. */
  ofOption(option: string, node: Node, shape: Shape, role = option): DeclaredFile[] {
    if (shape.type === "list") {
      return itemsOf(node).flatMap((item, index) => this.ofOption(option, item, shape.of, `${role}[${index}]`));
    }
    const isFile = shape.type === "file" || (shape.type === "map" && shape.orFile);
    if (!isFile || node.kind !== "scalar" || node.value === null || node.text === "") return [];
    const path = resolve(node.span.source.folder, node.text);
    this.expect(path, node);
    return [{ role, path, option }];
  }

  /** What the stage type's own `files` says. */
  ofType(type: StageType, options: Values, folder: string): readonly (DeclaredFile | OptionMistake)[] {
    if (!type.files) return [];
    const key = JSON.stringify([type.name, type.code?.name, options, folder]);
    let declared = this.#declared.get(key);
    try {
      declared ??= type.files(options, this.#disk, folder);
    } catch (thrown) {
      if (!(thrown instanceof UserError)) throw thrown;
      const option = Object.keys(options).find((name) => type.options[name].shape.type === "path");
      const { hint, ...fields } = thrown.fields;
      declared = [{ option, reason: new UserError(fields).message, hint }];
    }
    this.#declared.set(key, declared);
    return declared;
  }

  /** Reports at `node` unless `path` is a file, and says whether it is. */
  expect(path: string, node: Node): boolean {
    const kind = this.#kind(path);
    if (kind === "file") return true;
    const { source } = node.span;
    const asWritten = node.kind === "scalar" && isAbsolute(node.text);
    const show = (absolute: string): string => (asWritten ? absolute : relative(source.folder, absolute) || ".");
    if (kind === "folder") {
      this.#mistakes.add(node.span, `"${show(path)}" is a folder, not a file`, "Name a file in it", node.usedAt);
      return false;
    }
    const meant = this.#nearPath(path);
    const base = source.name === commandLine ? "the working directory" : "the pipeline file";
    const hint = meant ? `Did you mean "${show(meant)}"?` : `Looked for ${path}. Paths are relative to ${base}`;
    this.#mistakes.add(node.span, `there is no file "${show(path)}"`, interpolationHint(node) ?? hint, node.usedAt);
    return false;
  }

  #kind(path: string): ReturnType<Disk["kind"]> {
    if (!this.#kinds.has(path)) this.#kinds.set(path, this.#disk.kind(path));
    return this.#kinds.get(path);
  }

  /** An existing path that differs from this one by typing errors, in the file's name or a folder's. */
  #nearPath(path: string): string | undefined {
    if (this.#kind(path)) return path;
    const folder = dirname(path) === path ? undefined : this.#nearPath(dirname(path));
    const name = folder && nearest(basename(path), this.#disk.list(folder));
    return folder && name && join(folder, name);
  }
}
