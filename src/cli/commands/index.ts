import type { Command } from "commander";
import check from "./check.ts";
import evaluate from "./evaluate.ts";
import exportCommand from "./export.ts";
import graph from "./graph.ts";
import init from "./init.ts";
import inspect from "./inspect.ts";
import plan from "./plan.ts";
import reduce from "./reduce.ts";
import run from "./run.ts";
import runs from "./runs.ts";
import show from "./show.ts";
import stages from "./stages.ts";
import store from "./store.ts";
import worker from "./worker.ts";

export const commands: readonly ((program: Command) => void)[] = [
  reduce,
  evaluate,
  check,
  exportCommand,
  graph,
  init,
  inspect,
  plan,
  run,
  runs,
  show,
  stages,
  store,
  worker,
];
