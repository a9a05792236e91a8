import { expect, test } from "vitest";
import { readOutcomes } from "../../src/formats/tables/outcomes/read.ts";
import { csv } from "./file.ts";

const read = (text) => readOutcomes(csv(text));

test("ids stay text, and any other column is a variable", () => {
  const { outcomes, warnings } = read("__proto__, ID ,Probability,rhs:d\n1,01,25%,2\nno,1,75%,4.5\n");
  expect(outcomes).toEqual({
    variables: ["__proto__", "rhs:d"],
    ids: ["01", "1"],
    probabilities: Float64Array.of(0.25, 0.75),
    values: Float64Array.of(1, 2, 0, 4.5),
  });
  expect(warnings).toEqual([]);
});

test.each([
  ["a,b\n1,2\n3,4", ["1", "2"]],
  ["History,\n,\na,b,\n1,2,\n3,4,", ["1", "2"]],
  [",a,b\nmon,1,2\ntue,3,4", ["mon", "tue"]],
  [",a,b\n0,1,2\n0,3,4", ["1", "2"]],
  [",Unnamed: 0,id,a,b\n0,0,x,1,2\n1,1,y,3,4", ["x", "y"]],
])("%j has two equally likely outcomes", (text, ids) => {
  expect(read(text).outcomes).toEqual({
    variables: ["a", "b"],
    ids,
    probabilities: Float64Array.of(0.5, 0.5),
    values: Float64Array.of(1, 2, 3, 4),
  });
});

test("probabilities within 1% are rescaled, with a warning", () => {
  const { outcomes, warnings } = read("probability,a\n0.33,1\n0.33,2\n0.33,3");
  for (const probability of outcomes.probabilities) expect(probability).toBeCloseTo(1 / 3, 14);
  expect(warnings).toEqual(["The probabilities sum to 0.99, and are rescaled to sum to 1."]);
});

test("a misnamed probability column and a row of totals are pointed out", () => {
  expect(read("id,prob\nx,1\nTotal,1").warnings).toEqual([
    expect.stringContaining('Column "prob"'),
    expect.stringContaining('Row "Total"'),
  ]);
});

test("a caller's check is reported at its cell", () => {
  const binary = (value) => (value > 1 ? `${value} is neither 0 nor 1` : undefined);
  expect(() => readOutcomes(csv("a,b\n0,1\n1,2"), binary)).toThrow('data.csv:3, column "b": 2 is neither 0 nor 1');
});

test.each([
  ["probability,a\n0.5,1\n0.48,2", 'data.csv, column "probability": the probabilities sum to 0.98'],
  ["probability,a\n1.5,1\n-0.5,2", 'data.csv:3, column "probability": -0.5 is below 0'],
  ["id,a\nx,1\nx,2", 'data.csv:3, column "id": "x" is already on line 2'],
  ["a,b,a\n1,2,3", "columns 1 and 3 have the same name"],
  ["a,,c\n1,2,3", "data.csv:1:2: this column has values but no name"],
  ["0,1\n1,0", "this row holds values, not names"],
  ["a,b", "there are no outcomes"],
  ["id\nx", "there is no column for a variable"],
  [",a\nmon,NA\ntue,1", 'data.csv:2, column "a": "NA" is not a number'],
  ["a\n1,5\n2,5", "data.csv:2: this row has 2 cells"],
])("%j is refused", (text, message) => {
  expect(() => read(text)).toThrow(message);
});
