import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { project, root } from "../rig.ts";

const rows = (count) => `x\n${Array.from({ length: count }, (_, n) => n).join("\n")}\n`;

test(
  "the manual's grid runs over the files that match, and a miss exits 1 also when cached",
  { tags: "slow" },
  async () => {
    const [, text] = /```yaml\n(.*?)```/s.exec(readFileSync(join(root, "docs/guides/grids.md"), "utf8"));
    const files = { "history.csv": rows(30), "a [1].csv": rows(25), "~$history.csv": "" };
    const { run, write } = project({ "pipeline.yaml": text, ...files });
    const first = await run();
    expect(first.of("few").map(({ coords, status }) => [coords.data, coords.case, status])).toEqual([
      ["a [1].csv", "quick", "ran"],
      ["a [1].csv", "careful", "ran"],
      ["history.csv", "quick", "ran"],
    ]);
    const words = "outcomes is 30, expected at least 60";
    expect(first.of("history").map(({ missed }) => missed)).toEqual([undefined, [words]]);
    expect(first).toMatchObject({ code: 1, stderr: expect.stringContaining(words) });
    expect(await run("--quiet")).toMatchObject({ code: 1, ran: [], stderr: expect.stringContaining(words) });

    for (const [limit, code] of [
      ["equals: 30", 0],
      ["equals: 29", 1],
      ["equals: 29, tolerance: 5%", 1],
      ["max: 29.5, tolerance: 0.5", 0],
      ["min: 26, tolerance: 4%", 0],
    ]) {
      write("pipeline.yaml", text.replace("min: $rows", limit));
      const only = limit === "equals: 30" ? ["--where", "data=history.csv"] : [];
      expect(await run(...only), limit).toMatchObject({ code, ran: [] });
    }
    expect(await run("--set", "data=none/*.csv")).toMatchObject({
      code: 2,
      stderr: expect.stringContaining("no file"),
    });
  },
);
