// Damages valid files at random. A reader may refuse one, but only with a UserError, and what it accepts is sound.
import fc from "fast-check";
import { expect, test } from "vitest";
import { UserError } from "../../src/task/errors.ts";
import { realisationOf } from "../../src/model/linear/realisation.ts";
import { CORE, smps, STOCH, stochOf, TIME } from "../smps/files.ts";
import { GUROBI, JUMP, PYOMO, read, shops } from "./models.ts";

const numRuns = Number(process.env.FUZZ_RUNS ?? 1000);

const WORDS = String.raw`0 -1 1e999 -1e30 1e19 1e-400 inf -inf nan . + - : <= = >= [ ] * \ $ ' é __proto__ constructor
  free end st max bounds binary sos ENDATA NAME ROWS RHS RANGES BOUNDS OBJSENSE OBJNAME 'MARKER' 'INTORG' N E FR MI BV UP
  FX SC BL ROOT INDEP BLOCKS SCENARIOS DISCRETE NORMAL UNIFORM GAMMA BETA LOGNORM ADD MULTIPLY PERIODS EXPLICIT COLUMNS
  COST BUY BUDGET NOW LATER`
  .split(/\s+/)
  .concat("", " ", "\n", "\t");

const EXTREMES = ["0", "-1", "1e30", "-1e30", "inf", "-inf", "9e19", "1e-320"];

function damage(text, [how, at, from, word]) {
  if (how > 8) {
    const numbers = /(?<=\s)[+-]?[\d.]+(?=\s)/g;
    let before = at % (text.match(numbers)?.length ?? 1);
    return text.replace(numbers, (number) => (before-- === 0 ? EXTREMES[from % EXTREMES.length] : number));
  }
  const parts = text.split(how < 4 ? /(\s+)/ : how < 7 ? /(?<=\n)/ : "");
  const [here, other] = [at % (parts.length || 1), parts[from % (parts.length || 1)]];
  const edits = [
    [1, word],
    [0, word],
    [1, other],
    [1, ""],
    [1, ""],
    [0, other],
    [1, other],
    [1, word],
    [Infinity, ""],
  ];
  parts.splice(here, ...edits[how]);
  return parts.join("");
}

const place = fc.noBias(fc.nat(9999));
const edits = fc.array(fc.tuple(fc.noBias(fc.nat(11)), place, place, fc.noBias(fc.constantFrom(...WORDS))), {
  minLength: 1,
  maxLength: 3,
});

function expectSound({ offset, columns, rows, matrix }) {
  expect([offset, ...columns.cost, ...matrix.values].every(Number.isFinite)).toBe(true);
  expect([...columns.lower, ...rows.lower].every((value) => value < Infinity)).toBe(true);
  expect([...columns.upper, ...rows.upper].every((value) => value > -Infinity)).toBe(true);
  expect(matrix.rows.every((row) => row >= 0 && row < rows.names.length)).toBe(true);
  for (const { names } of [columns, rows]) expect(new Set(names).size).toBe(names.length);
}

function fuzz(texts, check) {
  const seen = { accepted: 0, refused: 0 };
  const property = fc.property(fc.constantFrom(...texts), edits, (text, changes) => {
    const damaged = changes.reduce(damage, text);
    try {
      check(damaged);
      seen.accepted++;
    } catch (error) {
      if (!(error instanceof UserError)) throw new Error(`${String(error)} on:\n${damaged}`, { cause: error });
      seen.refused++;
    }
  });
  fc.assert(property, { seed: 1, numRuns });
  expect(Math.min(seen.accepted, seen.refused)).toBeGreaterThan(numRuns / 50);
}

function checkSmps(files) {
  const { problem, outcomes } = smps(files, /NORMAL/.test(files.stoch) ? { size: 3, seed: 1 } : undefined);
  expectSound(problem.model);
  expect(outcomes.values.some(Number.isNaN)).toBe(false);
  expect(outcomes.probabilities.reduce((sum, p) => sum + p, 0)).toBeCloseTo(1, 6);
  realisationOf(problem, outcomes.variables);
}

const RICH = CORE.replace("ROWS", "OBJSENSE\n    MAX\nROWS")
  .replace(" L  STOCK", " G  STOCK")
  .replace("    SCRAP     COST", "    M  'MARKER'  'INTORG'\n    SCRAP     COST")
  .replace("BOUNDS", "RANGES\n    R  DEMAND  3\nBOUNDS\n MI BND  SELL");
const EXPLICIT =
  "TIME NEWS\nPERIODS EXPLICIT\n NOW\n LATER\nROWS\n BUDGET NOW\n STOCK LATER\n DEMAND LATER\n" +
  "COLUMNS\n BUY NOW\n SELL LATER\n SCRAP LATER\nENDATA\n";
const STOCHS = [
  STOCH,
  stochOf("INDEP DISCRETE", " B DEMAND 4 LATER 0.5", " B DEMAND 8 LATER 0.5", " UP BND SCRAP 3 LATER 1"),
  stochOf("BLOCKS DISCRETE", " BL A LATER 0.5", "  SELL COST -4 STOCK 2", " BL A LATER 0.5", "  SELL COST -6"),
  stochOf("INDEP NORMAL", " B DEMAND 10 LATER 2", "INDEP GAMMA MULTIPLY", " SELL COST 1 LATER 2"),
];

test("LP", () => fuzz([shops("model.lp"), PYOMO, JUMP, GUROBI], (text) => expectSound(read(text).model)));
test("MPS", () => fuzz([CORE, RICH], (text) => expectSound(read(text).model)));
test("SMPS core", () => fuzz([CORE, RICH], (core) => checkSmps({ core })));
test("SMPS time", () => fuzz([TIME, EXPLICIT], (time) => checkSmps({ time })));
test("SMPS stoch", () => fuzz(STOCHS, (stoch) => checkSmps({ stoch })));

test.each([
  [CORE, "-inf"],
  [CORE.replace(" L  DEMAND", " E  DEMAND"), "1e30"],
  [CORE.replace("BOUNDS", "RANGES\n R DEMAND 3\nBOUNDS"), "inf"],
])("found by fuzzing: an infinite right-hand side that nothing meets (%#)", (core, value) => {
  const text = core.replace("DEMAND    10", `DEMAND    ${value}`);
  expect(() => read(text)).toThrow(':14: no finite value meets the right-hand side of row "DEMAND"');
});
