// npm run bench [NAME...]
import { availableParallelism, cpus } from "node:os";
import { airEvaluate, airPrinted, airSolve } from "./air-traffic.ts";
import { bounds } from "./bounds.ts";
import { distances } from "./distances.ts";
import { decomposition } from "./decomposition.ts";
import { engine } from "./engine.ts";
import { evaluation } from "./evaluation.ts";
import { hard } from "./hard/index.ts";
import { kMedianBench } from "./k-median.ts";
import { large } from "./large.ts";
import { airMethod, method } from "./method.ts";
import { quality } from "./quality.ts";
import { queue } from "./queue.ts";
import { recourse } from "./recourse.ts";
import { reducePeers } from "./reduce/peers.ts";
import { reduceRisk } from "./reduce/risk.ts";
import { reduceTargets } from "./reduce/targets.ts";
import { scale } from "./scale.ts";
import { scenarioFiles } from "./scenario-files.ts";
import { solvers } from "./solvers.ts";
import { year } from "./year/index.ts";

const BENCHMARKS = new Map(
  Object.entries({
    bounds,
    distances,
    decomposition,
    engine,
    evaluation,
    hard,
    method,
    "air-printed": airPrinted,
    "air-evaluate": airEvaluate,
    "air-solve": airSolve,
    "air-method": airMethod,
    "k-median": kMedianBench,
    large,
    quality,
    queue,
    recourse,
    reduce: reduceTargets,
    "reduce-peers": reducePeers,
    "reduce-risk": reduceRisk,
    scale,
    "scenario-files": scenarioFiles,
    solvers,
    year,
  }),
);

const names = process.argv.length > 2 ? process.argv.slice(2) : [...BENCHMARKS.keys()];
if (names.every((name) => BENCHMARKS.has(name))) {
  console.log(`Node ${process.version}, ${availableParallelism()} cores of ${cpus()[0].model}`);
  for (const name of names) await BENCHMARKS.get(name)?.();
} else {
  console.error(`The benchmarks are: ${[...BENCHMARKS.keys()].join(", ")}`);
  process.exitCode = 2;
}
