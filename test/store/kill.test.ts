import { execFile } from "node:child_process";
import { mkdirSync, watch } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { expect, test } from "vitest";
import { project, root } from "../rig.ts";
import { filesOf, resultsOf } from "./contents.ts";
import { grid } from "./pipelines.ts";

function seeded(state: number): () => number {
  return () => (state = (state * 48_271) % 2_147_483_647) / 2_147_483_647;
}

const resumesAfter =
  (kills: number) =>
  async ({ signal }) => {
    const { folder, path, fewcast } = project(grid);
    const start = (store: string) => {
      // Optimising the solver's code would take half the time of so short a run.
      const args = ["--liftoff-only", join(root, "dist/cli.js"), "run", "pipeline.yaml", "--json", "--workers", "1"];
      const env = { ...process.env, GITHUB_STEP_SUMMARY: "" };
      return promisify(execFile)(process.execPath, [...args, "--store", store], { cwd: folder, env, signal });
    };

    // The clock is the run's own writing, so the moments cover its work, not its start-up, however loaded the machine.
    // It ticks as each file is opened, filled and renamed.
    async function runUntil(store: string, moment: number) {
      mkdirSync(path(`${store}/tmp`), { recursive: true });
      let ticks = 0;
      const watcher = watch(path(`${store}/tmp`), () => ++ticks >= moment && child.kill("SIGKILL"));
      const running = start(store);
      const { child } = running;
      await running.catch((error) => expect(child.signalCode, error.message).toBe("SIGKILL"));
      watcher.close();
      return { ticks, killed: child.signalCode === "SIGKILL" };
    }

    const unbroken = await runUntil("whole", Infinity);
    const expected = resultsOf(path("whole"));
    const random = seeded(20_261);
    const seen = { finished: new Set<number>(), partlySolved: 0 };

    for (let kill = 0; kill < kills; kill++) {
      let moment = Math.ceil(((kill + random()) / kills) * unbroken.ticks);
      // A signal that arrives after the run has ended does not count.
      while (!(await runUntil(`${kill}-${moment}`, moment)).killed) expect((moment -= 5)).toBeGreaterThan(0);
      const store = `${kill}-${moment}`;
      const finished = filesOf(path(store), "tasks").map((file) => file.slice(6).replace(/\W/, ""));

      const { tasks } = JSON.parse((await start(store)).stdout);
      expect(resultsOf(path(store)), store).toEqual(expected);
      expect(tasks.filter(({ key, status }) => status === "ran" && finished.includes(key))).toEqual([]);
      seen.finished.add(finished.length);
      if (tasks.some(({ metrics }) => metrics.solved > 0 && metrics.solved < 560)) seen.partlySolved++;

      if (kill !== kills / 2) continue;
      expect(filesOf(path(store), "leases")).toHaveLength(1);
      expect((await fewcast("store", "gc", "pipeline.yaml", "--store", store)).code).toBe(0);
      expect(filesOf(path(store), "leases", "tmp", "checkpoints")).toEqual([]);
      expect(resultsOf(path(store))).toEqual(expected);
    }
    expect(seen.finished.size).toBeGreaterThanOrEqual(Math.min(5, kills / 4));
    if (kills >= 50) expect(seen.partlySolved).toBeGreaterThanOrEqual(3);
  };

const title = (kills: number) =>
  `a run that is killed at any of ${kills} moments resumes to the bytes of an unbroken run`;
test(title(8), { tags: "slow" }, resumesAfter(8));
test(title(50), { tags: ["slow", "long"], timeout: 900_000 }, resumesAfter(50));
