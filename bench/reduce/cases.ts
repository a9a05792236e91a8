// The problems that `reduce` is measured on, with their optima and the regret that it is meant to reach.
import { readFileSync } from "node:fs";
import { airTrafficStage } from "../air-traffic.ts";
import { publicData, smpsStage } from "../harness.ts";
import { FIRST_STAGE, powerInputs } from "./power.ts";

export interface Instance {
  readonly files?: Readonly<Record<string, string>>;
  /** Lines of a pipeline. The stage `problem` gives the problem and its outcomes. */
  readonly stages: readonly string[];
  /** The arguments that give `fewcast reduce` the same problem. A generated problem has none. */
  readonly args?: readonly string[];
  /** Without it, a solve over all the outcomes proves the optimum. With no tolerance, it is only the best known. */
  readonly known?: { readonly value: number; readonly tolerance?: number };
  /** Whether the outcomes are the days of `power`, which tsam can cluster and whose variables are in mixed units. */
  readonly hourly?: boolean;
}

export interface Case {
  readonly name: string;
  readonly size: number;
  /** Percent above the optimum. */
  readonly target: number;
  instance(seed: number): Instance;
}

export function power(): Required<Instance> {
  const inputs = powerInputs();
  const path = publicData("power", "day.lp");
  return {
    files: inputs.files,
    stages: [...inputs.stages, `problem: ${inputs.model(path)}`],
    args: [path, "days.csv", "--first-stage", FIRST_STAGE, "--random", "random.json"],
    known: { value: 2_558_962_349.43, tolerance: 1000 },
    hourly: true,
  };
}

/** Each seed is another network. */
const storm = (seed: number): Instance => ({
  stages: [`problem: { uses: storm-network, with: { outcomes: 500, seed: ${seed} } }`],
});

function ssn(): Instance {
  const path = publicData("smps", "ssn");
  return {
    stages: [`problem: { uses: smps, with: { path: ${JSON.stringify(path)}, sample-size: 300 } }`],
    args: [path, "--sample-size", "300"],
    known: { value: 7.437, tolerance: 0.001 },
  };
}

function published(name: string): Instance {
  const [header, ...rows] = readFileSync(publicData("smps", "optima.csv"), "utf8")
    .split("\n")
    .map((line) => line.split(","));
  const row = rows.find(([first]) => first === name);
  if (!row) throw new Error(`optima.csv has no row for ${name}`);
  return {
    stages: [`problem: ${smpsStage(name)}`],
    args: [publicData("smps", name)],
    known: { value: Number(row[header.indexOf("optimum")]), tolerance: Number(row[header.indexOf("tolerance")]) },
  };
}

const us6 = (): Instance => ({
  stages: [`problem: ${airTrafficStage("us6")}`],
  args: [publicData("air-traffic", "us6")],
  known: { value: 306.26 },
});

export const CASES: readonly Case[] = [
  { name: "power-4", size: 4, target: 6, instance: power },
  { name: "power-8", size: 8, target: 0.5, instance: power },
  { name: "storm", size: 10, target: 7, instance: storm },
  { name: "ssn", size: 10, target: 40, instance: ssn },
  { name: "dcap233_200", size: 3, target: 1.2, instance: () => published("dcap233_200") },
  { name: "sslp_10_50_1000", size: 3, target: 0.1, instance: () => published("sslp_10_50_1000") },
  { name: "us6", size: 3, target: 0.2, instance: us6 },
];
