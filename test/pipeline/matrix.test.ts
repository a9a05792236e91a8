import fc from "fast-check";
import { expect, test } from "vitest";
import { contract, mistakes, plan } from "./fakes.ts";

const pipeline = (matrix, stages) => JSON.stringify({ matrix, stages });
const mentioning = (names) => ({ uses: "any", expect: Object.fromEntries(names.map((name) => [name, `$${name}`])) });
const spelt = (combinations) => new Set(combinations.map((one) => ["a", "b", "x", "y"].map((key) => one[key]).join()));

/** The rules as GitHub's manual words them, on plain objects. */
function asGitHub({ include, exclude, ...axes }) {
  const all = Object.entries(axes).reduce(
    (rows, [name, values]) => rows.flatMap((row) => values.map((value) => ({ ...row, [name]: value }))),
    [{}],
  );
  const rows = all.filter((row) => !exclude.some((rule) => Object.keys(rule).every((key) => row[key] === rule[key])));
  const added = include.filter((rule) => {
    const fit = rows.filter((row) => Object.keys(rule).every((key) => !(key in axes) || row[key] === rule[key]));
    for (const row of fit) Object.assign(row, rule);
    return fit.length === 0;
  });
  return [...rows, ...added];
}

test("include and exclude give GitHub's combinations, and each task its own inputs", () => {
  const rule = (keys) => fc.dictionary(fc.constantFrom(...keys), fc.integer({ min: 1, max: 4 }), { minKeys: 1 });
  const rules = (keys) => fc.array(rule(keys), { maxLength: 4 });
  const agrees = fc.property(rules(["a", "b", "x", "y"]), rules(["a", "b"]), (include, exclude) => {
    const matrix = { a: [1, 2], b: [3, 2, 1], include, exclude };
    const expected = asGitHub(matrix);
    fc.pre(expected.length > 0);
    const added = [...new Set(include.flatMap(Object.keys))];
    const stages = { first: mentioning(["a"]), last: { ...mentioning(["b", ...added]), needs: "first" } };
    const { tasks } = plan(pipeline(matrix, stages));
    const last = tasks.filter(({ stage }) => stage === "last");
    expect(spelt(last.map(({ coords }) => coords))).toEqual(spelt(expected));
    expect(last).toHaveLength(spelt(expected).size);
    expect(tasks.length - last.length).toBe(new Set(expected.map(({ a }) => a)).size);
    for (const { coords, inputs } of last) expect(tasks[inputs.things[0]].coords).toEqual({ a: coords.a });
  });
  fc.assert(agrees, { seed: 1, numRuns: 200 });
});

const withRules = (rules) => contract.replace("stages:", `  ${rules}\nstages:`);
const gathered = ({ tasks }, stage, input, axis) =>
  tasks.filter((task) => task.stage === stage).map(({ inputs }) => inputs[input].map((n) => tasks[n].coords[axis]));

test("a gather takes the combinations that exist, and a new one has every gathered seed", () => {
  const planned = plan(withRules("exclude: { space: input, size: 5 }\n  include: { space: feature, size: 50 }"));
  expect(gathered(planned, "verdict", "costs", "size")).toEqual([
    [3, 10],
    [3, 5, 10],
    [3, 5, 10, 50],
    [3, 5, 10],
  ]);
  expect(gathered(planned, "vectors", "costs", "seed").map(({ length }) => length)).toEqual([0, 10, 10, 10]);
});

test("an added key is gathered with its axis, and --set drops entries for other values", () => {
  const text = withRules("include: { size: 10, gap: 0.1 }").replace(
    "scenarios] }",
    "scenarios], with: { gap: $gap } }",
  );
  expect(gathered(plan(text), "verdict", "decision", "gap")).toEqual(Array(4).fill([null, null, 0.1]));
  expect(gathered(plan(text, { set: ["size=7"] }), "verdict", "decision", "size")).toEqual(Array(4).fill([7]));
});

test("a matrix may be only include", () => {
  const include = [
    { n: 1, t: "a" },
    { n: 2, t: "b" },
  ];
  const { tasks } = plan(pipeline({ include }, { s: { uses: "any", with: { n: "$n", text: "$t" } } }));
  expect(tasks.map(({ coords }) => coords)).toEqual(include);
});

test("a mapping's fields vary together, singly or whole", () => {
  const matrix = { case: [{ name: "a", n: 1, text: "x" }, { n: 2 }, { name: "c", n: 3 }], exclude: { case: { n: 3 } } };
  for (const options of ["$case", { n: "$case.n", text: "$case.text" }]) {
    const { tasks } = plan(pipeline(matrix, { s: { uses: "any", with: options } }));
    expect(tasks.map((task) => [task.coords.case, task.options])).toEqual([
      ["a", { n: 1, text: "x", flag: false }],
      ["{n: 2}", { n: 2, flag: false }],
    ]);
  }
});

test.each([
  ["exclude: [{ sise: 3 }]", "", 'no axis "sise"'],
  ["exclude: [3]", "", "must be a mapping"],
  ["exclude: [{ size: 3 }, { size: 5 }, { size: 10 }]", "", "no combination left"],
  ["include: [{ size: 50 }]", "", "has no $space"],
  ["case: [{ gap: 0.1 }]", "with: { gap: $case.gpa }", 'no field "gpa"'],
  ["case: [{ name: a }, { name: a, b: 1 }]", "", "twice"],
  ["", "expect: { objectiv: 1 }", 'no metric "objectiv"'],
  ["", "expect: { a: { maks: 1 } }", 'unknown key "maks"'],
  ["", "expect: { a: { max: low } }", "must be a number"],
  ["", "expect: { a: { max: } }", "has no value"],
  ["", "expect: { a: { tolerance: 1 } }", "nothing is expected"],
  ["", "expect: { a: { min: -1, max: -2 } }", "is above"],
  ["", "expect: { a: { equals: 1, tolerance: -1 } }", "at least 0"],
])("%s %s is one mistake", (rules, keys, words) => {
  const text = withRules(rules).replace("scenarios] }", `scenarios], ${keys} }`);
  expect(mistakes(text).map(({ reason }) => reason)).toEqual([expect.stringContaining(words)]);
});

test("an exclude that removes nothing gets a warning, unless --set narrowed its axis", () => {
  const text = withRules("exclude: [{ space: inptu, size: 5 }, { space: output }, { space: output, size: 3 }]");
  const warnings = plan(text).warnings.join("\n");
  expect(warnings.match(/warning: .*/g)).toEqual([expect.stringContaining('axis "space" has no value inptu')]);
  expect(warnings).toContain('Did you mean "input"?');
  expect(plan(withRules("exclude: { size: 5 }"), { set: ["size=3"] }).warnings).toEqual([]);
});
