// A small newsvendor problem for the tests to vary: buy BUY at 2, then SELL at 5 or SCRAP at 1.
import { readMps } from "../../src/formats/mps/read.ts";
import { readSmps } from "../../src/formats/smps/read.ts";

export const CORE = `NAME          NEWS
ROWS
 N  COST
 L  BUDGET
 L  STOCK
 L  DEMAND
COLUMNS
    BUY       COST      2              BUDGET    1
    BUY       STOCK     -1
    SELL      COST      -5             STOCK     1
    SELL      DEMAND    1
    SCRAP     COST      -1             STOCK     1
RHS
    B         BUDGET    100            DEMAND    10
BOUNDS
 UP BND       SCRAP     50
ENDATA
`;

export const TIME = `TIME          NEWS
PERIODS
    BUY       BUDGET                   NOW
    SELL      STOCK                    LATER
ENDATA
`;

/** A stoch file in which the first of these lines is line 2. */
export const stochOf = (...lines) => ["STOCH NEWS", ...lines, "ENDATA", ""].join("\n");

export const STOCH = stochOf(
  "SCENARIOS DISCRETE",
  " SC LOW ROOT 0.5 LATER",
  "  B DEMAND 4",
  " SC HIGH ROOT 0.5 LATER",
  "  B DEMAND 20",
);

export const source = (name, text) => ({ name, bytes: Buffer.from(text) });

export const mps = (text) => readMps(source("news.cor", text));

export const smps = ({ core = CORE, time = TIME, stoch = STOCH } = {}, sampling?) =>
  readSmps(
    { core: source("news.cor", core), time: source("news.tim", time), stoch: source("news.sto", stoch) },
    sampling,
  );

/** Each outcome as an object, with its probability as `p`. */
export const table = ({ outcomes: { variables, probabilities, values } }) =>
  Array.from(probabilities, (p, row) => ({
    p,
    ...Object.fromEntries(variables.map((name, j) => [name, values[row * variables.length + j]])),
  }));
