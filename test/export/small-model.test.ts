import { expect, test } from "vitest";
import { readModel, writeModel } from "../../src/formats/model-file.ts";
import { Random } from "../../src/math/random.ts";
import { byName, highsReading, optimumByHighs } from "../model/models.ts";
import { bruteForce, sparse } from "../solver/brute-force.ts";

const NAMES = [
  "p(DE-wind)#0",
  "p(DE_wind)#0",
  "x[08:00]",
  "inflow",
  "2nd",
  "free",
  "End",
  "a b",
  "größe",
  "obj",
  "RHS",
];

function named(plain, names) {
  const { columns, rows, ...rest } = sparse(plain);
  return {
    ...rest,
    columns: { ...columns, names: names.slice(0, plain.columns.length) },
    rows: { ...rows, rhs: rows.lower, names: names.slice(0, plain.rows.length) },
  };
}

test.each(["lp", "mps"] as const)("HiGHS finds the optimum of a model with any names in %s", async (format) => {
  let feasible = 0;
  for (let seed = 0; seed < 44; seed++) {
    const random = new Random(seed);
    const whole = () => random.below(7) - 3;
    const columns = [0, 1, 2].map((j) => ({ cost: whole(), lower: -random.below(3), upper: 2.5, integer: +(j > 1) }));
    const rows = [0, 1, 2].map(() => {
      const [lower, upper] = [
        [1, 1],
        [-2, 3],
        [-Infinity, 2],
        [-1, Infinity],
        [-Infinity, Infinity],
      ][random.below(5)];
      return { values: columns.map(() => (seed % 9 === 0 ? 0 : whole())), lower, upper };
    });
    const plain = { sense: seed % 2 ? "maximise" : "minimise", offset: whole(), columns, rows };
    const { content } = writeModel(named(plain, [...NAMES, ...NAMES].slice(seed % NAMES.length)), format, []);
    const optimum = bruteForce(plain);
    feasible += +(optimum !== undefined);
    expect(await optimumByHighs(content, format)).toEqual(optimum === undefined ? optimum : expect.closeTo(optimum, 5));
  }
  expect(feasible).toBeGreaterThan(20);
});

test("a name stays wherever the format allows it, and a change to the decision's is told", async () => {
  const columns = NAMES.map((_, j) => ({ cost: j, lower: j % 2 ? -Infinity : 0, upper: j % 3 ? Infinity : 4 }));
  const model = named({ columns, rows: [{ values: NAMES.map(() => 1e-7), lower: 1 }] }, NAMES);
  const lp = writeModel(model, "lp", NAMES.slice(0, 2));
  expect(lp.warnings).toEqual([expect.stringMatching(/changed: "?p\(DE-wind\)#0 → p\(DE_wind\)#0_2"?\.$/)]);
  const seen = await highsReading(lp.content);
  expect(Object.keys(seen.columns).join(" ")).toBe(
    "p(DE_wind)#0_2 p(DE_wind)#0 x(08_00) _inflow _2nd _free _End a_b größe _obj RHS",
  );
  expect(Object.values(seen.columns)).toEqual(Object.values(byName(model).columns));
  expect(byName(readModel({ name: "m.lp", bytes: lp.content }).model)).toEqual(seen);
  expect(writeModel(model, "mps", NAMES.slice(0, 5)).warnings).toEqual([]);
});
