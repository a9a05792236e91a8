// What a report compares: decisions that were evaluated under one problem, on the same outcomes.
import {
  costsKind,
  problemKind,
  solutionKind,
  type Costs,
  type Decision,
  type Sense,
  type Solution,
} from "../../model/results.ts";
import type { Outcomes } from "../../model/outcomes.ts";
import { spread } from "../../math/statistics.ts";
import { loadNeutral } from "../../problems/risk.ts";
import type { TracedTask } from "../../task/inputs.ts";
import type { JobContext } from "../../task/job.ts";
import { bestOf, rank, shortfall, type Bounded } from "../../model/ranking.ts";
import { toleranceOf } from "../../assess/selection/candidates.ts";
import { isEvaluated, isSolved, loadOutputs, pairTrials, same, type Output } from "../../assess/trials.ts";
import { membershipKind } from "../../reduce/clustering/cluster.ts";
import { ceiling } from "./distribution.ts";
import { distinct, giversOf, groupBy, nameOf, outputsOf, restsOnPeriods, type Lineage } from "./lineage.ts";
import { methodsOf, type Method } from "./methods.ts";
import { findSearches, type Searches } from "./searches.ts";
import { timeOf, type Time } from "./time.ts";
import { beyondRounding, count, formatLike } from "./words.ts";

export interface Settings {
  readonly title: string;
  readonly unit: string;
  readonly confidence: number;
}

/** A scenario set, the solve over it and the evaluation of its decision. */
export interface Run {
  /** The task that solved. */
  readonly task: TracedTask;
  readonly costs: Costs;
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

/** The set that a needed `select` stage chose, as an entry of that one run and of its true size. */
export interface Selection extends Entry {
  readonly by: string;
  readonly tolerance: number;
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
  readonly time: Time;
  /** The hash of the problem without its risk measure. */
  readonly neutral: string;
  readonly airTraffic: boolean;
  readonly separatePeriods: boolean;
  readonly entries: readonly Entry[];
  readonly selections: readonly Selection[];
  /** The first choice among the selections, or among the entries if there are none. Absent if no set was solved. */
  readonly chosen?: Entry;
  /** For each outcome, the scenario of the chosen set that stands for it, if that is known. */
  readonly scenarioOf?: Int32Array;
  /** The featured decision, and then the best known if that is better. */
  readonly decisions: readonly Decision[];
  /** The tightest from any search or solve over all the outcomes, whether or not its decision was evaluated. */
  readonly bound?: number;
  readonly searches: Searches;
  readonly known: readonly Known[];
  readonly best: Known;
  /** The decisions that sets were built from, or else all that are known, without the `outliers` that are far worse. */
  readonly pool: readonly Costs[];
  readonly outliers: readonly Costs[];
  /** Writes an objective. */
  readonly amount: (value: number) => string;
}

type Reader = Pick<JobContext, "load">;
type Solve = Output<Solution, TracedTask>;
type Evaluation = Output<Costs, TracedTask>;

export const meanOf = (values: readonly number[]): number => spread(values).mean ?? NaN;

export function describe({ method, size }: Pick<Run, "method" | "size">): string {
  return `${method.name} with ${count(size, "scenario")}`;
}

/** The costs of the decision that the report is about. */
export const featured = ({ chosen, best }: Pick<Study, "chosen" | "best">): Costs => (chosen?.run ?? best).costs;

/** Whether no known decision does better, beyond rounding. */
export const isBest = ({ best }: Pick<Study, "best">, { objective }: Bounded): boolean =>
  beyondRounding(objective - best.costs.objective, objective) === 0;

export const costOrProfit = ({ sense }: Study): string => (sense === "minimise" ? "cost" : "profit");

async function membersOf(reader: Reader, lineage: Lineage, { solution, costs }: Run): Promise<Int32Array | undefined> {
  for (const task of lineage.filter(({ outputs }) => outputs.some((ref) => same(ref, solution.outcomes)))) {
    for (const ref of outputsOf(task, membershipKind)) {
      const { outcomes, scenarios, scenarioOf } = await reader.load(ref);
      if (same(outcomes, costs.outcomes) && same(scenarios, solution.outcomes)) return scenarioOf;
    }
  }
  return undefined;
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

/** The solve that a `select` task chose. Equal sets share a solution, so the stage that it names comes first. */
function selectedBy({ outputs, metrics }: TracedTask, solves: readonly Solve[]): Solve | undefined {
  const equal = solves.filter(({ ref }) => outputs.some((output) => same(output, ref)));
  return equal.find(({ task }) => task.stage === metrics.stage) ?? equal.at(0);
}

function selectionOf(select: TracedTask, run: Run): Selection {
  const own = { ...run, size: run.set.ids.length };
  const { objective, bound } = run.costs;
  const rule = { by: nameOf(select), tolerance: toleranceOf(select.options) };
  return { ...rule, method: run.method, size: own.size, runs: [own], run: own, objective, bound };
}

async function studyOf(
  reader: Reader,
  lineage: Lineage,
  evaluations: readonly Evaluation[],
  solves: readonly Solve[],
  searches: Searches,
  settings: Settings,
): Promise<Study> {
  const { sense, outcomes, decision } = evaluations[0].value;
  const problem = problemOf(lineage, searches, evaluations[0].task);
  const selected = lineage
    .filter(({ uses, needed }) => uses === "select" && needed)
    .filter((select) => outputsOf(select, costsKind).some((costs) => evaluations.some(({ ref }) => same(ref, costs))))
    .map((select) => ({ select, solve: selectedBy(select, solves) }));
  const isOverAll = ({ task, value }: Solve): boolean =>
    same(value.outcomes, outcomes) && giversOf(lineage, task, "outcomes").at(0)?.options.size === undefined;
  const trials = pairTrials(solves, evaluations)
    .filter(isSolved)
    .filter(({ solution }) => !isOverAll(solution) || selected.some(({ solve }) => solve === solution));
  const methods = methodsOf(
    lineage,
    trials.map(({ solution }) => solution.task),
  );
  const runs: Run[] = [];
  for (const {
    solution: { task, value: solution },
    costs,
  } of trials) {
    const [set, method] = [await reader.load(solution.outcomes), methods.get(task)];
    if (method) runs.push({ task, solution, costs: costs.value, set, method, size: method.size ?? set.ids.length });
  }
  const entries = entriesOf(sense, runs);
  const selections = selected.flatMap(({ select, solve }) =>
    runs.filter(({ task }) => task === solve?.task).map((run) => selectionOf(select, run)),
  );
  const choices: readonly Entry[] = selections.length > 0 ? selections : entries;

  const known: Known[] = [];
  for (const { task, value: costs } of distinct(evaluations, ({ value }) => value.decision.hash)) {
    const run = runs.find((each) => each.costs === costs);
    const source = giversOf(lineage, task, "decision").at(0);
    // A table of costs names each decision by its only variable.
    known.push({
      costs,
      name: run ? describe(run) : source ? nameOf(source) : (await reader.load(costs.decision)).variables[0],
    });
  }
  const own = [...searches].filter(([task]) => evaluations.some((each) => each.task === task));
  for (const [, { best: costs }] of own) {
    if (known.some((each) => same(each.costs.decision, costs.decision))) continue;
    known.push({ costs, name: "the trials of a search" });
  }
  const { best } = bestOf(
    sense,
    known.map((each) => ({ best: each, objective: each.costs.objective })),
  );
  const { base, neutral } = await loadNeutral(reader, (await reader.load(decision)).problem);
  const builders = lineage.filter(({ uses }) => uses === "features" || uses === "refine");
  const pooled = new Set(builders.flatMap((task) => giversOf(lineage, task, "costs")));
  const pool = distinct(
    evaluations.filter(({ task }) => pooled.has(task)),
    ({ value }) => value.decision.hash,
  );
  const trial = pool.length > 1 ? pool.map(({ value }) => value) : known.map(({ costs }) => costs);
  const loss = ({ objective }: Costs): number => shortfall(sense, objective, best.costs.objective);
  const usual = ceiling(trial.map(loss));
  const chosen = choices.length > 0 ? rank(sense, choices).chosen : undefined;
  const shown = featured({ chosen, best });
  const bounds = solves
    .filter(({ task, value }) => same(value.outcomes, outcomes) && problemOf(lineage, searches, task) === problem)
    .map(({ value }) => value.bound)
    .concat(own.flatMap(([, { bound }]) => bound ?? []))
    .filter(Number.isFinite);
  const data = await reader.load(outcomes);
  const airTraffic = base.type === "air-traffic";
  return {
    ...settings,
    lineage,
    name: nameOf((evaluations.find(({ task }) => task.needed) ?? evaluations[0]).task),
    sense,
    data,
    time: timeOf(data, airTraffic),
    neutral: neutral.hash,
    airTraffic,
    separatePeriods: restsOnPeriods(
      lineage,
      evaluations.map(({ task }) => task),
    ),
    entries,
    selections,
    chosen,
    scenarioOf: chosen && (await membersOf(reader, lineage, chosen.run)),
    decisions: await Promise.all(
      (isBest({ best }, shown) ? [shown] : [shown, best.costs]).map((costs) => reader.load(costs.decision)),
    ),
    bound: bounds.sort((a, b) => shortfall(sense, b, a)).at(0),
    searches: new Map(own),
    known,
    best,
    pool: trial.filter((costs) => loss(costs) <= usual),
    outliers: trial.filter((costs) => loss(costs) > usual),
    amount: formatLike(best.costs.objective),
  };
}

function problemOf(lineage: Lineage, searches: Searches, task: TracedTask): string | undefined {
  return searches.get(task)?.problem ?? outputsOf(giversOf(lineage, task, "problem").at(0), problemKind).at(0)?.hash;
}

/** The studies among the tasks, and the solves that are in none because their decisions were not evaluated. */
export async function findStudies(
  reader: Reader,
  lineage: Lineage,
  settings: Settings,
): Promise<{ studies: Study[]; unevaluated: TracedTask[] }> {
  // `select` only hands on what other tasks made.
  const makers = lineage.filter(({ uses }) => uses !== "select");
  const evaluations = await loadOutputs(reader, makers, costsKind);
  const solves = await loadOutputs(reader, makers, solutionKind);
  const searches = await findSearches(reader, makers);
  const groups = groupBy(
    evaluations,
    ({ task, value }) => `${problemOf(lineage, searches, task)} ${value.outcomes.hash} ${value.sense}`,
  );
  const selected = new Set(
    lineage.flatMap((task) => (task.needed && task.uses === "select" ? task.outputs : [])).map(({ hash }) => hash),
  );
  const asked = groups.filter((group) => group.some(({ task, ref }) => task.needed || selected.has(ref.hash)));
  return {
    studies: await Promise.all(
      (asked.length > 0 ? asked : groups).map((group) => studyOf(reader, lineage, group, solves, searches, settings)),
    ),
    unevaluated: solves.filter(({ value }) => !isEvaluated(value.decision, evaluations)).map(({ task }) => task),
  };
}
