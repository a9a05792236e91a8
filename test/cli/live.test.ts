import { stripVTControlCharacters } from "node:util";
import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { liveDisplay } from "../../src/cli/live/display.ts";

beforeEach(() => {
  vi.useFakeTimers();
  vi.stubEnv("TERM", "xterm").stubEnv("NO_COLOR", "");
});
afterEach(() => void vi.useRealTimers().unstubAllEnvs());

function watching(terminal, flags = {}, stages = ["solve", "costs", "costs"]) {
  const tasks = stages.map((stage, seed) => ({ stage, coords: { seed } }));
  const writes = [];
  const display = liveDisplay({ ...terminal, write: (text) => writes.push(text) }, [{ name: "p", tasks }], flags);
  const tell = (n, type, rest = {}) => display.show({ type, task: tasks[n], ...rest });
  const finish = (n, rest = {}) =>
    tell(n, "finished", { report: { ...tasks[n], status: "ran", metrics: { gap: 0 }, seconds: 2, ...rest } });
  const frame = () => stripVTControlCharacters(writes.at(-1)).trim().split("\n");
  return { display, writes, tell, finish, frame };
}

test("a terminal shows each stage's count, gap, outcomes and time left", () => {
  const { tell, frame, writes, display } = watching({ isTTY: true, columns: 80 });
  tell(0, "started");
  tell(0, "progress", { progress: { objective: -200, bound: -205 } });
  tell(1, "started");
  tell(1, "progress", { progress: { done: 250, total: 500, unit: "outcomes" } });
  vi.advanceTimersByTime(10_000);
  expect(frame()).toEqual([
    "10 s, 0/3 tasks",
    "solve ░░░░░░░░░░ 0/1 best -200, bound -205, gap 2.5%",
    "costs ░░░░░░░░░░ 0/2 ~30 s left, 250/500 outcomes",
  ]);
  display.close();
  expect(writes.at(-1)).toContain("\x1b[3A\x1b[J");
});

test("a small terminal keeps the running stage, and NO_COLOR has no colour", () => {
  vi.stubEnv("NO_COLOR", "1");
  const { tell, frame, writes } = watching({ isTTY: true, columns: 24, rows: 6 }, {}, "a b c d e f".split(" "));
  tell(5, "started");
  vi.advanceTimersByTime(100);
  expect(frame().slice(2)).toEqual(["f ░░░░░░░░░░ 0/1 1 run…", "and 4 more stages"]);
  expect(writes.join("")).not.toMatch(/\[\d+m/);
});

test.each([
  [{}, ["solve: 1 ran\n", "error: costs[seed=1]: no\n", "3.0 s, 2/3 tasks\n"]],
  [{ quiet: true }, ["error: costs[seed=1]: no\n"]],
  [{ verbose: true }, expect.arrayContaining(["solve[seed=0] ran in 2.0 s: gap 0\n"])],
])("a log gets plain lines, with %o", (flags, lines) => {
  const { finish, writes } = watching({ isTTY: false }, flags);
  finish(0);
  finish(1, { status: "failed", error: "no" });
  vi.advanceTimersByTime(3000);
  expect(writes).toEqual(lines);
});

function searching(terminal, progress, stages = ["reduced", "best-decision"]) {
  const watched = watching(terminal, {}, stages);
  watched.tell(0, "started");
  watched.tell(0, "progress", { progress: { doing: "trying set 7", ...progress } });
  return watched;
}

test.each([
  [
    { objective: 12_359.3, bound: 11_913.9, regret: 0.002 },
    "best 12,359.3, bound 11,913.9, regret 0.2% (at most 3.95%)",
  ],
  // A profit of 90, where the optimum is between 100 and 120.
  [{ objective: 100, bound: 120, regret: 0.1 }, "best 100, bound 120, regret 10% (at most 25%)"],
  [{ objective: 100, bound: -5, regret: 0.1 }, "best 100, bound -5, regret 10%"],
  [{ objective: 100, bound: -Infinity, regret: 0 }, "best 100, regret 0%"],
  [{ objective: Infinity, bound: 80 }, "bound 80"],
  [
    { objective: 2_558_962_349.4, bound: 2_558_000_000, regret: 0.00123 },
    "best 2,558,962,349, bound 2,558,000,000, regret 0.123% (at most 0.161%)",
  ],
])("a search's figures fit in 80 columns: %o", (progress, figures) => {
  const { frame } = searching({ isTTY: true, columns: 80 }, progress);
  vi.advanceTimersByTime(100);
  expect(frame().slice(1, 3)).toEqual(["reduced       ░░░░░░░░░░ 0/1 trying set 7", `  ${figures}`]);
});

test("a search's figures count towards the height of a small terminal", () => {
  const { frame } = searching({ isTTY: true, rows: 6 }, { objective: 1 }, ["a", "b", "c"]);
  vi.advanceTimersByTime(100);
  expect(frame().slice(1)).toEqual(["a ░░░░░░░░░░ 0/1 trying set 7", "  best 1", "and 2 more stages"]);
});

test.each([
  [{ progress: { objective: 50, bound: 49 }, step: "set 7" }, "; set 7, its own gap 2%"],
  [{ progress: { done: 1, total: 9, unit: "outcomes" }, step: "set 7" }, "; set 7, 1/9 outcomes"],
  [{ progress: { objective: 50, bound: 49 } }, ""],
])("the objective and bound of a part never pass for the problem's: %o", (news, part) => {
  const { tell, writes } = searching({ isTTY: false }, { objective: 100, bound: 80 });
  tell(0, "progress", news);
  vi.advanceTimersByTime(3000);
  expect(writes).toEqual([`3.0 s, 0/2 tasks | reduced 0/1, best 100, bound 80, gap 20%; trying set 7${part}\n`]);
});

test("a log hears of a search every ten seconds, however late in the run it starts", () => {
  const { tell, writes } = watching({ isTTY: false });
  vi.advanceTimersByTime(600_000);
  expect(writes.length).toBeLessThan(25);
  tell(0, "started");
  tell(0, "progress", { progress: { doing: "trying set 1" } });
  for (let n = 0; n < 30; n++) {
    const before = writes.length;
    vi.advanceTimersByTime(10_000);
    expect(writes.length).toBeGreaterThan(before);
  }
});
