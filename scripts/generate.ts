// Writes the files that are made from the stage types and the commands. With --check it fails instead if one is stale.
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { format } from "prettier";
import { stageReference } from "../src/task/reference.ts";
import { pipelineSchema } from "../src/task/schema.ts";
import { stageTypes } from "../stages/index.ts";
import { commandReference } from "./command-reference.ts";

const files = {
  "docs/reference/stages.md": `${stageReference(stageTypes)}\n\n${commandReference()}`,
  "pipeline.schema.json": JSON.stringify(pipelineSchema(stageTypes)),
};

for (const [filepath, raw] of Object.entries(files)) {
  const text = await format(raw, { filepath, printWidth: 120, proseWrap: "always" });
  if (!process.argv.includes("--check")) {
    writeFileSync(filepath, text);
  } else if (!existsSync(filepath) || readFileSync(filepath, "utf8") !== text) {
    console.error(`${filepath} is stale: run "npm run docs"`);
    process.exitCode = 1;
  }
}
