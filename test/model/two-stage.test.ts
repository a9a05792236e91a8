import fc from "fast-check";
import { expect, test } from "vitest";
import { matchNames } from "../../src/model/linear/patterns.ts";
import { twoStage } from "../../src/problems/linear/two-stage.ts";
import modelStage from "../../stages/model.ts";
import { mistakes, plan } from "../pipeline/fakes.ts";
import { PYOMO, read, shops } from "./models.ts";

const { model } = read(shops("model.lp"));
const to = (...targets) => targets.map((target) => ({ target, scale: 1, offset: 0 }));
const staged = (staging) => twoStage(model, { firstStage: ["stock_*", "hire_van"], ...staging });
const firstRows = ({ problem }) => model.rows.names.filter((_, i) => problem.firstStageRows[i]);

test("a row is first-stage if all its columns are", () => {
  expect(firstRows(staged({}))).toEqual(["storage"]);
  expect(firstRows(staged({ firstStage: ["hire_van", "move_*"] }))).toEqual(["van"]);
  expect(firstRows(staged({ variables: ["cost:stock_north", "offset"] }))).toEqual(["storage"]);
});

test.each([
  { random: { room: to("rhs:storage") } },
  { variables: ["rhs:storage"] },
  { variables: ["coef:storage:stock_north"] },
  { variables: ["coef:storage:sell_north"] },
])("a random row is second-stage: %j", (staging) => {
  expect(firstRows(staged(staging))).toEqual([]);
  expect(staged(staging).warnings[0]).toContain('"storage"');
});

test.each([
  [{ firstStage: ["stock[*]"] }, 'No column matches "stock[*]". Did you mean "stock*", which matches "stock_north"?'],
  [{ firstStage: ["*"] }, "leaves no second stage"],
  [{ random: { n: to("rhs:demand_nrth") } }, 'which is not in the model. Did you mean "rhs:demand_north"?'],
  [{ random: { n: to("demand_north") } }, 'Did you mean "rhs:demand_north"?'],
  [{ random: { nrth: to("offset") }, variables: ["north"] }, 'no such variable. Did you mean "north"?'],
  [{ variables: ["weekday"] }, '"weekday" that is neither in "random" nor an entry'],
  [{ random: { a: to("rhs:van") }, variables: ["a", "rhs:van"] }, 'both set "rhs:van"'],
  [{ variables: ["upper:stock_north"] }, "a bound of a first-stage column"],
])("refuses %j", (staging, message) => expect(() => staged(staging)).toThrow(message));

test("a row is suggested under the name that Pyomo gave it", () => {
  const staging = { firstStage: ["open(*)"], random: { a: to("rhs:even") } };
  expect(() => twoStage(read(PYOMO).model, staging)).toThrow('Did you mean "rhs:c_e_even_"?');
});

test("only * is special in a pattern", () => {
  expect(matchNames(["x[1]", "x1", "x(1).a", "x(1)_a"], ["x[1]", "x(*).a"], "column")).toEqual([0, 2]);
  const text = (...units) => fc.string({ unit: fc.constantFrom(...units), maxLength: 6 });
  const likeRegExp = (name, pattern) => {
    const found = matchNames([name, pattern], [pattern], "column").includes(0);
    expect(found).toBe(new RegExp(`^${pattern.replaceAll("*", ".*")}$`).test(name));
  };
  fc.assert(fc.property(text("a", "b"), text("a", "b", "*"), likeRegExp), { seed: 1, numRuns: 1000 });
});

const extra = [{ name: "bound", options: { random: modelStage.options.random }, takes: {}, gives: [] }];
const pipeline = (random, head = "") => `${head}\nstages: { s: { uses: bound, with: { random: ${random} } } }`;

test("random takes a target, a record or a list, with params and axes inside", () => {
  const head = "params: { row: rhs:c }\nmatrix: { k: [2, 3] }";
  const { tasks } = plan(pipeline("{ a: rhs:a, b: [$row, { target: cost:x, scale: $k }] }", head), { extra });
  expect(tasks.map(({ options }) => options.random)).toEqual(
    [2, 3].map((scale) => ({ a: to("rhs:a"), b: [...to("rhs:c"), { target: "cost:x", scale, offset: 0 }] })),
  );
});

test.each([
  ["{ a: { target: rhs:a, scael: 2 } }", "scael", 'unknown key "scael" in "a"'],
  ["{ a: { target: rhs:a, scale: big } }", "big", '"scale" must be a number'],
  ["{ a: { scale: 2 } }", "{ scale: 2 }", '"a" lacks "target"'],
  ["{ a:rhs:a }", "a:rhs:a", "has no value"],
  ["{ a: $nope }", "$nope", "unknown param"],
  ["[a]", "[a]", "must be a mapping"],
])("random: %s is one located mistake", (random, underlined, reason) => {
  const found = mistakes(pipeline(random), { extra });
  expect(found.map(({ text, column, length }) => text.slice(column - 1, column - 1 + length))).toEqual([underlined]);
  expect(found[0].reason).toContain(reason);
});
