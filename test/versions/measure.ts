// Runs the pipeline in test/fixtures/versions, and takes a fingerprint of each task's results.
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { cpSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { decodeArtifact } from "../../src/engine/store/codec.ts";
import { listRuns, readRunTasks } from "../../src/engine/store/runs.ts";
import type { Fingerprints } from "./compare.ts";

// Paths are from the repository's root, where npm and vitest run.
const FIXTURE = "test/fixtures/versions";
export const RECORD = `${FIXTURE}/fingerprints.json`;

export const recorded = (): Fingerprints => JSON.parse(readFileSync(RECORD, "utf8"));

/** The last bits of `Math.exp`, `Math.tan` and the like depend on the processor and on Node's version. */
function rounded(_: string, value: unknown): unknown {
  if (typeof value === "number") return Number.isSafeInteger(value) ? value : value.toPrecision(12);
  return ArrayBuffer.isView(value) ? Object.values(value) : value;
}

/** What the store would answer with under this key, apart from the wording of warnings. */
function fingerprintOf(store: string, key: string): string {
  const bytes = (area, hash) => new Uint8Array(readFileSync(join(store, area, hash.slice(0, 2), hash.slice(2))));
  const { outputs, metrics, tables } = decodeArtifact(bytes("tasks", key).subarray(64));
  const values = outputs.map(({ kind, hash }) => [kind, decodeArtifact(bytes("objects", hash))]);
  const text = JSON.stringify([values, metrics, tables], rounded);
  return createHash("sha256").update(text).digest("hex").slice(0, 16);
}

export function measure(): Fingerprints {
  const folder = mkdtempSync(join(tmpdir(), "fewcast-"));
  try {
    cpSync(FIXTURE, folder, { recursive: true });
    for (const name of ["shops", "costs", "raw-data", "year"]) {
      cpSync(join("pipelines", name), join(folder, name), { recursive: true });
    }
    // The flag is the rig's SHORT_RUN. The rig needs vitest, so the recording script cannot import it.
    const args = ["--wasm-tiering-budget=100000000", resolve("dist/cli.js"), "run", "pipeline.yaml"];
    const { status, stderr } = spawnSync(process.execPath, args, {
      cwd: folder,
      encoding: "utf8",
      env: { ...process.env, GITHUB_STEP_SUMMARY: "", FEWCAST_QUEUE: "" },
    });
    if (status !== 0) throw new Error(`${FIXTURE}/pipeline.yaml failed:\n${stderr}`);

    const store = join(folder, "artifacts");
    const types: Fingerprints = {};
    for (const { stage, coords, key, parts } of readRunTasks(store, listRuns(store)[0].id)) {
      const { tasks } = (types[parts.type] ??= { version: parts.version, solver: parts.solver, tasks: {} });
      tasks[[stage, ...Object.values(coords)].join(" ")] = {
        key: key.slice(0, 16),
        results: fingerprintOf(store, key),
      };
    }
    return Object.fromEntries(Object.entries(types).sort(([a], [b]) => (a < b ? -1 : 1)));
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
