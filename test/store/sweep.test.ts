// The moments between gc's decision and its removal, which the command cannot be stopped at.
import { expect, test } from "vitest";
import { collectGarbage } from "../../src/engine/store/gc.ts";
import { project } from "../rig.ts";
import { filesOf } from "./contents.ts";
import { gated, storeCommand } from "./pipelines.ts";

test("a run that begins and ends while gc decides keeps what it used", { tags: "slow" }, async () => {
  const p = project(gated);
  await p.fewcast("run", "pipeline.yaml", "other.yaml");
  const { removed } = await collectGarbage(p.path("artifacts"), {
    async pipelines() {
      expect(await p.run("--set", "size=3")).toMatchObject({ code: 0, ran: ["loop"] });
      return { keys: [], hashes: [], open: new Set(), waiting: new Set() };
    },
  });
  expect(removed.tasks.count).toBe(3);
  expect((await storeCommand(p, "verify")).problems).toEqual([]);
  expect(await p.run("--set", "size=3")).toMatchObject({ code: 0, ran: [] });
  await storeCommand(p, "gc");
  expect(filesOf(p.path("artifacts"), "leases")).toEqual([]);
});
