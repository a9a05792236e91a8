// From the options of `grade` to a search around what was given, and from its answer to the stage's results.
import { asTable } from "../../formats/tables/convert/to-csv.ts";
import type { NumberChoice } from "../../formats/tables/csv/decimal-marks.ts";
import { readDecision } from "../../formats/tables/decision.ts";
import { readScenarioSet } from "../../formats/tables/scenario-set.ts";
import { readSegments } from "../../formats/tables/segments.ts";
import { outcomesKind, type Outcomes } from "../../model/outcomes.ts";
import { decisionKind, solutionKind, type ProblemData } from "../../model/results.ts";
import { openProblem } from "../../problems/open.ts";
import { riskFigures } from "../../solve/risk-costs.ts";
import type { CoordinatingTask } from "../../task/define.ts";
import { UserError } from "../../task/errors.ts";
import type { Ref } from "../../task/ref.ts";
import type { Metrics, TaskResult } from "../../task/task.ts";
import { membershipKind, type Membership } from "../clustering/cluster.ts";
import type { Answer } from "../search/answer.ts";
import type { Judge, Priced, SmallModel } from "../search/parts.ts";
import { reductionKind, type Reduction } from "../search/result.ts";
import { HorizonJudge, type OnHorizon } from "../segments/judge.ts";
import { mergeJob, SegmentProposer, type Segmented } from "../segments/proposer.ts";
import { OutcomesJudge } from "../sets/judge.ts";
import { membershipJob } from "../sets/membership.ts";
import { totalsOf, withTotals, type OnOutcomes, type Steps } from "../sets/steps.ts";
import { givenDecision, searchAround, type Given, type Grading } from "./given.ts";

interface Options extends NumberChoice {
  readonly decision: string | undefined;
  readonly scenarios: string | undefined;
  readonly segments: string | undefined;
  readonly sheet: string | undefined;
  readonly gap: number | undefined;
  readonly "time-limit": number | undefined;
  readonly seed: number;
}

type GradeTask = CoordinatingTask<Options, { readonly problem: Ref<ProblemData>; readonly outcomes: Ref<Outcomes> }>;

interface Graded {
  readonly answer: Answer<SmallModel, Priced>;
  /** About the file. */
  readonly warnings: readonly string[];
  readonly set?: { readonly scenarios: Ref<Outcomes>; readonly membership: Ref<Membership> };
  readonly small?: Reduction["small"];
}

async function gradeDecision<P extends Priced>(task: GradeTask, judge: Judge<P>, grading: Grading): Promise<Graded> {
  const { problem, outcomes } = task.inputs;
  const opened = openProblem(await task.load(problem));
  const warnings: string[] = [];
  const values = readDecision(await asTable(await task.read("decision"), task.options), opened, task.options, warnings);
  const decision = await task.save(decisionKind, { problem, variables: opened.variables, values });
  return { answer: await searchAround(task, judge, givenDecision(judge, decision, outcomes), grading), warnings };
}

/** The `work-limit` for a set with integers, unless the user asks for a gap. */
const SET_WORK = 120;

async function gradeScenarios(task: GradeTask, judge: OutcomesJudge, grading: Grading): Promise<Graded> {
  const { problem, outcomes } = task.inputs;
  const { steps, gap } = grading;
  const file = await asTable(await task.read("scenarios"), task.options);
  const { set, warnings } = readScenarioSet(file, judge.outcomes, outcomes, task.options);
  const scenarios = await task.save(outcomesKind, set);
  const given: Given<SmallModel, OnOutcomes> = {
    words: { model: "set", parts: "scenarios", remedy: "" },
    model: { size: set.ids.length, method: "given", relaxes: false },
    async solve(limited) {
      const options = gap === undefined ? { "work-limit": SET_WORK } : { gap };
      const done = await steps.solve(limited, { label: "the set", inputs: { problem, outcomes: scenarios }, options });
      const ref = done.output(solutionKind);
      const solution = await task.load(ref);
      const accuracy = solution.status === "optimal" ? "proved" : "limited";
      return { ref, solution, accuracy, work: Number(done.metrics.work ?? 0) };
    },
  };
  const answer = await searchAround(task, judge, given, grading);

  // The costs in scenarios that were never observed come after those in the outcomes.
  const [{ best }] = answer.problems;
  const count = judge.outcomes.ids.length;
  const rows = Array.from(set.source?.rows ?? [], (row, s) => (row < 0 ? count + s : row));
  const inputs = { problem, outcomes: scenarios, decision: best.decision };
  const more = rows.some((row) => row >= count) ? await totalsOf(task, { label: "the set", inputs, options: {} }) : [];
  const { stored: totals } = await withTotals(task, Float64Array.from([...best.totals, ...more]));
  const { output: membership } = await task.run(membershipJob, { outcomes, scenarios, totals, rows });
  return { answer, warnings, set: { scenarios, membership } };
}

async function gradeSegments(task: GradeTask, judge: HorizonJudge, grading: Grading): Promise<Graded> {
  const file = await asTable(await task.read("segments"), task.options);
  const { segments, warnings } = readSegments(file, judge.data.chronology);
  const { output: merged } = await task.run(mergeJob, { problem: judge.problem, segments });
  const proposer = new SegmentProposer(judge, task.options);
  const given: Given<Segmented, OnHorizon> = {
    words: proposer.words,
    model: { ...merged, segments, size: segments.length, method: "given" },
    // The decision of a coarse solve would be priced for nothing.
    async solve(limited, label, model) {
      const first = await proposer.solve(limited, label, model, 0);
      return first.accuracy === "coarse" ? proposer.solve(limited, label, model, 0, undefined, first) : first;
    },
  };
  return {
    answer: await searchAround(task, judge, given, grading),
    warnings,
    small: { model: merged.model, segments },
  };
}

async function graded(task: GradeTask, steps: Steps): Promise<Graded> {
  const { inputs, options } = task;
  const grading = { steps, outcomes: inputs.outcomes, gap: options.gap, timeLimit: options["time-limit"] };
  const opened = openProblem(await task.load(inputs.problem));
  const chronological = opened.traits?.chronological;
  const [fits, other] = chronological ? (["segments", "scenarios"] as const) : (["scenarios", "segments"] as const);
  if (options[other] !== undefined) {
    const reason = `The problem from ${task.origin(inputs.problem)} is ${chronological ? "" : "not "}chronological, so it has no ${other}`;
    throw new UserError({ reason, hint: `Give \`${fits}\` or \`decision\`` });
  }
  if (chronological) {
    const judge = new HorizonJudge(inputs.problem, chronological);
    return (options.decision === undefined ? gradeSegments : gradeDecision)(task, judge, grading);
  }
  const judge = new OutcomesJudge(steps, inputs, opened, await task.load(inputs.outcomes), options.seed);
  return (options.decision === undefined ? gradeScenarios : gradeDecision)(task, judge, grading);
}

const OF_SMALL_MODELS = ["in-sample", "gap", "size"];

export async function grade(task: GradeTask, steps: Steps): Promise<TaskResult> {
  const { outcomes } = task.inputs;
  const { answer, warnings, set, small } = await graded(task, steps);
  const { ids, probabilities } = await task.load(outcomes);
  const itself = { outcomes, scenarios: outcomes, scenarioOf: Int32Array.from(ids.keys()) };
  const { scenarios, membership } = set ?? { scenarios: outcomes, membership: await task.save(membershipKind, itself) };
  const isSolved = task.options.decision === undefined;
  const [{ own }] = answer.problems;
  const costs = await task.load(own.costs);
  const reduction = await task.save(reductionKind, {
    ...answer.reduction,
    scenarios,
    sets: [],
    ...(small && { small }),
  });
  const metrics: Metrics = Object.fromEntries(
    Object.entries(answer.metrics).filter(([name]) => isSolved || !OF_SMALL_MODELS.includes(name)),
  );
  return {
    outputs: [scenarios, own.decision, ...(isSolved ? [answer.solution] : []), own.costs, membership, reduction],
    metrics: { ...metrics, ...(costs.risk && riskFigures(costs, costs.risk.level, probabilities)) },
    warnings: [...warnings, ...answer.warnings],
    cutShort: answer.cutShort,
  };
}
