// Bundles the command, the library and the worker into dist/.
import { chmodSync, readFileSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));
const { dependencies } = JSON.parse(readFileSync("package.json", "utf8"));

// Every run loads these. They are hundreds of modules, and finding each on disk was most of the start-up time.
const BUNDLED = ["commander", "csv-parse", "effect", "fast-glob", "fastest-levenshtein", "yaml"];

rmSync("dist", { recursive: true, force: true });
const { metafile } = await build({
  entryPoints: {
    cli: "src/cli/main.ts",
    index: "src/index.ts",
    worker: "src/worker.ts",
    "worker-process": "src/worker-process.ts",
  },
  outdir: "dist",
  bundle: true,
  splitting: true,
  format: "esm",
  platform: "node",
  target: "node20",
  external: Object.keys(dependencies).filter((name) => !BUNDLED.includes(name)),
  // Bundled CommonJS asks for Node's own modules through `require`.
  banner: {
    js: 'import { createRequire as requireFrom } from "node:module"; const require = requireFrom(import.meta.url);',
  },
  metafile: true,
  logLevel: "warning",
});
chmodSync("dist/cli.js", 0o755);

const folders = Object.keys(metafile.inputs).flatMap((file) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(file) ?? []);
const notices = [...new Set(folders)].sort().map((folder) => {
  const licences = readdirSync(folder).filter((name) => /^licen[cs]e/i.test(name));
  const texts = licences.map((name) => readFileSync(`${folder}/${name}`, "utf8"));
  return [folder.split("node_modules/").at(-1), ...texts].join("\n\n");
});
writeFileSync("dist/bundled-licences.txt", notices.join("\n\n"));
