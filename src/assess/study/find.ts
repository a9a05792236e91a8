// Builds the studies of a run from the trials that its tasks gave.
import { distinct, groupBy } from "../../math/groups.ts";
import { bestOf, rank, shortfall, type Bounded } from "../../model/ranking.ts";
import { costsKind, problemKind, solutionKind, type Costs, type Sense, type Solution } from "../../model/results.ts";
import { traitsOf } from "../../problems/open.ts";
import { loadNeutral } from "../../problems/risk.ts";
import type { TracedTask } from "../../task/inputs.ts";
import { isEvaluated, isSolved, loadOutputs, pairTrials, same, type Output, type Reader } from "../trials.ts";
import {
  allGiversOf,
  giversOf,
  isReview,
  nameOf,
  outputsOf,
  restsOnPeriods,
  withAncestors,
  type Lineage,
} from "./lineage.ts";
import { methodsOf } from "./methods.ts";
import { findSearches, type Searches } from "./searches.ts";
import { describe, meanOf, type Entry, type Known, type Run, type Study } from "./study.ts";

type Solve = Output<Solution, TracedTask>;
type Evaluation = Output<Costs, TracedTask>;

/** All that the tasks gave. */
interface Findings {
  readonly reader: Reader;
  readonly lineage: Lineage;
  readonly solves: readonly Solve[];
  readonly searches: Searches;
  readonly selectors: Lineage;
}

const problemOf = ({ lineage, searches }: Findings, task: TracedTask): string | undefined =>
  searches.get(task)?.problem ?? outputsOf(giversOf(lineage, task, "problem").at(0), problemKind).at(0)?.hash;

const gave = ({ outputs }: TracedTask, { ref }: Solve | Evaluation): boolean => outputs.some((own) => same(own, ref));

/** A task with a method solved its own small model, even if that has all the outcomes. */
const isWhole = ({ task, value }: Solve, { outcomes }: Costs): boolean =>
  !task.method && same(value.outcomes, outcomes);

export const bestByCosts = <T extends { readonly costs: Costs }>(sense: Sense, all: readonly T[]): T =>
  bestOf(
    sense,
    all.map((item) => ({ item, objective: item.costs.objective })),
  ).item;

function entryOf(all: readonly Run[], size: number): Entry {
  const runs = distinct(all, ({ method, solution }) => `${method.draw} ${solution.outcomes.hash}`);
  const run = bestByCosts(runs[0].costs.sense, runs);
  const mean = (field: keyof Bounded): number => meanOf(runs.map(({ costs }) => costs[field]));
  return { method: run.method, size, runs, run, objective: mean("objective"), bound: mean("bound") };
}

const askedSize = ({ method, size }: Run): number => method.size ?? size;

const entriesOf = (runs: readonly Run[]): Entry[] =>
  groupBy(runs, ({ method }) => method.name).flatMap((ofMethod) =>
    groupBy(ofMethod, askedSize)
      .map((ofSize) => entryOf(ofSize, askedSize(ofSize[0])))
      .sort((a, b) => a.size - b.size),
  );

/** Equal sets share a solution, so the stage that the selection names comes first. */
function selectedBy(selector: TracedTask, solves: readonly Solve[]): TracedTask | undefined {
  const equal = solves.filter((solve) => gave(selector, solve)).map(({ task }) => task);
  return equal.find(({ stage }) => stage === selector.metrics.stage) ?? equal.at(0);
}

async function runsOf(found: Findings, evaluations: readonly Evaluation[], selected: Lineage): Promise<Run[]> {
  const { reader, lineage } = found;
  const isReference = (solve: Solve): boolean =>
    isWhole(solve, evaluations[0].value) && giversOf(lineage, solve.task, "outcomes").at(0)?.options.size === undefined;
  // A solve of another study may reach the same decision, and is no trial of this one.
  const behindThem = new Set(
    withAncestors(
      lineage,
      evaluations.map(({ task }) => task),
    ),
  );
  const isOwn = (solve: Solve): boolean => behindThem.has(solve.task) && !isReference(solve);
  const solves = found.solves.filter((solve) => selected.includes(solve.task) || isOwn(solve));
  const trials = pairTrials(solves, evaluations).filter(isSolved);
  const methods = methodsOf(
    lineage,
    trials.map(({ solution }) => solution.task),
  );
  return Promise.all(
    trials.map(async ({ solution: { task, value: solution }, costs }, n) => {
      const set = await reader.load(solution.outcomes);
      // Options alone do not tell what a search for a given regret has made its small model of.
      const method = found.searches.get(task)?.small
        ? { ...methods[n], unit: methods[n].unit ?? "segment" }
        : methods[n];
      const size = method.unit ? Number(task.metrics.size) : set.ids.length;
      return { task, method, set, size, solution, costs: costs.value };
    }),
  );
}

async function nameOfDecision(found: Findings, { task, value }: Evaluation, runs: readonly Run[]): Promise<string> {
  const run = runs.find(({ costs }) => costs === value);
  if (run) return describe({ method: run.method, size: askedSize(run) });
  // A table of costs names each decision by its only variable.
  if (task.results?.role === "pool") return (await found.reader.load(value.decision)).variables[0];
  return nameOf(giversOf(found.lineage, task, "decision").at(0) ?? task);
}

/** Names the task that gave an artifact to `task`, or else `task` itself. */
function sourceOf({ lineage }: Findings, task: TracedTask, hash?: string): string {
  const givers = allGiversOf(lineage, task);
  return nameOf(givers.find(({ outputs }) => outputs.some((ref) => ref.hash === hash)) ?? task);
}

function nameOfStudy(found: Findings, { task, value }: Evaluation, others: readonly Evaluation[]): string {
  const problem = problemOf(found, task);
  const isShared = others.some((other) => other.task !== task && problemOf(found, other.task) === problem);
  return `${sourceOf(found, task, problem)}${isShared ? ` on ${sourceOf(found, task, value.outcomes.hash)}` : ""}`;
}

async function studyOf(found: Findings, evaluations: readonly Evaluation[], name: string): Promise<Study> {
  const { reader, lineage, solves } = found;
  const [{ task: first, value: sample }] = evaluations;
  const { sense } = sample;
  const tasks = evaluations.map(({ task }) => task);
  const searches = new Map([...found.searches].filter(([task]) => tasks.includes(task)));
  const selectors = found.selectors.filter((selector) => evaluations.some((costs) => gave(selector, costs)));
  const runs = await runsOf(
    found,
    evaluations,
    selectors.flatMap((selector) => selectedBy(selector, solves) ?? []),
  );
  const entries = entriesOf(runs);
  const selections = selectors.flatMap((selector) => {
    const selected = selectedBy(selector, solves);
    const rule = { by: nameOf(selector), tolerance: selector.results?.tolerance ?? 0 };
    return runs.filter(({ task }) => task === selected).map((run) => ({ ...entryOf([run], run.size), ...rule }));
  });
  const choices: readonly Entry[] = selections.length > 0 ? selections : entries;

  const named: Known[] = [];
  for (const each of evaluations) named.push({ costs: each.value, name: await nameOfDecision(found, each, runs) });
  for (const { best } of searches.values()) named.push({ costs: best, name: "the trials of a search" });
  const known = distinct(named, ({ costs }) => costs.decision.hash);
  const builders = lineage.filter(({ results }) => !isReview(results));
  const pooled = new Set(builders.flatMap((task) => giversOf(lineage, task, "costs")));
  const pool = distinct(
    evaluations.filter(({ task }) => pooled.has(task)),
    ({ value }) => value.decision.hash,
  );
  const bounds = solves
    .filter((solve) => isWhole(solve, sample) && problemOf(found, solve.task) === problemOf(found, first))
    .map(({ value }) => value.bound)
    .concat([...searches.values()].flatMap(({ bound }) => bound ?? []));
  const graded = evaluations
    .filter(({ task }) => searches.has(task) && outputsOf(task, solutionKind).length === 0)
    .map(({ value }) => ({ costs: value }));
  const { base, neutral } = await loadNeutral(reader, (await reader.load(sample.decision)).problem);
  return {
    lineage,
    name,
    sense,
    data: await reader.load(sample.outcomes),
    neutral: neutral.hash,
    traits: traitsOf(base),
    separatePeriods: restsOnPeriods(lineage, tasks),
    cutShort: tasks.some(({ cutShort }) => cutShort),
    entries,
    selections,
    chosen: choices.length > 0 ? rank(sense, choices).chosen : undefined,
    given: graded.length > 0 ? bestByCosts(sense, graded).costs : undefined,
    bound: bounds.filter(Number.isFinite).sort((a, b) => shortfall(sense, b, a))[0],
    searches,
    known,
    best: bestByCosts(sense, known),
    pool: pool.length > 1 ? pool.map(({ value }) => value) : known.map(({ costs }) => costs),
  };
}

/** The studies among the tasks, and the solves that are in none because their decisions were not evaluated. */
export async function findStudies(
  reader: Reader,
  lineage: Lineage,
): Promise<{ studies: Study[]; unevaluated: Lineage }> {
  const makers = lineage.filter(({ results }) => results?.role !== "selection");
  const selectors = lineage.filter(({ results, needed }) => results?.role === "selection" && needed);
  const evaluations = await loadOutputs(reader, makers, costsKind);
  const solves = await loadOutputs(reader, makers, solutionKind);
  const found = { reader, lineage, solves, selectors, searches: await findSearches(reader, makers) };
  const groups = groupBy(
    evaluations,
    ({ task, value }) => `${problemOf(found, task)} ${value.outcomes.hash} ${value.sense}`,
  );
  const isAsked = (costs: Evaluation): boolean => costs.task.needed || selectors.some((task) => gave(task, costs));
  const asked = evaluations.some(isAsked) ? groups.filter((group) => group.some(isAsked)) : groups;
  const firsts = asked.map(([first]) => first);
  return {
    studies: await Promise.all(asked.map((group) => studyOf(found, group, nameOfStudy(found, group[0], firsts)))),
    unevaluated: solves.filter(({ value }) => !isEvaluated(value.decision, evaluations)).map(({ task }) => task),
  };
}
