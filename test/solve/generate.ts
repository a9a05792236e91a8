// Seeded two-stage problems of every class, and the solve stage in this thread.
import { expect } from "vitest";
import { outcomeRow } from "../../src/model/outcomes.ts";
import { openProblem } from "../../src/problems/open.ts";
import { soften } from "../../src/problems/linear/soften.ts";
import { Random } from "../../src/math/random.ts";
import solve from "../../stages/solve.ts";
import { linearProblem, memoryTask, outcomesOf } from "../problems/small.ts";

/**
 * `first` is binary, integer, continuous or mixed. Rows often have no slack, so second stages are often infeasible.
 * With `open`, some columns have no upper bound. `price` multiplies the costs, and `penalty` lets rows be broken.
 */
export function generate(
  seed,
  { first, integerRecourse = false, open = false, width = 4, count = 6, price = 1, penalty },
) {
  const random = new Random(seed);
  const between = (low, high) => low + random.below(high - low + 1);
  const cap = (upper) => (open && random.below(3) === 0 ? Infinity : upper);
  const firstColumns = Array.from({ length: width }, (_, j) => {
    const binary = first === "binary" || (first === "mixed" && j % 2 === 0);
    const lower = binary ? 0 : between(-2, 0);
    const bounds = { lower, upper: binary ? 1 : cap(between(2, 9)) };
    return { name: `x${j}`, first: true, cost: between(-3, 9), ...bounds, integer: binary || first === "integer" };
  });
  const secondColumns = Array.from({ length: 5 }, (_, j) => ({
    name: `y${j}`,
    cost: between(-4, 9),
    lower: 0,
    upper: cap(between(2, 12) / 2),
    integer: integerRecourse && j < 3,
  }));
  const columns = [...firstColumns, ...secondColumns].map((column) => ({ ...column, cost: price * column.cost }));
  const entry = () => (random.below(3) ? between(-3, 5) : 0);
  const budget = { values: columns.map((c) => (c.first ? between(0, 3) : 0)), upper: between(width, 3 * width) };
  const rows = [
    { name: "budget", first: true, lower: -Infinity, ...budget },
    ...Array.from({ length: 4 }, (_, i) => {
      const bounds = [
        { lower: 0, upper: Infinity },
        { lower: -Infinity, upper: 0 },
        { lower: 0, upper: integerRecourse ? 3 : 0 },
      ][i % 3];
      return { name: `r${i}`, values: columns.map(entry), ...bounds };
    }),
  ];
  const sense = random.below(2) ? "minimise" : "maximise";
  const variables = [
    ...[0, 1, 2, 3].map((i) => [`rhs:r${i}`, i === 1 ? 6 : 0, i === 1 ? 16 : 6]),
    ...[
      ["cost:y0", -4 * price, 9 * price],
      ["cost:x1", -3, 9],
      ["coef:r0:x0", -3, 5],
      ["coef:r3:y1", 0, 5],
      ["upper:y2", 1, 6],
      ["offset", -5, 5],
    ].filter(() => random.below(2)),
  ];
  const table = Array.from({ length: count }, () => variables.map(([, low, high]) => between(2 * low, 2 * high) / 2));
  const weights = table.map((_, row) => between(row === 1 ? 0 : 1, 4) / (2 * count));
  const names = variables.map(([name]) => name);
  const problem = linearProblem({ sense, offset: between(-3, 3), columns, rows });
  return {
    problem: penalty ? soften(problem, undefined, penalty, ["*"]).soft : problem,
    outcomes: outcomesOf(names, table, weights),
    sign: sense === "minimise" ? 1 : -1,
  };
}

export async function costOf({ problem: data, outcomes }, values) {
  const problem = openProblem(data);
  expect(problem.check(values)).toBeUndefined();
  const session = await problem.recourse(values, outcomes.variables, 0);
  const results = await session.solve(outcomes.ids.map((_, row) => outcomeRow(outcomes, row)));
  session.close();
  expect(results.filter((_, row) => outcomes.probabilities[row]).map(({ status }) => status)).not.toContain(
    "infeasible",
  );
  const weighted = results.map(({ value }, row) => outcomes.probabilities[row] && outcomes.probabilities[row] * value);
  return weighted.reduce((sum, value) => sum + value, problem.firstStageCost(values));
}

/** `verdict` is the status, or what the error says that the problem is. */
export async function solved({ problem, outcomes }, options, { task = memoryTask(), starts = [] } = {}) {
  const inputs = { problem: task.put("problem", problem), outcomes: task.put("outcomes", outcomes) };
  try {
    const given = starts.map((start) => task.put("decision", { problem: inputs.problem, ...start }));
    const result = await solve.coordinate({ ...task, options, inputs: { ...inputs, starts: given } });
    const decision = await task.load(result.outputs[0]);
    return { ...result, ...result.metrics, verdict: result.metrics.status, decision };
  } catch (error) {
    return { verdict: /problem is (infeasible|unbounded)/.exec(error.message)?.[1] ?? error.message };
  }
}
