import fc from "fast-check";
import { expect, test } from "vitest";
import { writeScenarioFiles } from "../../src/formats/scenario-files/write.ts";
import { linearProblem, outcomesOf } from "../problems/small.ts";
import { exported, highsOptimum, optimum, read } from "./folder.ts";
import { asMpiSppyReads, ATTRIBUTES } from "./mpi-sppy.ts";

const NAMES = [
  ..."x x(1) x_1_ x[1] x.1 x_1 x(a,b)#0 p:q a*b - + r r_slack x_name __proto__ ONE_VAR_CONSTANT".split(" "),
  ...ATTRIBUTES,
  "c_e_ONE_VAR_CONSTANT",
  "é".repeat(90),
  "é".repeat(91),
];
const exactly = (item, length) => fc.array(item, { minLength: length, maxLength: length });
const names = (count) => fc.shuffledSubarray(NAMES, { minLength: count, maxLength: count });
const small = fc.integer({ min: -3, max: 3 }).map((n) => n / 2);
const limits = fc.constantFrom([0, 4], [-3, 5], [-4, 0], [0, 1]);
const sides = fc.constantFrom([-Infinity, 2], [-1, Infinity], [-0.7, 1.1], [0, 0], [-Infinity, Infinity]);

/** Each is feasible at 0, and bounded. */
const examples = fc
  .record({
    sense: fc.constantFrom("minimise", "maximise"),
    offset: small,
    columnNames: names(4),
    rowNames: names(4),
    columns: exactly(fc.tuple(small, limits, fc.boolean()), 4),
    rows: exactly(fc.tuple(fc.oneof(exactly(small, 4), fc.constant([0, 0, 0, 0])), sides), 4),
    values: exactly(exactly(small, 3), 3),
  })
  .map(({ sense, offset, columnNames, rowNames, values, ...drawn }) => {
    const columns = drawn.columns.map(([cost, [lower, upper], integer], j) => {
      return { name: columnNames[j], cost, lower, upper, integer, first: j < 2 };
    });
    const rows = drawn.rows.map(([row, [lower, upper]], i) => ({ name: rowNames[i], lower, upper, values: row }));
    const variables = ["offset", `cost:${columnNames[3]}`, `coef:${rowNames[0]}:${columnNames[2]}`];
    const problem = linearProblem({ sense, offset, columns, rows });
    return { problem, outcomes: outcomesOf(variables, values, [0.2, 0.3, 0.5]) };
  });

test("mpi-sppy finds the optimum of a random problem, and fewcast reads the same problem back", async () => {
  const property = fc.asyncProperty(examples, async (example) => {
    const { sense, columns, rows } = example.problem.model;
    const [expected, files] = [await optimum(example), exported(example)];
    expect(await highsOptimum("lp", asMpiSppyReads(files))).toBeCloseTo(sense === "maximise" ? -expected : expected, 5);

    const back = await read(files);
    const { model, firstStageColumns } = back.problem;
    expect([model.sense, model.columns.names, model.rows.names]).toEqual([sense, columns.names, rows.names]);
    expect([model.rows.lower, model.rows.upper]).toEqual([rows.lower, rows.upper]);
    expect(firstStageColumns).toEqual(example.problem.firstStageColumns);
    expect(back.warnings).toEqual([]);
    expect(await optimum(back)).toBeCloseTo(expected, 5);
  });
  await fc.assert(property, { seed: 1, numRuns: 80 });
});

const shop = (stock, goal = `min\n 2 ${stock} - 5 sell`, limit = "0") =>
  Object.fromEntries(
    [10, 20, 30].map((demand) => [
      `d${demand}.lp`,
      `${goal}\nst\n limit: sell - ${stock} <= ${limit}\nbounds\n sell <= ${demand}\nend`,
    ]),
  );

test.for([
  ["a constant", shop("stock", "min\n 2 stock - 5 sell + 1000"), 956.667, undefined],
  ["a maximum", shop("stock", "max\n 5 sell - 2 stock"), -43.333, "the objective with the opposite sign"],
  ["a dot", shop("stock.north"), -43.333, "stock.north → stock_north"],
  ["parentheses", shop("stock(north)"), -43.333, undefined],
] as const)("with %s, a warning says what differs in mpi-sppy", async ([, files, objective, warning]) => {
  const found = await read(files, ["stock*"]);
  expect(await highsOptimum("lp", asMpiSppyReads(exported(found)))).toBeCloseTo(objective, 2);
  const { warnings } = writeScenarioFiles(found.problem, found.outcomes);
  expect(warnings).toEqual(warning ? [expect.stringContaining(warning)] : []);
});

test("a coefficient that CBC drops gets a warning", async () => {
  const { problem, outcomes } = await read(shop("stock", "min\n 2e-15 stock - 5e-15 sell"), ["stock"]);
  expect(writeScenarioFiles(problem, outcomes).warnings).toEqual([expect.stringContaining("Rescale the model")]);
});

test("a row that is free in only some scenarios reads back", async () => {
  const found = await read({ ...shop("stock"), "d10.lp": shop("stock", undefined, "1e30")["d10.lp"] }, ["stock"]);
  const files = exported(found);
  expect(await highsOptimum("lp", asMpiSppyReads(files))).toBeCloseTo(-43.333, 2);
  expect((await read(files)).outcomes).toEqual(found.outcomes);
});

const earlier = (noted = {}) => ({
  "Scenario0.mps": [
    "* A scenario exported by fewcast\nNAME FEWCAST\nOBJSENSE\n    MAX\nROWS\n N OBJ\n L r\nCOLUMNS",
    " x.1 OBJ -1 r 1\n y OBJ -2 r 1\nRHS\n RHS OBJ -10 r 5\nRANGES\n RNG r 2\nBOUNDS\nENDATA",
  ].join("\n"),
  "Scenario0_nonants.json": JSON.stringify({
    fewcast: { scenarios: 1, ...noted },
    scenarioData: { name: "a", scenProb: 1 },
    treeData: { nodes: { ROOT: { nonAnts: ["x.1"] } } },
  }),
});

test("an export that states its sense, constant and ranges in MPS still opens", async () => {
  expect(await optimum(await read(earlier()))).toBeCloseTo(7);
});

test.for([
  [{ negated: "yes" }, "fewcast.negated must be true or false"],
  [{ columns: { y: 1 } }, "fewcast.columns must map names to text"],
  [{ slacks: { y: "lower" } }, 'the column "y" is not the slack of one row'],
  [{ slacks: { z: "lower" } }, 'the column "z" is not the slack of one row'],
] as const)("the notes %j are refused", async ([noted, message]) => {
  await expect(read(earlier(noted))).rejects.toThrow(message);
});
