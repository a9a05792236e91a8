import fc from "fast-check";
import { expect, test } from "vitest";
import { contract, mistakes, plan } from "./fakes.ts";

const matrix = { a: [1, 2], b: [5, 4, 3], c: [6], d: [7, 8] };
const axes = Object.keys(matrix);
const points = (names) =>
  names.reduce((all, name) => all.flatMap((point) => matrix[name].map((value) => ({ ...point, [name]: value }))), [{}]);

/** Builds random stages that are valid, and expands them by searching all earlier tasks for each input. */
function naive(drafts) {
  const axesOf = {};
  const stages = {};
  const tasks = [];
  drafts.forEach((draft, index) => {
    const stage = `s${index}`;
    const needs = draft.needs.filter((need) => need < index).map((need) => `s${need}`);
    const inherited = needs.flatMap((need) => axesOf[need]);
    const gather = draft.gather.filter((axis) => inherited.includes(axis) && !draft.mentions.includes(axis));
    axesOf[stage] = axes.filter((axis) => [...inherited, ...draft.mentions].includes(axis) && !gather.includes(axis));
    stages[stage] = { uses: "any", needs, gather, with: { numbers: draft.mentions.map((axis) => `$${axis}`) } };
    const source = (point) =>
      tasks.findIndex((task) => task.stage === needs.at(-1) && task.coords.every(([axis, at]) => point[axis] === at));
    for (const point of points(axesOf[stage])) {
      const things = needs.length === 0 ? [] : points(gather).map((rest) => source({ ...point, ...rest }));
      tasks.push({ stage, coords: Object.entries(point), numbers: draft.mentions.map((axis) => point[axis]), things });
    }
  });
  return { text: JSON.stringify({ matrix, stages }), tasks };
}

test("expansion agrees with a naive search", () => {
  const draft = fc.record({
    needs: fc.shuffledSubarray([0, 1, 2, 3, 4]),
    mentions: fc.shuffledSubarray(axes, { maxLength: 3 }),
    gather: fc.shuffledSubarray(axes),
  });
  const agrees = fc.property(fc.array(draft, { minLength: 1, maxLength: 6 }), (drafts) => {
    const { text, tasks } = naive(drafts);
    const planned = plan(text).tasks.map(({ stage, coords, options, inputs }) => ({
      stage,
      coords: Object.entries(coords),
      numbers: options.numbers,
      things: inputs.things,
    }));
    expect(planned).toEqual(tasks);
  });
  fc.assert(agrees, { seed: 1, numRuns: 150 });
});

test("a damaged file gives a plan or mistakes that point into it, and never a crash", () => {
  const piece = fc.constantFrom("", "\n", " ", "\t", ...":,[]{}$&*#!|\"'-0x".split(""), "<<: ", "null", "$seed");
  const survives = fc.property(fc.nat(contract.length), fc.nat(12), piece, (at, removed, inserted) => {
    const text = contract.slice(0, at) + inserted + contract.slice(at + removed);
    for (const { line, column, text: shown } of mistakes(text)) {
      expect(shown).toBe(text.split("\n")[line - 1]);
      expect(column).toBeLessThanOrEqual(shown.length + 1);
    }
  });
  fc.assert(survives, { seed: 1, numRuns: 150 });
});

test("a hundred thousand tasks are wired correctly", { tags: "slow" }, () => {
  const { tasks } = plan(contract, { set: ["seed={from: 1, to: 33334}"] });
  const vectors = tasks.findLast(({ stage }) => stage === "vectors");
  expect(tasks).toHaveLength(100_051);
  expect(tasks[vectors.inputs.costs.at(-1)]).toMatchObject({ stage: "costs", coords: { seed: 33_334 } });
});
