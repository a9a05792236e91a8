// What a search does next, from histories that are written out here.
import fc from "fast-check";
import { expect, test } from "vitest";
import { nextStep, type Goal, type History } from "../../src/reduce/search/policy.ts";

const goal = (more: Partial<Goal> = {}): Goal => ({
  sizes: { least: 1, first: 3, most: 8 },
  whole: false,
  effort: 150,
  frugal: true,
  ...more,
});
const tried = (count, regret, size = 8) =>
  Array.from({ length: count }, () => ({ model: { size }, asked: size, regret, failed: false }));
const problem = (gap, can = true) => ({ gap, canImprove: () => can });
const history = (more: Partial<History> = {}): History => ({
  tried: tried(5, 0.05),
  leader: { attempt: 0 },
  checks: { after: 4, mattered: false },
  problems: [problem(0)],
  work: { models: 10, slices: 5 },
  running: [],
  seconds: 0,
  ...more,
});
const PROPOSE = { do: "propose", size: 8 } as const;
const IMPROVE = { do: "improve", problem: 0, finishing: false } as const;

test("a small model comes first, and the bound beside it", () => {
  const start = history({
    tried: [],
    leader: undefined,
    problems: [problem(Infinity)],
    work: { models: 0, slices: 0 },
  });
  expect(nextStep(start, goal())).toEqual(PROPOSE);
  expect(nextStep({ ...start, running: [PROPOSE] }, goal())).toEqual(IMPROVE);
  expect(nextStep({ ...start, running: [PROPOSE, IMPROVE] }, goal())).toEqual(PROPOSE);
});

test("the bound is worked on until its gap is small beside the leader's regret", () => {
  expect(nextStep(history({ problems: [problem(0.008)] }), goal())).toEqual(IMPROVE);
  expect(nextStep(history({ problems: [problem(0.004)] }), goal())).toEqual(PROPOSE);
  expect(nextStep(history({ problems: [problem(0.004)], tried: tried(5, 0.01) }), goal())).toEqual(IMPROVE);
  expect(nextStep(history({ problems: [problem(0.5, false)] }), goal())).toEqual(PROPOSE);
});

test("only a loose gap may take more than a third of the work", () => {
  const work = { models: 10, slices: 6 };
  expect(nextStep(history({ problems: [problem(0.008)], work }), goal())).toEqual(PROPOSE);
  expect(nextStep(history({ problems: [problem(0.05)], work }), goal())).toEqual(IMPROVE);
  expect(nextStep(history({ problems: [problem(0.05)], work: { models: 10, slices: 200 } }), goal())).toEqual(PROPOSE);
});

test("leaders are checked at growing intervals, until a check has mattered, and always at the end", () => {
  const leader = { attempt: 2, needs: "test ties" } as const;
  const check = { do: "test ties", attempt: 2 };
  expect(nextStep(history({ leader }), goal())).toEqual(PROPOSE);
  expect(nextStep(history({ leader, tried: tried(16, 0.05) }), goal())).toEqual(check);
  expect(nextStep(history({ leader, checks: { after: 4, mattered: true } }), goal())).toEqual(check);
  expect(nextStep(history({ leader }), goal({ effort: 5 }))).toEqual(check);
});

test("a decision is priced in full only when it may be the answer", () => {
  const state = history({ leader: { attempt: 0, needs: "price" }, tried: tried(20, 0.05) });
  expect(nextStep(state, goal())).toEqual(PROPOSE);
  expect(nextStep({ ...state, seconds: 70 }, goal({ timeLimit: 100 }))).toEqual({ do: "price", attempt: 0 });
});

test("the default effort ends at a proved small regret or with its work, and a stated one does not", () => {
  const proved = history({ tried: tried(25, 0.0009), problems: [problem(0.00005)] });
  const spent = history({ tried: tried(16, 0.01), work: { models: 100, slices: 5 } });
  for (const state of [proved, spent]) {
    expect(nextStep(state, goal())).toBe("stop");
    expect(nextStep(state, goal({ frugal: false }))).toEqual(PROPOSE);
  }
  expect(nextStep({ ...proved, problems: [problem(0.04, false)] }, goal())).toEqual(PROPOSE);
  expect(nextStep(spent, goal({ timeLimit: 1000 }))).toEqual(PROPOSE);
  expect(nextStep({ ...spent, problems: [problem(0), problem(0)] }, goal())).toEqual(PROPOSE);
  const poor = { ...spent, tried: tried(16, 0.4) };
  expect(nextStep(poor, goal())).toEqual(PROPOSE);
  expect(nextStep({ ...poor, work: { models: 400, slices: 5 } }, goal())).toBe("stop");
});

test("past a time limit, it goes on only while there is no feasible decision", () => {
  const late = history({ seconds: 11, problems: [problem(Infinity)] });
  expect(nextStep(late, goal({ timeLimit: 10 }))).toBe("stop");
  expect(nextStep({ ...late, leader: undefined }, goal({ timeLimit: 10 }))).toEqual(PROPOSE);
});

test("`within` doubles the size until it is met, and then shrinks it", () => {
  const within = goal({ within: 0.01, sizes: { least: 1, first: 3, most: 100 } });
  expect(nextStep(history({ tried: tried(6, 0.2, 3) }), within)).toEqual({ do: "propose", size: 6 });
  expect(nextStep(history({ tried: tried(1, 0.005, 10) }), within)).toEqual({ do: "propose", size: 6 });
  expect(nextStep(history({ tried: tried(1, 0.005, 1) }), within)).toBe("stop");
});

test("without a time limit the clock changes nothing, and it never stops while a step runs", () => {
  const fraction = fc.double({ min: 0, max: 1, noNaN: true });
  fc.assert(
    fc.property(fc.nat(200), fraction, fraction, fc.nat(1e6), fc.boolean(), (count, regret, gap, seconds, busy) => {
      const state = history({
        tried: tried(count + 1, regret),
        problems: [problem(gap)],
        running: busy ? [IMPROVE] : [],
      });
      const step = nextStep(state, goal());
      expect(nextStep({ ...state, seconds }, goal())).toEqual(step);
      expect(step).not.toBe(busy ? "stop" : "wait");
    }),
    { seed: 1 },
  );
});

test("around a given model, the bound is worked on until its gap is small beside the regret", () => {
  const given = goal({ given: true, effort: 1 });
  const after = (regret, gap, more = {}) =>
    nextStep(
      history({ tried: tried(1, regret), problems: [problem(gap)], work: { models: 0, slices: 500 }, ...more }),
      given,
    );
  const improve = { ...IMPROVE, finishing: true };
  expect(after(0.03, 0.005)).toEqual(improve);
  expect(after(2, 0.05)).toEqual(improve);
  expect(after(0.03, 0.002)).toBe("stop");
  expect(after(0, 0.0005)).toBe("stop");
  expect(after(Infinity, Infinity, { leader: undefined })).toBe("stop");
});
