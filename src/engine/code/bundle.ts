import { readFile, realpath } from "node:fs/promises";
import { basename, dirname, extname, join } from "node:path";
import type { BuildFailure, BuildResult, Loader, Message, Plugin } from "esbuild";
import { UserError } from "../../task/errors.ts";
import { readText } from "../../formats/text.ts";
import type { Code } from "../../task/code/code.ts";

const LOADERS: Readonly<Record<string, Loader>> = {
  ".ts": "ts",
  ".mts": "ts",
  ".cts": "ts",
  ".js": "js",
  ".mjs": "js",
  ".cjs": "js",
  ".json": "json",
  ".csv": "text",
  ".txt": "text",
};

/** esbuild alone takes every file for UTF-8. */
const anyEncoding: Plugin = {
  name: "any-encoding",
  setup(build) {
    build.onLoad({ filter: /./, namespace: "file" }, async ({ path }) => {
      const loader = LOADERS[extname(path).toLowerCase()];
      if (!loader || /[/\\]node_modules[/\\]/.test(path)) return undefined;
      return { loader, contents: readText({ name: path, bytes: await readFile(path) }) };
    });
  },
};

const isFailure = (thrown: unknown): thrown is BuildFailure => thrown instanceof Error && "errors" in thrown;

function refusal(name: string, { text, location, detail, id }: Message): UserError {
  if (detail instanceof UserError) return detail;
  const place = location
    ? { file: join(dirname(name), location.file), line: location.line, column: location.column + 1 }
    : { file: name };
  if (id === "empty-import-meta") {
    const hint = "Import the data that it needs, or take a file as an option";
    return new UserError({ place, reason: "this code runs apart from its folder, so it has no import.meta", hint });
  }
  if (text.startsWith("Top-level await")) {
    return new UserError({ place, reason: "await must be inside a function", hint: "Move it into an async one" });
  }
  return new UserError({ place, reason: text });
}

/** Imports of "fewcast" and of Node's own modules are left for `loadCode`. */
async function compile(path: string, plugins: Plugin[]): Promise<BuildResult<{ write: false }>> {
  const { build } = await import("esbuild");
  const folder = await realpath(dirname(path));
  return build({
    absWorkingDir: folder,
    entryPoints: [`./${basename(path)}`],
    outfile: "bundle.out",
    write: false,
    bundle: true,
    format: "cjs",
    platform: "node",
    target: "node20",
    external: ["fewcast"],
    // The script must not depend on what lies in the folders above the user's.
    tsconfigRaw: { compilerOptions: { alwaysStrict: true } },
    // As `require`, which is where "fewcast" is supplied.
    supported: { "dynamic-import": false },
    minifyWhitespace: true,
    legalComments: "none",
    sourcemap: "external",
    sourcesContent: false,
    logLevel: "silent",
    plugins: [...plugins, anyEncoding],
  });
}

/** The files that this one imports, directly or not, as far as its mistakes let them be found. */
export async function importsOf(path: string): Promise<string[]> {
  const loaded: string[] = [];
  const noting: Plugin = {
    name: "noting",
    setup: (build) => build.onLoad({ filter: /./, namespace: "file" }, (file) => void loaded.push(file.path)),
  };
  await compile(path, [noting]).catch(() => undefined);
  return loaded;
}

/** `name` is how the file at `path` is shown. */
export async function bundle(path: string, name: string): Promise<Code> {
  const { outputFiles, warnings } = await compile(path, []).catch((thrown: unknown) => {
    throw isFailure(thrown) ? refusal(name, thrown.errors[0]) : thrown;
  });
  const meta = warnings.find(({ id }) => id === "empty-import-meta");
  if (meta) throw refusal(name, meta);
  const text = (ending: string): string => outputFiles.find((file) => file.path.endsWith(ending))?.text ?? "";
  return { name, script: text(".out"), sourceMap: text(".map") };
}
