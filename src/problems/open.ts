import { UserError } from "../task/errors.ts";
import { openAirTraffic } from "./air-traffic/problem.ts";
import { openChronological } from "./chronological/problem.ts";
import { openLinear } from "./linear/problem.ts";
import { openProgram } from "./program/problem.ts";
import { openRisk } from "./risk.ts";
import type { ProblemData } from "../model/results.ts";
import type { Traits, TwoStageProblem } from "../model/problem.ts";

/** One reader for each `type` of stored problem. A reader passes over the types of others. */
const readers: readonly ((data: ProblemData) => TwoStageProblem | undefined)[] = [
  openLinear,
  openAirTraffic,
  openChronological,
  (data) => openProgram(data, openProblem),
  (data) => openRisk(data, openProblem),
];

const opened = new WeakMap<ProblemData, TwoStageProblem>();

function tryOpen(data: ProblemData): TwoStageProblem | undefined {
  let problem = opened.get(data);
  for (const read of readers) problem ??= read(data);
  if (problem) opened.set(data, problem);
  return problem;
}

/** The problem behind an artifact. It is opened once for as long as a worker keeps the artifact. */
export function openProblem(data: ProblemData): TwoStageProblem {
  const problem = tryOpen(data);
  if (problem === undefined) throw new UserError({ reason: `This version cannot read "${data.type}" problems` });
  return problem;
}

/** A table of costs has no problem to open, and so no traits. */
export const traitsOf = (data: ProblemData): Traits => tryOpen(data)?.traits ?? {};
