// Looks into a store by its documented layout, without the code that lists stores.
import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { decodeArtifact, decodeHeader } from "../../src/engine/store/codec.ts";

/** The files under these folders of the store, as sorted paths within it. */
export function filesOf(store: string, ...areas: string[]): string[] {
  return areas
    .filter((area) => existsSync(join(store, area)))
    .flatMap((area) =>
      readdirSync(join(store, area), { recursive: true, encoding: "utf8" }).map((name) => join(area, name)),
    )
    .filter((path) => statSync(join(store, path)).isFile())
    .sort();
}

/** Every artifact and task record, byte for byte. */
export function resultsOf(store: string): Record<string, string> {
  const files = filesOf(store, "objects", "tasks");
  return Object.fromEntries(files.map((path) => [path, readFileSync(join(store, path), "base64")]));
}

/** What changes if anything in the folder is written, made or removed. */
export function stateOf(folder: string): string[] {
  const names = ["", ...readdirSync(folder, { recursive: true, encoding: "utf8" })].sort();
  return names.map((name) => `${name} ${statSync(join(folder, name), { bigint: true }).mtimeNs}`);
}

function readable(_: string, value: unknown): unknown {
  if (typeof value === "number" && !Number.isFinite(value)) return String(value);
  return ArrayBuffer.isView(value) ? `${value.constructor.name} ${Object.values(value).join(" ")}` : value;
}

/** A line of JSON for each artifact, record and checkpoint, with its decoded value. */
export function decodedLines(store: string): string[] {
  return filesOf(store, "objects", "tasks", "checkpoints").map((path) => {
    const bytes = new Uint8Array(readFileSync(join(store, path))).subarray(path.startsWith("objects") ? 0 : 64);
    const { kind, links } = decodeHeader(bytes);
    return JSON.stringify({ path: path.replaceAll("\\", "/"), kind, links, value: decodeArtifact(bytes) }, readable);
  });
}
