import fc from "fast-check";
import { expect, test } from "vitest";
import { exported, highsOptimum, optimum, read } from "./folder.ts";

const lp = (demand, rest = "") => `min\n c: x + 3 y\nst\n need: x + y >= ${demand}\n${rest}\nend`;
const json = (scenProb, nonAnts = ["x"], more = {}) =>
  JSON.stringify({ scenarioData: { scenProb }, treeData: { nodes: { ROOT: { nonAnts }, ...more } } });
const pair = (a, b) => ({ "a.lp": lp(1), "a_nonants.json": a, "b.lp": lp(2), "b_nonants.json": b });

test("any number may differ: the optimum is that of the extensive form written by hand, also after an export", async () => {
  const small = fc.integer({ min: 0, max: 3 });
  const scenario = fc.record({
    ...Object.fromEntries(
      ["c", "q", "k", "a", "b", "d", "low", "width", "floor", "cap", "most"].map((n) => [n, small]),
    ),
    reversed: fc.boolean(),
  });
  const term = (value, name) => (value === 0 ? "" : ` + ${value} ${name}`);
  const cost = (s, n, p) => `${term(p * s.c, "x")}${term(p * s.q, `y${n}`)} + ${p * 9} z${n}`;
  const need = (s, n) => `need${n}: z${n}${term(s.a, "x")}${term(s.b, `y${n}`)} >= ${4 * s.d}`;
  const range = (s) => `${s.low} <= y - w <= ${s.low + s.width}`;
  const file = (s) => {
    const rows = [need(s, ""), `band: ${range(s)}`];
    const bounds = `${s.floor} <= x <= ${3 + s.cap}\n y <= ${3 + s.most}\n w <= 1`;
    return `min\n ${s.reversed ? "0 w" : "0 x"}${cost(s, "", 1)} + ${s.k}\nst\n${(s.reversed ? rows.reverse() : rows).join("\n")}\nbounds\n${bounds}\nend`;
  };
  const extensive = (all) => {
    const mean = (name) => all.reduce((sum, s) => sum + s[name], 0) / all.length;
    const costs = all.map((s, n) => cost({ ...s, c: 0 }, n, 1 / all.length));
    const rows = all.flatMap((s, n) => [
      need(s, n),
      `y${n} - w${n} >= ${s.low}\n y${n} - w${n} <= ${s.low + s.width}`,
      `x >= ${s.floor}\n x <= ${3 + s.cap}\n y${n} <= ${3 + s.most}\n w${n} <= 1`,
    ]);
    return `min\n ${mean("c")} x${costs.join("")} + ${mean("k")}\nst\n${rows.join("\n")}\nend`;
  };
  const property = fc.asyncProperty(fc.array(scenario, { minLength: 1, maxLength: 4 }), async (all) => {
    const found = await read(Object.fromEntries(all.map((s, n) => [`s${n}.lp`, file(s)])), ["x"]);
    const expected = await highsOptimum("lp", extensive(all));
    expect(await optimum(found)).toBeCloseTo(expected, 6);
    const files = exported(found);
    const again = await read(files);
    expect(again.outcomes.ids).toEqual(found.outcomes.ids);
    expect(await optimum(again)).toBeCloseTo(expected, 6);
    const last = await highsOptimum("mps", files[`Scenario${all.length - 1}.mps`]);
    expect(last).toBeCloseTo(await highsOptimum("lp", extensive(all.slice(-1))), 6);
  });
  await fc.assert(property, { seed: 1, numRuns: 40 });
});

test("a range that only moves is one right-hand side", async () => {
  const files = { "a.lp": lp(1, "r: 0.1 <= y <= 0.4"), "b.lp": lp(1, "r: 1.1 <= y <= 1.4") };
  const found = await read(files, ["x"]);
  expect(found.outcomes.variables).toEqual(["rhs:r"]);
  expect(await optimum(found)).toBeCloseTo(1.8 + 0.9);
});

test("files come in natural order, an LP file goes before an MPS file, and others are left alone", async () => {
  const others = { "S2.mps": "?", "._S3.lp": "?", "S2_rho.csv": "?", "notes.txt": "?" };
  const { outcomes } = await read({ "S10.lp": lp(10), "S2.lp": lp(2), "S1.LP": lp(1), ...others }, ["x"]);
  expect(outcomes).toMatchObject({ ids: ["S1", "S2", "S10"], variables: ["rhs:need"] });
  expect([...outcomes.values]).toEqual([1, 2, 10]);
});

test.each([
  ["with", "1 <= ONE_VAR_CONSTANT <= 1", ""],
  ["without", "", "c_e_ONE_VAR_CONSTANT: ONE_VAR_CONSTANT = 1"],
])("Pyomo's constant column, %s bounds, and the columns that it omits are read as meant", async (_, bound, row) => {
  const calm = `min\n c: x + 3 y + 8 ONE_VAR_CONSTANT\nst\n${row}\n c_l_need_: x + y >= 4\n c_u_wind_: 0 ONE_VAR_CONSTANT <= 1\nbounds\n${bound}\nend`;
  const windy = "min\n c: x + 3 y\nst\n c_l_need_: x + y + 2 w >= 9\n c_u_wind_: 0.5 w <= 1\nend";
  for (const [a, b] of [
    [calm, windy],
    [windy, calm],
  ]) {
    const found = await read({ "a.lp": a, "b.lp": b }, ["x"]);
    expect(await optimum(found)).toBeCloseTo(5 + 8 / 2);
    expect(found.warnings).toEqual([
      `${a === calm ? "a" : "b"}.lp lacks the column "w", so its numbers count as 0 there.`,
    ]);
    await expect(read({ "a.lp": a, "b.lp": b }, ["x", "w"])).rejects.toThrow('first-stage column "w" is missing');
  }
});

test.each([
  [lp(2, "more: y <= 9"), 'the row "more" is present here, but missing in a.lp'],
  ["min\n x + y\nst\nend", 'the row "need" is missing here, but present in a.lp'],
  [lp(2).replace(">=", "="), 'the row "need" is an equation or a range here, but a ">=" row in a.lp'],
  [lp(2).replaceAll("y", "z"), 'the column "z" is present here, but missing in a.lp'],
  ["min\n x\nst\n need: x >= 1\nend", 'the column "y" is missing here, but present in a.lp'],
  [lp(2, "general\n y"), 'the column "y" is an integer here, but continuous in a.lp'],
  [lp(2).replace("min", "max"), "the objective is maximised here, but minimised in a.lp"],
])("a file of another model is refused: %#", async (other, message) => {
  await expect(read({ "a.lp": lp(1), "b.lp": other }, ["x"])).rejects.toThrow(`b.lp: ${message}`);
});

test.each([
  [pair(json(0.5), json(0.4)), "sum to 0.9, not 1"],
  [pair(json(1.5), json(-0.5)), "b_nonants.json: scenarioData.scenProb must be a probability, but is -0.5"],
  [pair(json(0.5), json(0.5, ["y"])), '"y" is first-stage in b_nonants.json, but not in a_nonants.json'],
  [pair(json(0.5, ["v"]), json(0.5, ["v"])), 'the first-stage column "v" is not in the model'],
  [pair(json(0.5, ["x"], { ROOT_0: {} }), json(0.5)), "more than two stages"],
  [pair("{", json(0.5)), "a_nonants.json: this is not JSON"],
  [pair("null", json(0.5)), "must list the first-stage columns"],
  [{ ...pair(json(0.5), json(0.5)), "ef.lp": lp(1) }, '"ef.lp" has no "ef_nonants.json"'],
  [{ "a.lp": lp(1), "b_nonants.json": json(1) }, '"b_nonants.json" has no "b.lp"'],
  [{ "a.lp": lp(1) }, 'needs "first-stage"'],
  [{ "a.csv": "" }, "no .lp or .mps file"],
])("a faulty folder is refused: %#", async (files, message) => {
  await expect(read(files)).rejects.toThrow(message);
});

test("rounded probabilities are scaled, and the earlier layouts of the JSON files are read", async () => {
  const rounded = await read(pair(json(0.333), json(0.666)));
  expect(rounded.outcomes.probabilities[0]).toBeCloseTo(1 / 3, 12);
  expect(rounded.warnings).toEqual(["The probabilities sum to 0.999, so they are scaled to sum to 1."]);
  for (const old of ['{"ROOT":["x"]}', '{"scenarioData":{"scenProb":0.5},"treeData":{"ROOT":{"nonAnts":["x"]}}}']) {
    expect(await optimum(await read(pair(old, old)))).toBeCloseTo(2);
  }
});

test("a scenario that is copied in from another export is refused, however little it weighs", async () => {
  const two = exported(await read(pair(json(1), json(0))));
  const one = exported(await read({ "a.lp": lp(1) }, ["x"]));
  await expect(read({ ...two, ...one })).rejects.toThrow("one of 1 exported scenarios, but the folder holds 2");
});
