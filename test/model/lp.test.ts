import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { expect, test } from "vitest";
import { loadRuntime } from "../../src/solver/wasm/runtime.ts";
import { project, sharedData, withoutSharedData } from "../rig.ts";
import { GUROBI, highsReading, JUMP, ours, PYOMO, read, shops } from "./models.ts";

const INF = Infinity;
const lp = (rows, rest = "") => `Minimize\n x + y\nSubject To\n${rows}\n${rest}\nEnd\n`;

test("Pyomo's dialect, with columns named like headings", () => {
  expect(ours(PYOMO)).toEqual({
    sense: "maximise",
    offset: 0,
    columns: {
      ONE_VAR_CONSTANT: [7, 1, 1, 0],
      "open(a_1)": [-2, 0, 1, 1],
      "ship(1_2)": [1.5e-5, -INF, INF, 0],
      bin: [3, 0, 9, 1],
      end: [0, 0, INF, 1],
    },
    rows: {
      "c_u_limit(a)_": [-INF, { "ship(1_2)": 1, "open(a_1)": -40 }, 0],
      r_l_band_: [-2, { bin: 1 }, INF],
      c_e_even_: [0.5, { end: 1, bin: -1 }, 0.5],
    },
  });
});

test("JuMP's dialect", () => {
  expect(ours(JUMP)).toEqual({
    sense: "minimise",
    offset: 2.5,
    columns: { x_1_: [-1, -INF, INF, 0], y: [2, -INF, 3, 1], z: [-1e-5, 1, INF, 0], w: [0, 3, 3, 0], b: [0, 0, 1, 1] },
    rows: { c1: [-INF, { x_1_: 1.1, y: -3 }, 5.1], band: [-1.5, { y: 1, z: 2 }, 4], R3: [-8, { z: -1 }, INF] },
  });
  expect([...read(JUMP).model.rows.rhs]).toEqual([5.1, 4, -8]);
  expect(read(JUMP).warnings).toEqual(['Some columns are in no row and not in the objective: "w", "b".']);
});

test("Gurobi's dialect", () => {
  expect(ours(GUROBI)).toEqual({
    sense: "minimise",
    offset: 0,
    columns: {
      "ship[New-York,0]": [3, 0, INF, 0],
      "2nd-shift": [1, -INF, 8, 1],
      gen: [0, -INF, INF, 1],
      Constant: [5, 1, 1, 0],
      "open[0]": [0, 0, 1, 1],
      Rgband: [0, 0, 2, 0],
    },
    rows: {
      "cap[New-York]": [-INF, { "ship[New-York,0]": 1, "open[0]": -10 }, 0],
      "a:b": [4, { "2nd-shift": -1, gen: 1e6, Rgband: 1 }, 4],
      R2: [-INF, {}, 1],
      late: [1, { gen: 1 }, INF],
    },
  });
});

test.each([
  ["model.lp", [7, 1, 1, 0], {}],
  ["model.mps", [7, 0, INF, 0], { c_e_ONE_VAR_CONSTANT: [1, { ONE_VAR_CONSTANT: 1 }, 1] }],
])("Pyomo's own %s is the model that its script states", (name, constant, constantRow) => {
  const ships = ["1_New_York", "1_a_b", "2_New_York", "2_a_b"].map((index) => `ship(${index})`);
  expect(ours(readFileSync(join(import.meta.dirname, "../fixtures/pyomo", name)))).toEqual({
    sense: "maximise",
    offset: 0,
    columns: {
      ONE_VAR_CONSTANT: constant,
      ...Object.fromEntries(ships.map((ship, k) => [ship, [k + 0.25, 0, 50, 0]])),
      loose: [-1e-7, -INF, INF, 0],
      below: [1, -INF, -2, 0],
      end: [-1, 0, INF, 1],
      step: [0, -INF, INF, 1],
      "hire(1)": [-1, 0, 1, 1],
    },
    rows: {
      "c_u_limit(1)_": [-INF, { ...Object.fromEntries(ships.map((ship) => [ship, 1])), "hire(1)": -400 }, 0],
      c_u_floor_: [-INF, { loose: -1, below: 1 }, -1],
      c_e_even_: [-4, { loose: 1e6, end: -1 }, -4],
      r_l_band_: [-2.5, { end: 1, step: 1 }, INF],
      r_u_band_: [-INF, { end: 1, step: 1 }, 9],
      ...constantRow,
    },
  });
});

const python = ["python3", "/usr/bin/python3"].find((name) => spawnSync(name, ["-c", "import pulp"]).status === 0);

test.skipIf(!python && !process.env.CI)(
  "PuLP's own LP and MPS files agree, with each other and with HiGHS",
  async () => {
    const files = project();
    expect(spawnSync(python, [join(import.meta.dirname, "write-pulp.py")], { cwd: files.folder }).status).toBe(0);
    const model = ours(files.read("model.lp"));
    expect(Object.keys(model.columns)).toHaveLength(17);
    expect(model).toEqual(await highsReading(files.read("model.lp")));
    expect(ours(files.read("model.mps"))).toEqual(model);
  },
);

test("random models read as HiGHS reads them, also after HiGHS has written them again", async () => {
  const highs = await loadRuntime();
  const names = ["x", "y(1,2)", "z_3.a", "e1"];
  const value = fc.constantFrom("", "2 ", "0.5 ", "1e3 ", "2.5E-2 ", ".25 ");
  const term = fc.tuple(fc.constantFrom(" + ", " - ", "\n +", " -"), value).map((parts) => parts.join(""));
  const sum = (all) =>
    fc
      .tuple(fc.shuffledSubarray(names, { minLength: all ? 4 : 1 }), fc.array(term, { minLength: 4, maxLength: 4 }))
      .map(([chosen, terms]) => chosen.map((name, k) => terms[k] + name).join(""));
  const row = fc.tuple(sum(false), fc.constantFrom(" <= ", " >= ", " = "), fc.integer({ min: -9, max: 9 }));
  const bound = fc.constantFrom("", "@ free", "@ <= 7", "@ >= -3", "-inf <= @ <= 4", "@ = 2", "1 <= @ <= +infinity");
  const file = fc
    .tuple(
      fc.constantFrom("min", "Maximize", "MAXIMUM"),
      sum(true),
      fc.array(row, { minLength: 1, maxLength: 4 }),
      fc.array(bound, { minLength: 4, maxLength: 4 }),
      fc.subarray(names),
    )
    .map(([sense, objective, rows, bounds, integers]) =>
      [
        `${sense}\n obj:${objective} + 3\nst`,
        ...rows.map((parts, i) => ` c${i}:${parts.join("")} \\ a comment`),
        "bounds",
        ...bounds.map((text, j) => text.replace("@", names[j])),
        `general\n ${integers.join(" ")}\nend\n`,
      ].join("\n"),
    );
  const agrees = async (text) => {
    expect(ours(text)).toEqual(await highsReading(text));
    const model = highs.createModel({ format: "lp", data: text });
    const written = [model.exportModel("lp"), model.exportModel("mps")];
    model.dispose();
    for (const again of written) expect(ours(again)).toEqual(ours(text));
  };
  await fc.assert(fc.asyncProperty(file, agrees), { seed: 1, numRuns: 100 });
});

test.each([
  ["c: 2x-y+x>=1", [1, { x: 3, y: -1 }, INF]],
  ["c : 2 * x + 3 =< 5", [-INF, { x: 2 }, 2]],
  ["c: 4 >= x - x + y > 1", [1, { y: 1 }, 4]],
  ["c: 2 <= inflow[a-b]", [2, { "inflow[a-b]": 1 }, INF]],
  ["c: x <= 1e30", [-INF, { x: 1 }, INF]],
  ["c: x +\n max + y = 1", [1, { x: 1, max: 1, y: 1 }, 1]],
])("a typed row: %s", (text, row) => expect(ours(lp(text)).rows.c).toEqual(row));

test.skipIf(withoutSharedData)("PyPSA's LP and MPS files are one model, to the 15 digits of the MPS file", () => {
  const [fromLp, fromMps] = ["day.lp", "day.mps"].map((name) => {
    const model = ours(readFileSync(sharedData("power", name)));
    return JSON.parse(JSON.stringify(model, (_, value) => (typeof value === "number" ? value.toPrecision(15) : value)));
  });
  expect(Object.keys(fromLp.rows)).toHaveLength(1311);
  expect(fromLp).toEqual(fromMps);
});

test("encodings, line ends and gzip make no difference", () => {
  const text = shops("model.lp");
  const forms = [gzipSync(text), Buffer.from(`\ufeff${text}`, "utf16le"), `\ufeff${text.replaceAll("\n", "\r\n")}`];
  for (const form of forms) expect(ours(form)).toEqual(ours(text));
});

test.each([
  ["min\n x + [ x ^ 2 ] / 2\nst\nend", ":2: quadratic terms are not"],
  [lp("c: x + [ 2 x * y ] <= 1"), ":4: quadratic terms are not"],
  [lp("c: x*y <= 1"), ":4: quadratic terms are not"],
  [lp("c: y = 1 -> x <= 1"), ":4: indicator constraints are not"],
  [lp("c: x <= 1", "SOS\n s: S1:: x:1 y:2"), ":5: special ordered sets (SOS) are not"],
  [lp("c: x <= 1", "Semi-Continuous\n x"), ":5: semi-continuous columns are not"],
  [lp("c: x <= 1", "General Constraints\n g: x = MAX ( y , 1 )"), ":5: general constraints are not"],
  ["Minimize multi-objectives\n a: Priority=1\n x\nEnd", ":1: multiple objectives are not"],
  [lp("c: x <= 5 - y\n - x >= -2"), ':4: expected the end of the line, but found "-". Move every column'],
  [lp("c: x <= y"), ':4: expected a number, but found "y"'],
  [lp("c: x <= 1,5"), ":4: expected the end of the line"],
  [lp("c: x + y\n d: x <= 1"), ':4: expected a sign or a relation, such as + or <= before "d:"'],
  [lp("c: x y <= 1"), ':4: expected a sign or a relation, such as + or <=, but found "y"'],
  [lp("c: 1 <= x >= 2"), ":4: both signs of a range"],
  [lp("c: x >= inf"), ":4: no finite value"],
  [lp("c: 1e999 x >= 1"), ":4: this value must be finite"],
  [lp("c: x <= 1\n c: y <= 1"), ':5: row "c" is declared twice'],
  [lp("c: x <= 1", "Bounds\n x <= -2"), ':6: "x" must be at least 0 and at most -2. To lift'],
  [lp("c: x <= 1", "End\n d: y <= 1"), ":5: there is more text after End"],
  ["min\n x\nst\n c: x >= 1\n", ":4: the file ends here without End"],
  ["id,north\n1,2\n", ":1: expected Minimize or Maximize"],
  ["\\ nothing\n", ":1: this file is empty"],
])("refuses %j", (text, message) => expect(() => read(text)).toThrow(`m.lp${message}`));
