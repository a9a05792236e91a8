import fc from "fast-check";
import { expect, test } from "vitest";
import { sum } from "../../src/problems/code/expression.ts";
import { ModelRecorder } from "../../src/problems/code/model.ts";
import { realisationOf } from "../../src/model/linear/realisation.ts";

function start() {
  const model = new ModelRecorder();
  const [p, q] = [model.random("p", 3), model.random("q", -2)];
  return { model, p, q, y: model.secondStage("y", { upper: p.times(2).plus(1) }), x: model.firstStage("x") };
}

test("under any outcome, the program agrees with plain arithmetic", () => {
  const numbers = fc.array(fc.integer({ min: -5, max: 5 }), { minLength: 10, maxLength: 10 });
  const property = fc.property(numbers, ([a, b, c, d, e, f, P, Q, X, Y]) => {
    const { model, p, q, x, y } = start();
    const left = sum([x.times(p.times(a).plus(b)), y.times(c)], q.times(d));
    const right = y.times(q).minus(x).times(e).plus(f);
    model.constraint("row", left.atLeast(right));
    model.maximise(left.minus(right));
    const { columns, rows, matrix, offset } = realisationOf(model.problem(), ["p", "q"]).under(Float64Array.of(P, Q));

    const expected = X * (P * a + b) + Y * c + Q * d - ((Y * Q - X) * e + f);
    const entry = (j) => (matrix.starts[j + 1] > matrix.starts[j] ? matrix.values[matrix.starts[j]] : 0);
    expect(entry(0) * X + entry(1) * Y - rows.lower[0]).toBeCloseTo(expected);
    expect(columns.cost[0] * X + columns.cost[1] * Y + offset).toBeCloseTo(expected);
    expect([rows.upper[0], columns.upper[1]]).toEqual([Infinity, 2 * P + 1]);
  });
  fc.assert(property, { seed: 1, numRuns: 200 });
});

test("a row is first-stage only without second-stage variables and random numbers", () => {
  const { model, p, x, y } = start();
  model.constraint("a", x.equals(1));
  model.constraint("b", x.atMost(p));
  model.constraint("c", x.atMost(y));
  model.minimise(Array.from({ length: 100_000 }).reduce((total) => total.plus(x), y));
  const { firstStageRows, model: built } = model.problem();
  expect([...firstStageRows]).toEqual([1, 0, 0]);
  expect([built.rows.lower[0], built.rows.upper[0], ...built.columns.cost]).toEqual([1, 1, 1, 100_000]);
});

test.each([
  [({ x, y }) => x.times(y), 'cannot multiply "x" by "y"'],
  [({ p, q }) => p.times(q), 'cannot multiply "p" by "q"'],
  [({ x }) => 2 * x, "operators do not work"],
  [({ x }) => x.times(undefined), "this is undefined"],
  [({ model, p, q, y }) => model.constraint("c", y.atMost(p.plus(q))), 'rhs:c depends on both "p" and "q"'],
  [({ model, y }) => model.constraint("c", y), "compares nothing"],
  [({ model }) => model.secondStage("x"), 'already a variable named "x"'],
  [({ model }) => model.secondStage("z", { integer: true }), 'no setting "integer"'],
  [({ model, x }) => model.secondStage("z", { upper: x }), "holds a variable"],
  [({ model, p }) => model.firstStage("z", { upper: p }), "is random"],
  [({ model }) => model.firstStage("z", { upper: -1 }), "above its upper bound"],
  [({ model }) => model.problem(), "no objective"],
])("refuses mistake %#", (write, message) => {
  expect(() => write(start())).toThrow(message);
});
