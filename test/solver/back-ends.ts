// The back ends that the solver's tests run against.
import { execFileSync, spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, describe, test } from "vitest";
import { findBackend } from "../../src/solver/load.ts";
import { nativeBackend } from "../../src/solver/native/backend.ts";

function hasNative() {
  try {
    return Boolean(nativeBackend());
  } catch {
    return false;
  }
}

/** For `skipIf`. In CI the library and a C compiler are required, so their tests run, and fail, without them. */
export const withoutNative = !process.env.CI && !hasNative();
export const withoutShim = withoutNative || (!process.env.CI && spawnSync("cc", ["--version"]).status !== 0);

/** Gives a function that compiles shim.c around the native library, and gives its file. That lasts as long as the suite. */
export function shim() {
  let folder;
  afterAll(() => folder && rmSync(folder, { recursive: true, force: true }));
  return () => {
    if (!folder) {
      folder = mkdtempSync(join(tmpdir(), "fewcast-shim-"));
      const [source, real] = [join(import.meta.dirname, "shim.c"), JSON.stringify(nativeBackend().library)];
      execFileSync("cc", ["-std=gnu11", "-shared", "-fPIC", `-DREAL=${real}`, "-o", "libhighs.so", source, "-ldl"], {
        cwd: folder,
      });
    }
    return join(folder, "libhighs.so");
  };
}

/** Defines one suite for each back end. */
export function eachBackend(suite) {
  const define = (name, missing, backend) =>
    missing ? test.skip(`${name}: not installed`) : describe(name, () => suite(backend()));
  define("WebAssembly", false, () => findBackend("wasm"));
  define("native", withoutNative, () => findBackend("native"));
  define("native, with 64-bit integers", withoutShim, () => nativeBackend(shim()()));
}
