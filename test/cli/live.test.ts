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
    "solve ░░░░░░░░░░ 0/1 gap 2.5%, best -200, bound -205",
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

test("a search's regret and effort stay in view while its subtasks and jobs report", () => {
  const { tell, frame } = watching({ isTTY: true, columns: 100 }, {}, ["reduced"]);
  tell(0, "started");
  tell(0, "progress", { progress: { done: 4, total: 16, unit: "sets", regret: 0.0123 } });
  tell(0, "progress", { progress: { done: 1, total: 9, unit: "outcomes" }, step: "set 5" });
  vi.advanceTimersByTime(10_000);
  expect(frame()[1]).toContain("0/1 regret 1.23%, 4/16 sets; set 5, 1/9 outcomes");
  tell(0, "progress", { progress: { done: 2, total: 9, unit: "outcomes" } });
  vi.advanceTimersByTime(100);
  expect(frame()[1]).toContain("regret 1.23%, 4/16 sets; 2/9 outcomes");
});
