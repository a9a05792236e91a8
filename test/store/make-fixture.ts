// Makes the committed store of the current format from its pipelines: node scripts/run.js test/store/make-fixture.ts
import { spawnSync } from "node:child_process";
import { rmSync, writeFileSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import { STORE_VERSION } from "../../src/engine/store/records.ts";
import { listRuns, saveRun } from "../../src/engine/store/runs.ts";
import { decodedLines } from "./contents.ts";

const folder = resolve(`test/fixtures/store-${STORE_VERSION}`);
const store = join(folder, "artifacts");
rmSync(store, { recursive: true, force: true });
for (const [pipeline, code] of Object.entries({ "pipeline.yaml": 0, "unfinished.yaml": 1 })) {
  const { status, stderr } = spawnSync(process.execPath, [resolve("dist/cli.js"), "run", pipeline], { cwd: folder });
  if (status !== code) throw new Error(`${pipeline} exited with ${status}: ${stderr.toString()}`);
}
// A run's record names its pipelines by their full paths.
for (const run of listRuns(store)) {
  await saveRun(store, { ...run, pipelines: run.pipelines.map(({ name, file }) => ({ name, file: basename(file) })) });
}
writeFileSync(join(folder, "decoded.jsonl"), `${decodedLines(store).join("\n")}\n`);
