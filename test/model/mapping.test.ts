import { expect, test } from "vitest";
import { regularEntries, yamlEntries } from "../../src/formats/mapping/entries.ts";
import { readMapping } from "../../src/formats/mapping/read.ts";
import { familiesOf } from "../../src/model/linear/families.ts";
import { ownOutcome } from "../../src/problems/linear/own-outcome.ts";
import { twoStage } from "../../src/problems/linear/two-stage.ts";
import { read } from "./models.ts";

const { model } = read("min\n obj: size + p(0) + p(1)\nst\n cap(0): p(0) <= 0\n cap(1): p(1) - 0.5 size <= 0\nend\n");
const bind = (text) => {
  const random = readMapping({ name: "r", bytes: Buffer.from(text) });
  return twoStage(model, { firstStage: ["size"], random, variables: ["sun[0]", "sun[1]"] }).problem.bindings;
};

test.each([
  '"sun[*]": { target: "coef:cap(*):size", scale: -1 }',
  "sun[*]:\n  scale: -1\n  target: coef:cap(*):size",
  '{"sun[*]": [{"target": "coef:cap(*):size", "scale": -1}]}',
  "variable,target,scale\nsun[*],coef:cap(*):size,-1",
])("patterns are paired, omitted coefficients too: %s", (text) => {
  expect(bind(text)).toEqual(
    [0, 1].map((h) => ({ variable: `sun[${h}]`, targets: [{ target: `coef:cap(${h}):size`, scale: -1, offset: 0 }] })),
  );
});

test("the quick reader agrees with the YAML library", () => {
  const text =
    "a[0]: rhs:x(1,2)#3\n'b': { target: cost:y, scale: -1.5e-3 }\n# c\nc:\n- offset: 2\n  target: rhs:z\n- target: rhs:w\n";
  expect(regularEntries(text)).toEqual(yamlEntries("r", text));
});

test.each([
  ["\nsun[*]: cost:*", /^r:2: "sun\[\*\]" matches 2 variables .* matches 3 targets/],
  ["sun[*]: rhs:caps(*)", 'The nearest rows are "cap(*)" (2)'],
  ['{"sun[0]": "rhs:cap(0)",\n"sun[0]": "rhs:cap(1)"}', 'r:2: "sun[0]" is already on line 1'],
])("refuses %s", (text, message) => expect(() => bind(text)).toThrow(message));

test("names fall into families", () => {
  const families = familiesOf(["p(0,a)#0", "p(1,a)#1", "c_e_d(1)_", "c_e_d(2)_", "x_1", "x_2", "y"]);
  expect(families.map(({ pattern, count }) => `${pattern} ${count}`)).toEqual([
    "p(*)* 2",
    "c_e_d(*)_ 2",
    "x_* 2",
    "y 1",
  ]);
});

test("the file's own outcome is found, and so is a wrong sign", () => {
  const outcomes = { variables: ["sun[0]", "sun[1]"], ids: ["a", "b"], values: Float64Array.of(0, 0.7, 0, 0.5) };
  const own = (scale) => {
    const random = { "sun[*]": [{ target: "coef:cap(*):size", scale, offset: 0 }] };
    return ownOutcome(twoStage(model, { firstStage: ["size"], random, ...outcomes }).problem, outcomes);
  };
  expect(own(-1)).toEqual({ id: "b", warnings: [] });
  expect(own(1)).toEqual({ warnings: [expect.stringContaining('"b" under the opposite sign for "coef:cap(1):size"')] });
  expect(own(2)).toEqual({ warnings: [] });
});
