import type { StageType } from "../src/task/define.ts";
import airTraffic from "./air-traffic.ts";
import airTrafficFolder from "./air-traffic-folder.ts";
import airTrafficGenerator from "./air-traffic-generator.ts";
import airportCapacity from "./airport-capacity.ts";
import airportWeather from "./airport-weather.ts";
import btsSchedule from "./bts-schedule.ts";
import chronological from "./chronological.ts";
import cluster from "./cluster.ts";
import costs from "./costs.ts";
import decision from "./decision.ts";
import distances from "./distances.ts";
import evaluate from "./evaluate.ts";
import expectedValue from "./expected-value.ts";
import exportStage from "./export.ts";
import features from "./features.ts";
import grade from "./grade.ts";
import model from "./model.ts";
import outcomes from "./outcomes.ts";
import pick from "./pick.ts";
import program from "./program.ts";
import reduce from "./reduce.ts";
import refine from "./refine.ts";
import report from "./report.ts";
import risk from "./risk.ts";
import sample from "./sample.ts";
import scenarioFiles from "./scenario-files.ts";
import schedule from "./schedule.ts";
import select from "./select.ts";
import sites from "./sites.ts";
import smps from "./smps.ts";
import soften from "./soften.ts";
import solve from "./solve.ts";
import split from "./split.ts";
import stormNetwork from "./storm-network.ts";
import validate from "./validate.ts";
import waitAndSee from "./wait-and-see.ts";

export const stageTypes: readonly StageType[] = [
  airTraffic,
  airTrafficFolder,
  airTrafficGenerator,
  airportCapacity,
  airportWeather,
  btsSchedule,
  chronological,
  cluster,
  costs,
  decision,
  distances,
  evaluate,
  expectedValue,
  exportStage,
  features,
  grade,
  model,
  outcomes,
  pick,
  program,
  reduce,
  refine,
  report,
  risk,
  sample,
  scenarioFiles,
  schedule,
  select,
  sites,
  smps,
  soften,
  solve,
  split,
  stormNetwork,
  validate,
  waitAndSee,
];
