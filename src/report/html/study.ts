// What a report compares: decisions that were evaluated under one problem, on the same outcomes.
import { costsKind, problemKind, solutionKind, type Costs, type Sense, type Solution } from "../../model/results.ts";
import type { Outcomes } from "../../model/outcomes.ts";
import { spread } from "../../math/statistics.ts";
import type { TracedTask } from "../../task/inputs.ts";
import type { JobContext } from "../../task/job.ts";
import { bestOf, isTie, type Bounded } from "../../model/ranking.ts";
import { distinct, giversOf, groupBy, nameOf, outputsOf, type Lineage } from "./lineage.ts";
import { methodsOf, type Method } from "./methods.ts";
import { count, formatLike } from "./words.ts";

export interface Settings {
  readonly title: string;
  readonly unit: string;
  readonly confidence: number;
}

interface Evaluation {
  readonly task: TracedTask;
  readonly costs: Costs;
}

/** A scenario set, the solve over it and the evaluation of its decision. */
export interface Run extends Evaluation {
  readonly method: Method;
  readonly size: number;
  readonly set: Outcomes;
  readonly solution: Solution;
}

/** A method at one size. Its objective and bound are out of sample, and the means over its runs. */
export interface Entry extends Bounded {
  readonly method: Method;
  readonly size: number;
  readonly runs: readonly Run[];
  /** The best of the runs. */
  readonly run: Run;
}

export interface Known {
  readonly name: string;
  readonly costs: Costs;
}

export interface Study extends Settings {
  readonly lineage: Lineage;
  /** An evaluation that is part of it, to tell it from other studies. */
  readonly name: string;
  readonly sense: Sense;
  readonly data: Outcomes;
  readonly airTraffic: boolean;
  readonly entries: readonly Entry[];
  /** The entry with the best mean, or the smallest that ties with it. Absent if no scenario set was solved. */
  readonly chosen?: Entry;
  /** From every solve over all the outcomes, whether or not its decision was evaluated. */
  readonly bounds: readonly number[];
  readonly known: readonly Known[];
  readonly best: Known;
  /** The decisions that sets were built from, or else all that are known. */
  readonly pool: readonly Costs[];
  /** Writes an objective. */
  readonly amount: (value: number) => string;
}

type Reader = Pick<JobContext, "load">;
type Solved = { readonly task: TracedTask; readonly solution: Solution };

export const meanOf = (values: readonly number[]): number => spread(values).mean ?? NaN;

export function describe({ method, size }: Pick<Run, "method" | "size">): string {
  return `${method.name} with ${count(size, "scenario")}`;
}

function entriesOf(sense: Sense, runs: readonly Run[]): Entry[] {
  return groupBy(runs, ({ method }) => method.name).flatMap((ofMethod) =>
    groupBy(
      ofMethod.toSorted((a, b) => a.size - b.size),
      ({ size }) => size,
    ).map((all) => {
      const own = distinct(all, ({ method, solution }) => `${method.draw} ${solution.outcomes.hash}`);
      const { run } = bestOf(
        sense,
        own.map((each) => ({ run: each, objective: each.costs.objective })),
      );
      const mean = (field: keyof Bounded): number => meanOf(own.map(({ costs }) => costs[field]));
      return { method: run.method, size: run.size, runs: own, run, objective: mean("objective"), bound: mean("bound") };
    }),
  );
}

function choose(sense: Sense, entries: readonly Entry[]): Entry | undefined {
  if (entries.length === 0) return undefined;
  const best = bestOf(sense, entries);
  const tied = entries.filter((entry) => isTie(entry, best));
  const smallest = Math.min(...tied.map(({ size }) => size));
  return bestOf(
    sense,
    tied.filter(({ size }) => size === smallest),
  );
}

async function studyOf(
  reader: Reader,
  lineage: Lineage,
  evaluations: readonly Evaluation[],
  solves: readonly Solved[],
  settings: Settings,
): Promise<Study> {
  const { sense, outcomes, decision } = evaluations[0].costs;
  const problem = problemOf(lineage, evaluations[0].task);
  const matched = solves.flatMap(({ task, solution }) => {
    const found = evaluations.find(({ costs }) => costs.decision.hash === solution.decision.hash);
    return found ? [{ task, solution, costs: found.costs }] : [];
  });
  const overAll = matched.filter(
    ({ task, solution }) =>
      solution.outcomes.hash === outcomes.hash && giversOf(lineage, task, "outcomes").at(0)?.options.size === undefined,
  );
  const overSets = matched.filter((each) => !overAll.includes(each));
  const methods = methodsOf(
    lineage,
    overSets.map(({ task }) => task),
  );
  const runs: Run[] = [];
  for (const each of overSets) {
    const [set, method] = [await reader.load(each.solution.outcomes), methods.get(each.task)];
    if (method) runs.push({ ...each, set, method, size: method.size ?? set.ids.length });
  }
  const entries = entriesOf(sense, runs);
  const chosen = choose(sense, entries);

  const known: Known[] = [];
  for (const { task, costs } of distinct(evaluations, (each) => each.costs.decision.hash)) {
    const run = runs.find((each) => each.costs === costs);
    const source = giversOf(lineage, task, "decision").at(0);
    // A table of costs names each decision by its only variable.
    known.push({
      costs,
      name: run ? describe(run) : source ? nameOf(source) : (await reader.load(costs.decision)).variables[0],
    });
  }
  const { best } = bestOf(
    sense,
    known.map((each) => ({ best: each, objective: each.costs.objective })),
  );
  const builders = lineage.filter(({ uses }) => uses === "features" || uses === "refine");
  const pooled = new Set(builders.flatMap((task) => giversOf(lineage, task, "costs")));
  const pool = distinct(
    evaluations.filter(({ task }) => pooled.has(task)),
    ({ costs }) => costs.decision.hash,
  );
  return {
    ...settings,
    lineage,
    name: nameOf((evaluations.find(({ task }) => task.needed) ?? evaluations[0]).task),
    sense,
    data: await reader.load(outcomes),
    airTraffic: (await reader.load((await reader.load(decision)).problem)).type === "air-traffic",
    entries,
    chosen,
    bounds: solves
      .filter(({ task, solution }) => solution.outcomes.hash === outcomes.hash && problemOf(lineage, task) === problem)
      .map(({ solution }) => solution.bound),
    known,
    best,
    pool: (pool.length > 1 ? pool : known).map(({ costs }) => costs),
    amount: formatLike(best.costs.objective),
  };
}

function problemOf(lineage: Lineage, task: TracedTask): string | undefined {
  return outputsOf(giversOf(lineage, task, "problem").at(0), problemKind).at(0)?.hash;
}

/** The studies among the tasks, and the solves that are in none because their decisions were not evaluated. */
export async function findStudies(
  reader: Reader,
  lineage: Lineage,
  settings: Settings,
): Promise<{ studies: Study[]; unevaluated: TracedTask[] }> {
  const evaluations: Evaluation[] = [];
  const solves: Solved[] = [];
  // `select` only hands on what other tasks made.
  for (const task of lineage.filter(({ uses }) => uses !== "select")) {
    for (const ref of outputsOf(task, costsKind)) evaluations.push({ task, costs: await reader.load(ref) });
    for (const ref of outputsOf(task, solutionKind)) solves.push({ task, solution: await reader.load(ref) });
  }
  const groups = groupBy(
    evaluations,
    ({ task, costs }) => `${problemOf(lineage, task)} ${costs.outcomes.hash} ${costs.sense}`,
  );
  const asked = groups.filter((group) => group.some(({ task }) => task.needed));
  const evaluated = new Set(evaluations.map(({ costs }) => costs.decision.hash));
  return {
    studies: await Promise.all(
      (asked.length > 0 ? asked : groups).map((group) => studyOf(reader, lineage, group, solves, settings)),
    ),
    unevaluated: solves.filter(({ solution }) => !evaluated.has(solution.decision.hash)).map(({ task }) => task),
  };
}
