// The problems that are too hard to solve in full, and what `reduce` is meant to reach on each. All of them minimise.
import { publicData } from "../harness.ts";
import type { Instance } from "../reduce/cases.ts";
import { WEATHER, weatherFiles } from "./weather.ts";

export type Inputs = Required<Pick<Instance, "files" | "stages" | "args">>;

/** One run of the command, or the mean of several. Regrets and the gap are in percent, and NaN where unknown. */
export interface Figures {
  readonly objective: number;
  readonly best: number;
  readonly bound: number;
  readonly regret: number;
  readonly regretBound: number;
  readonly gap: number;
  readonly seconds: number;
  readonly peakMegabytes: number;
}

export interface HardRow {
  readonly name: string;
  readonly size: number;
  readonly timeLimit?: number;
  /** The most that each figure may be. */
  readonly target: Partial<Figures>;
  /** The optimum lies within these, by other means. */
  readonly optimum?: readonly [least: number, most: number];
  /** It has no integers, so HiGHS does best with its interior-point method. */
  readonly linear?: boolean;
  inputs(): Inputs;
}

interface Paths {
  readonly model: string;
  readonly history: string;
  readonly random?: string;
}

function inputsOf({ model, history, random }: Paths, firstStage: readonly string[], period?: number): Inputs {
  const options = { path: model, "first-stage": firstStage, random };
  return {
    files: {},
    stages: [
      `history: { uses: outcomes, with: ${JSON.stringify({ path: history, period })} }`,
      `problem: { uses: model, needs: [history], with: ${JSON.stringify(options)} }`,
    ],
    args: [
      model,
      history,
      ...firstStage.flatMap((pattern) => ["--first-stage", pattern]),
      ...(random ? ["--random", random] : []),
      ...(period ? ["--period", `${period}`] : []),
    ],
  };
}

const shared = (name: string, model: string, firstStage: readonly string[], random?: string) => (): Inputs => {
  const path = (file: string): string => publicData("hard", name, file);
  return inputsOf({ model: path(model), history: path("history.csv"), random: random && path(random) }, firstStage);
};

const slowProof = shared("slow-proof", "model.lp", ["x*"]);

function weather(): Inputs {
  const paths = { model: "model.lp", history: "history.csv", random: "random.yaml" };
  return { ...inputsOf(paths, [WEATHER.firstStage], WEATHER.period), files: weatherFiles() };
}

/** A time limit is kept within 10% or 2 s. */
const under = (timeLimit: number, target: Partial<Figures>): Pick<HardRow, "timeLimit" | "target"> => ({
  timeLimit,
  target: { ...target, seconds: timeLimit + Math.max(2, timeLimit / 10) },
});

const GIGABYTE = { peakMegabytes: 1024 };
const UNITS = ["UnitOn(*)", "UnitStart(*)", "UnitStop(*)", "StartupIndicator(*)"];

export const HARD: readonly HardRow[] = [
  {
    name: "staffing",
    size: 5,
    target: { regret: 0.1, regretBound: 0.5, seconds: 20, ...GIGABYTE },
    optimum: [6379.8, 6379.82],
    inputs: shared("staffing", "model.mps", ["shift*"], "random.csv"),
  },
  {
    name: "facility",
    size: 3,
    // The target is 12,359.3 to one decimal.
    ...under(90, { objective: 12_359.35, regretBound: 4, ...GIGABYTE }),
    optimum: [11_913.8, 12_359.35],
    inputs: shared("facility", "model.lp", ["open_*"], "random.yaml"),
  },
  {
    name: "commitment",
    size: 3,
    ...under(180, { objective: 61_177, regretBound: 0.5 }),
    optimum: [60_962, 61_178],
    inputs: shared("commitment", "model.lp.gz", UNITS, "random.csv"),
  },
  {
    name: "wide",
    size: 8,
    target: { best: 380_700, seconds: 60, ...GIGABYTE },
    optimum: [379_911, 380_293],
    linear: true,
    inputs: shared("wide", "model.lp", ["x*"], "random.json"),
  },
  { name: "slow-proof-3s", size: 2, ...under(3, GIGABYTE), inputs: slowProof },
  { name: "slow-proof", size: 2, target: { seconds: 60, ...GIGABYTE }, inputs: slowProof },
  { name: "weather", size: 3, target: { regretBound: 1, seconds: 600 }, linear: true, inputs: weather },
];
