// The L-shaped method beside the extensive form, through the whole command.
import { readFileSync } from "node:fs";
import { Random } from "../src/math/random.ts";
import { printTable, publicData, requireClose, scratch, type Measured } from "./harness.ts";

const METHODS = ["extensive", "l-shaped"];
const EXTENSIVE_SECONDS = 120;
/** Their extensive forms have over half a million binaries. */
const TOO_LARGE = new Set(["sslp_10_50_1000", "sslp_10_50_2000"]);

interface Run extends Measured {
  readonly objective: number;
  readonly bound: number;
  readonly status: string;
}

async function solve(problem: string, method: string): Promise<Run> {
  const limit = method === "extensive" ? `, time-limit: ${EXTENSIVE_SECONDS}` : "";
  const pipeline = `stages:
  problem: ${problem}
  best: { uses: solve, needs: [problem], with: { method: ${method}${limit} } }`;
  const run = await scratch({ "pipeline.yaml": pipeline }).run("--workers", "2");
  const { objective, bound, status } = run.task("best").metrics;
  return { ...run, objective: Number(objective), bound: Number(bound ?? -Infinity), status: String(status) };
}

/** All these problems minimise, so the optimum lies between each bound and each objective. */
function requireBetween(what: string, low: number, high: number, tolerance = 1e-6 * Math.abs(high)): void {
  if (!(low <= high + tolerance)) throw new Error(`${what}: ${low} is above ${high}`);
}

const verdict = ({ status, objective, bound }: Run): string =>
  status === "optimal" ? "proved" : `gap ${((100 * (objective - bound)) / Math.abs(objective)).toFixed(1)}%`;

async function compare(name: string, problem: string): Promise<{ split: Run; row: (string | number | null)[] }> {
  const split = await solve(problem, "l-shaped");
  const whole = TOO_LARGE.has(name) ? undefined : await solve(problem, "extensive");
  if (whole) {
    requireBetween(name, whole.bound, split.objective);
    requireBetween(name, split.bound, whole.objective);
  }
  const both = whole?.status === "optimal" && split.status === "optimal";
  const own = [split.objective, verdict(split), split.seconds, split.peakMegabytes];
  const other = whole ? [verdict(whole), whole.seconds] : ["not run", null];
  return { split, row: [name, ...own, ...other, both ? whole.seconds / split.seconds : null] };
}

/** Plants of uncertain yield must meet all demand, so too little capacity leaves the second stage infeasible. */
function plants(seed: number): Record<string, string> {
  const random = new Random(seed);
  const between = (low: number, high: number): number => low + random.below(high - low + 1);
  const range = (length: number): number[] => Array.from({ length }, (_, k) => k);
  const [sites, towns] = [range(8), range(10)];
  const arcs = towns.flatMap((town) =>
    sites.filter((site) => (site + town) % 3 === 0 || random.below(4) === 0).map((site) => ({ site, town })),
  );
  const flow = ({ site, town }: (typeof arcs)[number]): string => `flow_${site}_${town}`;
  const costs = [
    ...sites.map((s) => `${between(200, 600)} build_${s}`),
    ...arcs.map((a) => `${between(1, 9)} ${flow(a)}`),
  ];
  const sum = (wanted: (arc: (typeof arcs)[number]) => boolean): string => arcs.filter(wanted).map(flow).join(" + ");
  const builds = sites.map((s) => `build_${s}`);
  const model = [
    ["Minimize", `cost: ${costs.join(" + ")}`, "Subject To"],
    sites.map((s) => `supply_${s}: ${sum(({ site }) => site === s)} - 100 build_${s} <= 0`),
    towns.map((t) => `demand_${t}: ${sum(({ town }) => town === t)} >= 0`),
    seed % 3 === 0 ? [] : ["Binary", ...builds],
    seed % 3 === 2 ? ["General", ...arcs.map(flow)] : [],
    ["End"],
  ];
  const header = [...towns.map((t) => `rhs:demand_${t}`), ...sites.map((s) => `coef:supply_${s}:build_${s}`)];
  const days = range(30).map(() => [...towns.map(() => between(5, 30)), ...sites.map(() => -between(120, 240) / 2)]);
  return {
    [`plants${seed}.lp`]: model.flat().join("\n"),
    [`plants${seed}.csv`]: [header, ...days].map((cells) => cells.join()).join("\n"),
  };
}

async function seeded(count: number): Promise<void> {
  const seeds = Array.from({ length: count }, (_, seed) => seed);
  const cases = seeds.map((seed) => `{ model: plants${seed}.lp, days: plants${seed}.csv }`);
  const pipeline = `matrix:
  case: [${cases.join(", ")}]
  method: [${METHODS.join(", ")}]
stages:
  days: { uses: outcomes, with: { path: $case.days } }
  problem: { uses: model, needs: [days], with: { path: $case.model, first-stage: [build_*] } }
  best: { uses: solve, needs: [problem, days], with: { method: $method } }`;
  const files = Object.fromEntries(seeds.flatMap((seed) => Object.entries(plants(seed))));
  const { tasks } = await scratch({ ...files, "pipeline.yaml": pipeline }).run();
  const [whole, split] = METHODS.map((method) => tasks.filter(({ coords }) => coords.method === method));
  const differences = seeds.map((seed) => {
    const [found, expected] = [split, whole].map((solves) => Number(solves[seed].metrics.objective));
    requireClose(`seed ${seed}`, found, expected);
    return Math.abs(found / expected - 1);
  });
  const proved = split.filter(({ metrics }) => metrics.status === "optimal").length;
  const row = [count, proved, Math.max(...differences).toExponential(1)];
  printTable("Seeded problems with infeasible second stages", ["problems", "proved", "largest difference"], [row]);
}

export async function decomposition(): Promise<void> {
  await seeded(30);
  const rows = [];
  for (const line of readFileSync(publicData("smps", "optima.csv"), "utf8").trim().split("\n").slice(1)) {
    const [name, ...cells] = line.split(",");
    const [core, time, stoch] = cells.slice(0, 3).map((file) => JSON.stringify(publicData("smps", file)));
    const [optimum, tolerance] = cells.slice(3, 5).map(Number);
    const { split, row } = await compare(
      name,
      `{ uses: smps, with: { core: ${core}, time: ${time}, stoch: ${stoch} } }`,
    );
    requireBetween(`${name}'s bound`, split.bound, optimum, tolerance);
    requireBetween(`${name}'s objective`, optimum, split.objective, tolerance);
    rows.push(row);
  }
  rows.push((await compare("storm network, 500", "{ uses: storm-network, with: { outcomes: 500 } }")).row);
  printTable(
    `The L-shaped method on two workers, and the extensive form for up to ${EXTENSIVE_SECONDS} s`,
    ["problem", "objective", "l-shaped", "seconds", "peak MB", "extensive", "seconds", "times as fast"],
    rows,
  );
}
