// Fit a set, solve over it, evaluate the decision on all the data, and let the next fit learn from its costs.
import type { Outcomes } from "../../model/outcomes.ts";
import { shortfall } from "../../model/ranking.ts";
import { solutionKind, type Costs, type Decision, type ProblemData, type Solution } from "../../model/results.ts";
import { openProblem } from "../../problems/open.ts";
import type { CoordinatingTask } from "../../task/define.ts";
import { findingOf, isRefusal, UserError } from "../../task/errors.ts";
import type { Ref } from "../../task/ref.ts";
import { Pool } from "../search/pool.ts";
import { pricedAt, priceOnAll, type OnOutcomes, type Steps } from "../sets/steps.ts";
import { fitJob, type ChosenSet } from "./fit.ts";
import { inventJob } from "./invent.ts";
import { referenceJob } from "./reference.ts";

interface RefineInputs {
  readonly problem: Ref<ProblemData>;
  readonly outcomes: Ref<Outcomes>;
  readonly costs: readonly Ref<Costs>[];
}

interface RefineOptions {
  readonly size: number;
  readonly rounds: number;
  readonly invent: boolean;
  readonly gap: number | undefined;
  readonly "time-limit": number | undefined;
  readonly "evaluation-gap": number | undefined;
}

type RefineTask = CoordinatingTask<RefineOptions, RefineInputs>;

interface Round extends ChosenSet {
  readonly number: number;
  /** Absent when the solve failed. */
  readonly solved?: { readonly solution: Ref<Solution>; readonly decision: Ref<Decision>; readonly inSample: number };
  /** Absent when the round failed, or its decision is infeasible for some outcome. */
  readonly costs?: Costs;
  readonly note: string;
}

type FeasibleRound = Required<Round>;

interface Refined {
  readonly rounds: readonly Round[];
  readonly best: FeasibleRound;
  readonly warnings: readonly string[];
}

async function startingPool(task: RefineTask): Promise<Pool<OnOutcomes>> {
  const { problem, outcomes } = task.inputs;
  // A decision for a problem is also one for whatever `soften` or `program` makes of that problem.
  const own = new Set([problem, ...openProblem(await task.load(problem)).originals].map(({ hash }) => hash));
  const priced: OnOutcomes[] = [];
  for (const ref of task.inputs.costs) {
    const costs = await task.load(ref);
    const stray =
      costs.outcomes.hash === outcomes.hash
        ? !own.has((await task.load(costs.decision)).problem.hash) && { what: "problem", input: problem }
        : { what: "outcomes", input: outcomes };
    if (stray) {
      throw new UserError({
        reason: `${task.origin(ref)} was not evaluated on the ${stray.what} of ${task.origin(stray.input)}`,
        hint: `Give both stages the same ${stray.what} in \`needs\``,
      });
    }
    priced.push(await pricedAt(task, ref));
  }
  return new Pool<OnOutcomes>().with(priced);
}

/** The feasible round with the best out-of-sample objective, and the earliest of equals. */
function bestOf(rounds: readonly Round[]): FeasibleRound | undefined {
  const feasible = rounds.filter((round): round is FeasibleRound => round.costs !== undefined);
  return feasible.sort((a, b) => shortfall(a.costs.sense, a.costs.objective, b.costs.objective)).at(0);
}

/** Numerical trouble, say, costs only its round. A bug, a crash or a full disk ends the task, so that none is stored. */
function orRefusal<T>(work: Promise<T>): Promise<T | Error> {
  return work.catch((thrown: unknown) => {
    if (isRefusal(thrown)) return thrown;
    throw thrown;
  });
}

const costsIn = ({ members }: Pool<OnOutcomes>): Ref<Costs>[] => members.flatMap(({ costs }) => costs ?? []);

function price(task: RefineTask, steps: Steps, label: string, decision: Ref<Decision>): Promise<OnOutcomes> {
  const { problem, outcomes } = task.inputs;
  const options = { gap: task.options["evaluation-gap"] };
  return priceOnAll(task, steps, { label, inputs: { problem, outcomes, decision }, options });
}

/** Of the outcomes in which a decision is infeasible, the one that costs the pool most: to cope with it helps most. */
function rowToBlame({ totals }: OnOutcomes, { members }: Pool<OnOutcomes>): number {
  const feasible = members.filter(({ costs }) => costs);
  const cost = (row: number): number => feasible.reduce((sum, member) => sum + member.totals[row], 0);
  const rows = [...totals.keys()].filter((row) => totals[row] === Infinity);
  return rows.reduce((worst, row) => (cost(row) > cost(worst) ? row : worst));
}

/** The last round's set with damaging outcomes merged into it, if that round was feasible and any merge helps. */
async function inventSet(
  task: RefineTask,
  steps: Steps,
  pool: Pool<OnOutcomes>,
  last: Round | undefined,
): Promise<ChosenSet | null> {
  const current = last?.solved && pool.get(last.solved.decision)?.costs;
  if (!task.options.invent || !last || !current) return null;
  const { output: decision } = await task.run(referenceJob, costsIn(pool));
  const { costs: reference } = await price(task, steps, `reference for round ${last.number + 1}`, decision);
  if (!reference) return null;
  const gap = task.options["evaluation-gap"];
  const request = { outcomes: task.inputs.outcomes, scenarios: last.scenarios, current, reference };
  return (await task.run(inventJob, { ...request, ...(gap !== undefined && { gap }) })).output;
}

function noneFeasible(rounds: readonly Round[], failures: readonly Error[]): UserError {
  const infeasible = rounds.findLast(({ note }) => note.startsWith("infeasible"));
  const [first] = failures;
  if (!infeasible)
    return new UserError({ reason: `Every round failed. In ${first.message}`, finding: findingOf(first) });
  const others = first ? `, and ${failures.length} failed (${first.message})` : "";
  return new UserError({
    reason: `No round found a decision that suits every outcome: the last was ${infeasible.note}${others}`,
    hint: "Raise `size` or `rounds`, or let the second stage fall short at a cost",
  });
}

export async function refine(task: RefineTask, steps: Steps): Promise<Refined> {
  const { problem, outcomes } = task.inputs;
  const { size, rounds: total, gap, "time-limit": timeLimit } = task.options;
  let pool = await startingPool(task);
  const rounds: Round[] = [];
  const failures: Error[] = [];
  const warnings: string[] = [];
  let required: number[] = [];

  // A subtask's message starts with its label, and so names the round.
  const skip = (round: Round, failure: Error): void => {
    rounds.push(round);
    failures.push(failure);
    warnings.push(`Went on without ${failure.message}`);
  };

  for (let number = 1; number <= total; number++) {
    task.progress({ done: number - 1, total, unit: "rounds", objective: bestOf(rounds)?.costs.objective });
    const label = `round ${number}`;
    const tried = rounds.map(({ rows }) => rows);
    let invented = await orRefusal(inventSet(task, steps, pool, rounds.at(-1)));
    if (invented instanceof Error) {
      warnings.push(`Round ${number} could invent no scenarios, and fitted observed ones: ${invented.message}`);
      invented = null;
    }
    const set = invented ?? (await task.run(fitJob, { outcomes, pool: costsIn(pool), size, required, tried })).output;
    if (!set) break;

    const request = { label, inputs: { problem, outcomes: set.scenarios }, options: { gap, "time-limit": timeLimit } };
    const solution = await orRefusal(steps.solve(task, request).then((done) => done.output(solutionKind)));
    if (solution instanceof Error) {
      skip({ number, ...set, note: "the solve failed" }, solution);
      continue;
    }
    const { decision, objective: inSample } = await task.load(solution);
    const round = { number, ...set, solved: { solution, decision, inSample } };
    const evaluated = await orRefusal(price(task, steps, label, decision));
    if (evaluated instanceof Error) {
      skip({ ...round, note: "the evaluation failed" }, evaluated);
      continue;
    }
    if (!evaluated.costs) {
      const row = rowToBlame(evaluated, pool);
      required = [...new Set([...required, row])].slice(-size);
      rounds.push({ ...round, note: `infeasible in outcome "${(await task.load(outcomes)).ids[row]}"` });
      continue;
    }
    const twin = rounds.find(({ solved }) => solved?.decision.hash === decision.hash);
    const note = twin ? `the decision of round ${twin.number}` : pool.get(decision) ? "a pool decision" : "";
    rounds.push({ ...round, costs: await task.load(evaluated.costs), note });
    pool = pool.with([evaluated]);
  }

  const best = bestOf(rounds);
  if (!best) throw noneFeasible(rounds, failures);
  return { rounds, best, warnings };
}
