import { expect, test, vi } from "vitest";
import { option } from "../../src/task/options.ts";
import { fake, plan } from "./fakes.ts";

const tasksWith = (head, options, ...set) =>
  plan(`${head}\nstages: { s: { uses: any, with: ${options} } }`, { set }).tasks;
const axis = (values, ...set) =>
  tasksWith(`matrix: { n: ${values} }`, "{ n: $n }", ...set).map(({ coords }) => coords.n);

test("ranges do not drift", () => {
  expect(axis("{ from: 0.1, to: 0.7, step: 0.1 }")).toEqual([0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7]);
  expect(axis("{ from: 1e-7, to: -2e-7, step: -1e-7 }")).toEqual([1e-7, 0, -1e-7, -2e-7]);
  expect(axis("{ from: 10, to: 35, step: 10 }")).toEqual([10, 20, 30]);
  expect(axis("{ from: 4, to: 4 }")).toEqual([4]);
});

test("--set replaces an axis with a value, a list or a range, and the last one wins", () => {
  expect(axis("[1, 2]", "n=5", "n=7")).toEqual([7]);
  expect(axis("[1, 2]", "n=[3,4]")).toEqual([3, 4]);
  expect(axis("[1, 2]", "n={from: 2, to: 4}")).toEqual([2, 3, 4]);
});

test("an axis may use params, also ones from --set", () => {
  const tasks = tasksWith("params: { last: 9 }\nmatrix: { n: { from: 1, to: $last } }", "{ n: $n }", "last=2");
  expect(tasks.map(({ options }) => options.n)).toEqual([1, 2]);
});

test.each(["007", "1.10", "1e3", "true", "a=b", "run #2", "*.csv", "a: b", "C:\\data", "@home", "- x"])(
  "--set keeps the text %s",
  (text) => expect(tasksWith("params: { t: x }", "{ text: $t }", `t=${text}`)[0].options.text).toBe(text),
);

test("params keep their type, and work as lists and in lists", () => {
  const head = "params: { on: true, list: [1, 2], one: 3 }\nmatrix: { n: [4] }";
  expect(tasksWith(head, "{ flag: $on, numbers: $list }")[0].options).toEqual({ flag: true, numbers: [1, 2] });
  expect(tasksWith(head, "{ numbers: [$one, $n, 5] }")[0].options.numbers).toEqual([3, 4, 5]);
  expect(tasksWith(head, "{ numbers: $one }")[0].options.numbers).toEqual([3]);
});

test("$$ is a dollar sign, however it reaches the option", () => {
  expect(tasksWith("", "{ text: $$x }")[0].options.text).toBe("$x");
  expect(tasksWith("params: { a: $$x, b: $a }", "{ text: $b }")[0].options.text).toBe("$x");
});

test("defaults are filled in, and null asks for the default", () => {
  const tasks = tasksWith("matrix: { n: [null, 0] }", "{ n: $n }");
  expect(tasks.map(({ options }) => options)).toStrictEqual([{ flag: false }, { flag: false, n: 0 }]);
});

test("paths are relative to the file, or to the working directory when they come from --set", () => {
  const [{ files }] = tasksWith("params: { f: x }", "{ tables: [data/days.csv, 007, $f] }", "f=a #2.csv");
  expect(files).toEqual([
    { role: "tables[0]", path: "/project/data/days.csv", option: "tables" },
    { role: "tables[1]", path: "/project/007", option: "tables" },
    { role: "tables[2]", path: "/here/a #2.csv", option: "tables" },
  ]);
});

test("anchors and merge keys work, and a mapping's own keys win", () => {
  const head = "x-first: &first { n: 1, text: a }\nx-second: &second { text: b, flag: true }";
  expect(tasksWith(head, "{ n: 2, <<: [*first, *second] }")[0].options).toEqual({ n: 2, text: "a", flag: true });
});

test("names that JavaScript reserves are just names", () => {
  const [task] = plan(
    "matrix: { __proto__: [1] }\nstages: { constructor: { uses: any, with: { n: $__proto__ } } }",
  ).tasks;
  expect([task.stage, Object.entries(task.coords)]).toEqual(["constructor", [["__proto__", 1]]]);
});

test("stages keep file order, except that what is needed comes first", () => {
  const { name, tasks } = plan("stages: { a: { uses: any, needs: [d, b] }, b: &s { uses: any }, c: *s, d: *s }");
  expect([name, ...tasks.map(({ stage }) => stage)]).toEqual(["p", "b", "d", "a", "c"]);
});

test("a type is asked for its files once for each distinct set of options", () => {
  const files = vi.fn(() => []);
  const extra = [fake("reader", [], { options: { n: option.integer("N.") }, files })];
  plan("matrix: { n: [1, 2] }\nstages: { a: &s { uses: reader, with: { n: $n } }, b: *s }", { extra });
  expect(files).toHaveBeenCalledTimes(2);
});
