// The whole-year models, and the targets on them.
import type { Figures as HardFigures } from "../hard/problems.ts";

export interface Model {
  readonly name: string;
  /** Of the European model. Without them it is PyPSA's own example. */
  readonly countries?: readonly string[];
  /** It ends after so many. */
  readonly hours?: number;
  readonly hoursPerStep?: number;
  /** The optimum is known to lie between these. */
  readonly optimum?: readonly [number, number];
}

/** Regrets are in percent. */
export type Figures = Omit<HardFigures, "gap">;

interface Common {
  readonly name: string;
  readonly model: Model;
  /** The most that each figure may be. */
  readonly target: Partial<Figures>;
}

export interface ReduceRow extends Common {
  readonly segments: number;
}

export interface SolveRow extends Common {
  readonly gap: number;
  /** How many times as fast as native HiGHS it must be. */
  readonly speedUp?: number;
  /** HiGHS tries each in turn, for at most `peerSeconds`. Only its interior point method has a chance on a large model. */
  readonly methods: readonly ("ipm" | "dual" | "primal")[];
  readonly peerSeconds: number;
}

export const YEAR_HOURS = 8760;

const DE: Model = { name: "DE", countries: ["DE"], optimum: [54_571_827_000, 54_571_828_000] };
const THREE: Model = { name: "DE-FR-GB", countries: ["DE", "FR", "GB"], optimum: [106_392_990_000, 106_403_100_000] };
const TEN: Model = { name: "ten-3h", countries: "DE FR GB DK NL BE ES IT PL AT".split(" "), hoursPerStep: 3 };

export const REDUCE_DE: ReduceRow = {
  name: "reduce-DE",
  model: DE,
  segments: 730,
  target: { regret: 0.5, regretBound: 0.6, seconds: 90 },
};

export const IN_PYTHON: ReduceRow = {
  name: "model-energy",
  model: { name: "model-energy", optimum: [8_078_135_600, 8_078_135_750] },
  segments: 365,
  target: { regret: 0.5, seconds: 45 },
};

export const REDUCE: readonly ReduceRow[] = [
  REDUCE_DE,
  { name: "reduce-three", model: THREE, segments: 1095, target: { regret: 0.2, regretBound: 0.3, seconds: 900 } },
  IN_PYTHON,
];

export const SOLVE: readonly SolveRow[] = [
  {
    name: "solve-DE",
    model: DE,
    gap: 0.001,
    target: { regretBound: 0.1 },
    speedUp: 5,
    methods: ["ipm", "dual", "primal"],
    peerSeconds: 600,
  },
  {
    name: "solve-three",
    model: THREE,
    gap: 0.002,
    target: { regretBound: 0.2, seconds: 180, peakMegabytes: 2048 },
    methods: ["ipm"],
    peerSeconds: 900,
  },
  {
    name: "solve-ten",
    model: TEN,
    gap: 0.01,
    target: { regretBound: 1, seconds: 1800, peakMegabytes: 8192 },
    methods: ["ipm"],
    peerSeconds: 1800,
  },
];

/** The same work on the first hours of the model, with as many steps in a segment. */
export function shortened<Row extends ReduceRow | SolveRow>(row: Row, hours: number): Row {
  const { model } = row;
  return {
    ...row,
    model: { ...model, hours, optimum: undefined },
    ...("segments" in row && { segments: Math.ceil((row.segments * hours) / (model.hours ?? YEAR_HOURS)) }),
  };
}
