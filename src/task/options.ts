/** What a pipeline may write for one option. Plain data: checks, help and the reference page all read it. */
export type Shape =
  | { readonly type: "integer" | "number"; readonly min?: number; readonly max?: number; readonly above?: number }
  /** A number of at least 0, which may be written as a percentage: `1%` arrives as 0.01. */
  | ({ readonly type: "fraction" } & Range)
  | { readonly type: "boolean" | "text" }
  | { readonly type: "choice"; readonly values: readonly string[] }
  /**
   * Arrives as an absolute path, and is never part of a key. A `file` must exist, and the task reads it under the
   * option's name. A `path` means what the stage's `files` says.
   */
  | { readonly type: "file" | "path" }
  /** Where the engine delivers the task's `files`. It arrives absolute, and a key holds only that it was given. */
  | { readonly type: "output"; readonly named?: boolean }
  /** A lone value stands for a list of one. */
  | { readonly type: "list"; readonly of: Shape }
  /**
   * Names of the user's choosing, each with a value. Neither this nor a record may hold a path. With `orFile`, text in
   * its place is a `file`.
   */
  | { readonly type: "map"; readonly of: Shape; readonly orFile?: boolean }
  /** Fixed names, each an option of its own. A lone value stands for the first of them. */
  | { readonly type: "record"; readonly fields: Options };

export interface Option<T = unknown> {
  readonly shape: Shape;
  readonly help: string;
  readonly required: boolean;
  readonly default?: T;
}

export type Options = Readonly<Record<string, Option>>;
export type OptionValues<O extends Options> = { readonly [K in keyof O]: O[K] extends Option<infer T> ? T : never };

/** A required option, until `or` gives it a default or `optional` lets it be absent. */
export interface RequiredOption<T> extends Option<T> {
  or(fallback: T): Option<T>;
  optional(): Option<T | undefined>;
}

export interface Range {
  readonly min?: number;
  readonly max?: number;
  readonly above?: number;
}

function required<T>(shape: Shape, help: string): RequiredOption<T> {
  return {
    shape,
    help,
    required: true,
    or: (fallback) => ({ shape, help, required: false, default: fallback }),
    optional: () => ({ shape, help, required: false }),
  };
}

export const option = {
  integer: (help: string, range: Range = {}): RequiredOption<number> => required({ type: "integer", ...range }, help),
  number: (help: string, range: Range = {}): RequiredOption<number> => required({ type: "number", ...range }, help),
  fraction: (help: string, range: Range = {}): RequiredOption<number> => required({ type: "fraction", ...range }, help),
  boolean: (help: string): RequiredOption<boolean> => required({ type: "boolean" }, help),
  text: (help: string): RequiredOption<string> => required({ type: "text" }, help),
  choice: <const V extends string>(help: string, values: readonly V[]): RequiredOption<V> =>
    required({ type: "choice", values }, help),
  file: (help: string): RequiredOption<string> => required({ type: "file" }, help),
  path: (help: string): RequiredOption<string> => required({ type: "path" }, help),
  output: (help: string): RequiredOption<string> => required({ type: "output" }, help),
  /** An output whose file name is in the key, so that the content may depend on it. Its folder is not. */
  namedOutput: (help: string): RequiredOption<string> => required({ type: "output", named: true }, help),
  list: <T>(item: RequiredOption<T>): RequiredOption<readonly T[]> =>
    required({ type: "list", of: item.shape }, item.help),
  map: <T>(value: RequiredOption<T>): RequiredOption<Readonly<Record<string, T>>> =>
    required({ type: "map", of: value.shape }, value.help),
  /** A mapping, or the path of a file that holds it. */
  mapOrFile: <T>(value: RequiredOption<T>): RequiredOption<Readonly<Record<string, T>> | string> =>
    required({ type: "map", of: value.shape, orFile: true }, value.help),
  record: <const O extends Options>(help: string, fields: O): RequiredOption<OptionValues<O>> =>
    required({ type: "record", fields }, help),
};
