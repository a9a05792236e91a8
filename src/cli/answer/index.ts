// The dozen lines with which a run ends.
import { findStudies } from "../../assess/study/find.ts";
import { isTrial, nameOf, outputsOf, restsOnPeriods, type Lineage } from "../../assess/study/lineage.ts";
import { verdictOf } from "../../assess/study/regret.ts";
import { describe, featured, sizeInWords, type Study } from "../../assess/study/study.ts";
import type { Reader } from "../../assess/trials.ts";
import type { TaskReport } from "../../engine/events.ts";
import type { Plan } from "../../engine/pipeline/plan.ts";
import type { RunReport } from "../../engine/run.ts";
import { cachingLoader } from "../../engine/store/loader.ts";
import { outcomesKind } from "../../model/outcomes.ts";
import { solutionKind } from "../../model/results.ts";
import { SEPARATE_PERIODS } from "../../model/separate-periods.ts";
import { traitsOf } from "../../problems/open.ts";
import { holdOutInWords, ownGapInWords, selectionInWords, WORST_VARIANT } from "../../report/verdict.ts";
import type { TracedTask } from "../../task/inputs.ts";
import { resultStages, section, stageTables } from "../results.ts";
import { decisionLines, scenarioLines } from "./choice.ts";
import { methodLines, studyLines } from "./comparison.ts";
import { list, oneLine, prose, several } from "./layout.ts";
import { lineageOf } from "./lineage.ts";
import { fileLines, troubleLines } from "./notes.ts";
import { costLines, FIGURES, horizonOf, solveLines, withRegret } from "./quality.ts";

/** How a command that wrote the pipeline itself speaks of the run. */
export interface Voice {
  /** Puts a stage's error or warning in the command's terms. */
  readonly reword: (message: string) => string;
  /** What the command wrote, beside the stages' files. */
  readonly written: readonly string[];
}

const MOST_ROWS = 10;

function originLines(study: Study, compared: boolean): string[] {
  const { chosen, given, selections, best, known } = study;
  if (!chosen) return known.length > 1 && !given ? prose("Best", best.name) : [];
  const selection = selections.find(({ run }) => run === chosen.run);
  if (selection) return prose("Chosen", `From ${nameOf(selection.run.task)}`, selectionInWords(selection, FIGURES));
  const runs = chosen.runs.length > 1 ? `; below is the best of its ${several(chosen.runs.length, "run")}` : "";
  return compared ? prose("Best", `${describe(chosen)}${runs}`) : [];
}

async function answerLines(reader: Reader, study: Study, isOneOfSeveral: boolean): Promise<string[]> {
  const run = study.chosen?.run;
  const costs = featured(study);
  const verdict = verdictOf(study);
  const compared = methodLines(study);
  const problem = prose("Problem", verdict.variants ? `${study.name}, ${WORST_VARIANT}` : study.name);
  const lines = withRegret(verdict, [
    ...(verdict.variants && !isOneOfSeveral ? problem : []),
    ...compared,
    ...originLines(study, compared.length > 0),
    ...(run?.method.unit
      ? prose("Model", [sizeInWords(run), ...horizonOf(study.traits)].join(" in place of "))
      : run
        ? await scenarioLines(reader, run.set)
        : []),
    ...(run ? prose("Gap", ...ownGapInWords(run, FIGURES)) : []),
    ...(await decisionLines(reader, costs.decision)),
    ...costLines(study, costs),
  ]);
  return [
    ...(isOneOfSeveral ? problem : []),
    ...lines,
    ...(run ? prose("Hold-out", ...holdOutInWords(run.task, FIGURES)) : []),
  ];
}

interface Told {
  readonly lines: readonly string[];
  /** Whether the lines hold what this task found. */
  readonly covers: (task: TracedTask) => boolean;
}

/** Where nothing was evaluated: the only solve, or else the only scenario set. */
async function unevaluated(reader: Reader, lineage: Lineage): Promise<Told | undefined> {
  const solves = lineage.filter((task) => task.needed && outputsOf(task, solutionKind).length > 0);
  const [task, ...others] = solves.length > 0 ? solves : lineage.filter(({ needed, method }) => needed && method);
  if (!task || others.length > 0) return undefined;
  const covers = ({ stage }: TracedTask): boolean => stage === task.stage && task.results?.role !== "rounds";
  const [solved] = outputsOf(task, solutionKind);
  const solution = solved && (await reader.load(solved));
  const ref = solution?.outcomes ?? outputsOf(task, outcomesKind).at(0);
  if (!ref) return undefined;
  const set = await reader.load(ref);
  const traits = solution ? traitsOf(await reader.load((await reader.load(solution.decision)).problem)) : {};
  const choice = [
    ...(set.source || !solution ? await scenarioLines(reader, set) : []),
    ...(solution ? await decisionLines(reader, solution.decision) : []),
  ];
  return { lines: solution && !task.method ? solveLines(solution, set, traits, choice) : choice, covers };
}

async function tell(reader: Reader, lineage: Lineage): Promise<Told | undefined> {
  const { studies } = await findStudies(reader, lineage);
  // Evaluations that only feed other stages are a pool, and no answer.
  const judged = lineage.some(({ needed, results }) => needed && isTrial(results));
  const plain = judged ? undefined : await unevaluated(reader, lineage);
  if (plain || studies.length === 0) return plain;
  const covers = ({ results }: TracedTask): boolean => isTrial(results);
  const deciding = studies.filter(({ searches }) => searches.size > 0);
  const selecting = studies.filter(({ selections }) => selections.length > 0);
  const main = [studies, selecting, deciding].find(({ length }) => length === 1)?.[0];
  if (!main) return { lines: studyLines("Results", studies), covers };
  const others = studies.filter((study) => study !== main);
  const also = others.length > 0 ? studyLines("Also", others) : [];
  return { lines: [...(await answerLines(reader, main, others.length > 0)), ...also], covers };
}

/** The answer, then the results of users' own stages. With no answer, every stage that has results shows them. */
async function planLines(reader: Reader, plan: Plan, reports: readonly TaskReport[]): Promise<string[]> {
  const lineage = lineageOf(plan, reports);
  const told = await tell(reader, lineage);
  const stagesWhere = (holds: (task: TracedTask) => boolean): string[] =>
    lineage.filter(holds).map(({ stage }) => stage);
  const silent = stagesWhere((task) => task.results?.role === "output" || told?.covers(task) === true);
  const own = plan.tasks.filter(({ type }) => type.code).map(({ stage }) => stage);
  const tabled = new Set([...own, ...stagesWhere(({ results }) => results?.role === "rounds")]);
  const rest = resultStages(plan, reports)
    .filter(([{ stage }]) => !silent.includes(stage))
    .map((tasks) => ({ stage: tasks[0].stage, tables: stageTables(tasks[0].stage, tasks) }))
    .filter(({ tables }) => tables.length > 0);
  const shown = rest.filter(({ stage }) => !told || tabled.has(stage));
  const named = rest.filter((each) => !shown.includes(each)).map(({ stage }) => stage);
  const tables = shown
    .flatMap((each) => each.tables)
    .flatMap((table) => section(table, MOST_ROWS, "--tables has more"));
  return [
    ...(told?.lines ?? []),
    ...(told && restsOnPeriods(lineage, lineage) ? prose("Scope", SEPARATE_PERIODS) : []),
    ...(named.length > 0 ? list("More", "--tables shows the results of", named, 2) : []),
    ...(tables.length > 0 ? [...tables.slice(told ? 0 : 1), ""] : []),
  ];
}

export async function renderAnswer(
  plans: readonly Plan[],
  { tasks }: RunReport,
  store: string,
  { reword, written }: Voice = { reword: (message) => message, written: [] },
): Promise<string> {
  const reader = { load: cachingLoader(store) };
  const lines: string[] = [];
  let first = 0;
  for (const plan of plans) {
    const reports = tasks.slice(first, (first += plan.tasks.length));
    const own = [
      ...(await planLines(reader, plan, reports)),
      ...troubleLines(reports, reword),
      ...fileLines([...new Set([...reports.flatMap((task) => task.written ?? []), ...written])]),
    ];
    if (own.at(-1) === "") own.pop();
    if (own.length > 0) lines.push("", ...(plans.length > 1 ? [oneLine(plan.name)] : []), ...own);
  }
  return lines.map((line) => `${line}\n`).join("");
}
