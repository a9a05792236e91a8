import { readFileSync } from "node:fs";
import fastGlob from "fast-glob";
import { defineConfig } from "vitest/config";

const files = fastGlob.sync("test/**/*.test.ts", { cwd: import.meta.dirname, ignore: ["test/release"] });

/** @type {(pattern: RegExp) => string[]} */
const holding = (pattern) => files.filter((file) => pattern.test(readFileSync(new URL(file, import.meta.url), "utf8")));

// Files share processes, which saves loading and compiling the solver for each. One that mocks or stubs gets its own.
const mocking = holding(/\bvi\.(?!waitFor\b|waitUntil\b|fn\b)/);
const quick = [
  { name: "shared", include: files, exclude: mocking, isolate: false },
  { name: "isolated", include: mocking },
];

// `test/release` holds the checks of what ships: the package, the examples and the docs. Some need the npm registry.
// A long test of anything else stays beside its subject, with `{ tags: "slow" }`.
const release = [
  { name: "release", include: ["test/release/**/*.test.ts"] },
  { name: "slow", include: holding(/["'`]slow["'`]|quick-and-slow/), setupFiles: ["test/only-slow.ts"] },
];

export default defineConfig(({ mode }) => {
  const common = {
    tags: [
      { name: "slow", description: "Runs in `npm run test:release`.", skip: mode !== "release" },
      { name: "long", description: "A test of the release suite that `.ci/run` leaves out." },
    ],
    // The limit only catches hangs: speed is the business of bench/.
    testTimeout: 300_000,
    hookTimeout: 300_000,
  };
  const projects = (mode === "release" ? release : quick).map((project) => ({ test: { ...common, ...project } }));
  // A project's own `maxWorkers` would override the command line's.
  return { test: { projects, maxWorkers: 2 } };
});
