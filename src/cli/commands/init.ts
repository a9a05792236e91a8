import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Command } from "commander";
import { UserError } from "../../task/errors.ts";
import { diskCause } from "../../engine/store/files.ts";
import { output } from "../output.ts";
import { printable } from "../table.ts";

/** Every bundle sits in one folder, just below the package's root. */
const packaged = (path: string): string => readFileSync(new URL(`../${path}`, import.meta.url), "utf8");

function starterFiles(): Record<string, string> {
  const pipeline = packaged("pipelines/shops/reduce.yaml");
  return {
    "pipeline.yaml": `# yaml-language-server: $schema=pipeline.schema.json\n${pipeline}`,
    "model.lp": packaged("pipelines/shops/model.lp"),
    "history.csv": packaged("pipelines/shops/history.csv"),
    "pipeline.schema.json": packaged("pipeline.schema.json"),
  };
}

function init(folder: string): void {
  const files = Object.entries(starterFiles()).map(([name, content]) => ({ file: join(folder, name), content }));
  const taken = files.find(({ file }) => existsSync(file));
  if (taken)
    throw new UserError({ place: taken, reason: "this exists, so nothing was written", hint: "Name a new folder" });
  try {
    mkdirSync(folder, { recursive: true });
    for (const { file, content } of files) writeFileSync(file, content, { flag: "wx" });
  } catch (error) {
    throw new UserError({ place: { file: folder }, reason: `cannot write here: ${diskCause(error)}` });
  }
  const pipeline = /^[\w./\\-]+$/.test(files[0].file) ? files[0].file : `'${files[0].file.replaceAll("'", "'\\''")}'`;
  const written = files.map(({ file }) => `Wrote ${file}\n`).join("");
  const own = "For a model of your own, one command does the same: fewcast reduce MODEL [HISTORY] --size 5";
  output.write(printable(`${written}\nNext: fewcast run ${pipeline}\n${own}\n`));
}

export default function register(program: Command): void {
  program
    .command("init")
    .description("write a small model, its history and a pipeline that reduces it, to start from")
    .argument("<dir>", "the folder, which is made if it does not exist")
    .action(init);
}
