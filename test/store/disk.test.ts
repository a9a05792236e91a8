// Real full and read-only disks, mounted where only the test's own processes see them. Permissions would not stop root.
import { spawnSync } from "node:child_process";
import { mkdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { project, root } from "../rig.ts";
import { filesOf, resultsOf } from "./contents.ts";
import { gated } from "./pipelines.ts";

const cannotMount = spawnSync("unshare", ["-rm", "true"]).status !== 0;

/** Runs a script in which `step NAME ARGS…` calls the command, and gives each step's output and exit code. */
function withMounts(p, script) {
  const step = `step() { name=$1; shift; code=0; "$NODE" "$CLI" "$@" >$name.log 2>&1 || code=$?; echo "exit $code" >>$name.log; }`;
  const env = { ...process.env, GITHUB_STEP_SUMMARY: "", NODE: process.execPath, CLI: join(root, "dist/cli.js") };
  const { status, stderr } = spawnSync("unshare", ["-rm", "sh", "-ec", `${step}\n${script}`], { cwd: p.folder, env });
  expect(status, String(stderr)).toBe(0);
  return (name) => p.read(`${name}.log`);
}

test.skipIf(cannotMount)("a full disk is named and loses nothing, and gc can free it", { tags: "slow" }, async () => {
  const p = project(gated);
  await p.fewcast("run", "other.yaml", "--store", "other");
  mkdirSync(p.path("artifacts"));
  const log = withMounts(
    p,
    `mount -t tmpfs -o size=1m tmpfs artifacts
    step first run pipeline.yaml --only history
    step junk store merge other
    cat /dev/zero >artifacts/filler || true
    step full run pipeline.yaml
    step gc store gc pipeline.yaml
    cat /dev/zero >>artifacts/filler || true
    step merge store merge other
    step verify store verify
    rm artifacts/filler
    step again run pipeline.yaml
    cp -r artifacts after`,
  );
  // The first write to fail is that of the sample, on a worker.
  for (const name of ["full", "merge"]) {
    expect(log(name)).toContain(`${p.path("artifacts")}: cannot write to the store: the disk is full`);
    expect(log(name)).not.toMatch(/unexpected|exit 0/);
  }
  expect(log("gc")).toMatch(/Removed 2 artifacts, 1 task.*exit 0/s);
  expect(log("verify")).toContain("exit 0");
  expect(log("again")).toMatch(/2 ran, 1 cached.*exit 0/s);
  await p.run("--store", "fresh");
  expect(resultsOf(p.path("after"))).toEqual(resultsOf(p.path("fresh")));
  expect(filesOf(p.path("after"), "tmp", "leases")).toEqual([]);
});

test.skipIf(cannotMount)(
  "a read-only store answers from its cache, and is named when it must be written",
  { tags: "slow" },
  async () => {
    const p = project(gated);
    await p.run();
    const log = withMounts(
      p,
      `mount --bind artifacts artifacts
    mount -o remount,bind,ro artifacts
    step cached run pipeline.yaml
    step new run pipeline.yaml --set size=3
    step gc store gc other.yaml
    step inner run pipeline.yaml --store artifacts/inner
    step merge store merge artifacts --store copy`,
    );
    expect(log("cached")).toMatch(/3 cached.*exit 0/s);
    expect(log("new")).toContain(`${p.path("artifacts")}: cannot write to the store: the disk is read-only`);
    expect(log("gc")).toContain(`${p.path("artifacts")}: cannot remove from the store: the disk is read-only`);
    expect(log("inner")).toContain(`${p.path("artifacts/inner")}: cannot write to the store: the disk is read-only`);
    expect(resultsOf(p.path("copy"))).toEqual(resultsOf(p.path("artifacts")));
  },
);

test("a write that fails on a worker names the store, and the next run goes on", { tags: "slow" }, async () => {
  const p = project(gated);
  await p.run("--only", "history");
  rmSync(p.path("artifacts/tmp"), { recursive: true });
  p.write("artifacts/tmp", "");
  const { code, of } = await p.run();
  expect(code).toBe(1);
  expect(of("few")[0].error).toContain(`${p.path("artifacts")}: cannot write to the store`);
  rmSync(p.path("artifacts/tmp"));
  expect(await p.run()).toMatchObject({ code: 0, ran: ["few", "loop"] });
});
