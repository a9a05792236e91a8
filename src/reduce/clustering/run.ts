// Leads a cluster task from the main thread: choose centres, move them, group the outcomes, correct the weights.
import { UserError } from "../../task/errors.ts";
import { costsKind, relativeGap, type Costs } from "../../model/results.ts";
import type { EvaluationRequest } from "../../solve/chunks.ts";
import { PRECOMPUTED } from "../../problems/precomputed.ts";
import type { Choice, ClusterSettings } from "./cluster.ts";
import type { Distances } from "../distances.ts";
import type { Outcomes } from "../../model/outcomes.ts";
import type { CoordinatingTask, Subtask } from "../../task/define.ts";
import type { TaskResult } from "../../task/task.ts";
import type { Ref } from "../../task/ref.ts";
import { chooseJob, correctJob, groupJob, stepJob, type Known } from "./jobs.ts";
import { requireEvaluatedOn, type Pool } from "./pool.ts";

type Host = Pick<CoordinatingTask<unknown, unknown>, "run" | "load" | "origin" | "progress">;

interface ClusterRequest {
  readonly outcomes: Ref<Outcomes>;
  readonly distances: Ref<Distances>;
  /** For the correction. With none, it uses the pool of the features. */
  readonly costs: Pool;
  readonly settings: ClusterSettings;
  readonly correct: boolean;
  readonly budget: number;
  readonly evaluate: (label: string, inputs: Omit<EvaluationRequest, "gap">) => Promise<Subtask>;
}

/** Finds what synthetic outcomes cost under a pool's decisions, each different decision once. */
class Pricer {
  readonly #task: Host;
  readonly #evaluate: ClusterRequest["evaluate"];

  constructor(task: Host, evaluate: ClusterRequest["evaluate"]) {
    this.#task = task;
    this.#evaluate = evaluate;
  }

  async decisions(pool: Pool): Promise<Costs["decision"][]> {
    return await Promise.all(pool.map(async (costs) => (await this.#task.load(costs)).decision));
  }

  async price(label: string, outcomes: Ref<Outcomes>, pool: Pool): Promise<Pool> {
    const asked = new Map<string, Promise<Ref<Costs>>>();
    const ask = async (decision: Costs["decision"], place: number): Promise<Ref<Costs>> => {
      const { problem } = await this.#task.load(decision);
      if ((await this.#task.load(problem)).type === PRECOMPUTED) {
        throw new UserError({
          reason: "There is no model to find the costs of a made-up scenario",
          hint: "Use `k-median`, or `k-means` with `observed: true`",
        });
      }
      const done = await this.#evaluate(`${label} under pool decision ${place + 1}`, { problem, outcomes, decision });
      return done.output(costsKind);
    };
    const answers = (await this.decisions(pool)).map((decision, place) => {
      const answer = asked.get(decision.hash) ?? ask(decision, place);
      asked.set(decision.hash, answer);
      return answer;
    });
    return await Promise.all(answers);
  }
}

/** Rounds of binary-centroid, until no move is left to try or the budget of recourse solves is spent. */
async function moveCentres(task: Host, pricer: Pricer, start: Known & { pool: Pool; choice: Choice }, budget: number) {
  const { features, norm, pool, choice } = start;
  const solvesEach = new Set((await pricer.decisions(pool)).map(({ hash }) => hash)).size;
  if (budget < solvesEach) {
    throw new UserError({
      reason: `a budget of ${budget} cannot pay for one candidate, which takes ${solvesEach} recourse solves`,
      hint: "Raise `budget`, or use `k-median`",
    });
  }
  const batchSize = Math.max(16, 4 * choice.centres.length);
  let known: Known = { features, norm, batches: [] };
  for (let [round, spent, centres] = [1, 0, choice.centres]; ; round++) {
    const most = solvesEach === 0 ? batchSize : Math.min(batchSize, Math.floor((budget - spent) / solvesEach));
    const { output } = await task.run(stepJob, { known, centres, most });
    centres = output.centres;
    if (!output.synthetic) {
      // The bound of k-median holds only for observed centres.
      const status = choice.status === "time-limit" ? choice.status : null;
      const assigned = choice.assigned?.map((row) => (centres.includes(row) ? row : -1));
      return { known, spent, choice: { centres, ...(assigned && { assigned }), bound: null, status } };
    }
    const costs = await pricer.price(`round ${round}, made-up candidates`, output.synthetic, pool);
    known = { ...known, batches: [...known.batches, { outcomes: output.synthetic, costs }] };
    spent += output.count * solvesEach;
    if (solvesEach > 0) task.progress({ done: spent, total: budget, unit: "recourse solves" });
  }
}

async function findCentres(task: Host, pricer: Pricer, request: ClusterRequest) {
  const { outcomes, distances, costs, settings, correct } = request;
  const needsPool = correct && costs.length === 0;
  const { output } = await task.run(chooseJob, { outcomes, distances, settings, needsPool });
  if (!output) {
    throw new UserError({
      reason: `${task.origin(distances)} measured other outcomes than those of ${task.origin(outcomes)}`,
      hint: "Give this stage the same outcomes in `needs` as the `features` stage",
    });
  }
  const { features, norm, pool, choice, synthetic } = output;
  const batches = synthetic
    ? [{ outcomes: synthetic, costs: await pricer.price("made-up scenarios", synthetic, pool) }]
    : [];
  const known = { features, norm, batches };
  const found = { known, pool, choice, spent: 0 };
  // A proven cost of 0 leaves nothing to gain.
  if (settings.method !== "binary-centroid" || (choice.bound === 0 && choice.status === "optimal")) return found;
  return { ...found, ...(await moveCentres(task, pricer, { ...known, pool, choice }, request.budget)) };
}

export async function runCluster(task: Host, request: ClusterRequest): Promise<TaskResult> {
  const { costs, settings } = request;
  requireEvaluatedOn(request.outcomes, costs, await Promise.all(costs.map((ref) => task.load(ref))), task);
  const pricer = new Pricer(task, request.evaluate);
  const { known, choice, pool, spent } = await findCentres(task, pricer, request);
  const { output: groups } = await task.run(groupJob, { known, choice });
  const { cost, size, synthetic, membership } = groups;

  const warnings = [];
  if (size < settings.size) {
    const why =
      choice.bound === 0 ? "already cover every distinct outcome that can occur" : "are all that the method could use";
    warnings.push(`size is ${settings.size}, but ${size} ${why}`);
  }

  const correct = async (by: Pool) => {
    const own = synthetic > 0 ? await pricer.price("made-up scenarios", groups.scenarios, by) : null;
    return (await task.run(correctJob, { membership, pool: by, own })).output;
  };
  const corrected = request.correct ? await correct(costs.length > 0 ? costs : pool) : undefined;
  if (corrected && corrected.uncorrected.length > 0) {
    const { uncorrected } = corrected;
    const which = `${uncorrected.length} of ${size} weights were not corrected, the first being that of "${uncorrected[0]}"`;
    warnings.push(`${which}: its costs or its group's are zero, or change sign`);
  }

  const bound = choice.bound === null ? null : Math.min(choice.bound, cost);
  return {
    outputs: [(corrected ?? groups).scenarios, (corrected ?? groups).membership],
    metrics: {
      cost,
      bound,
      size,
      gap: bound === null ? null : relativeGap(cost, bound),
      status: choice.status,
      ...(synthetic > 0 && { "made-up": synthetic }),
      ...(spent > 0 && { spent }),
      ...(corrected && { weight: corrected.weight }),
    },
    warnings,
    cutShort: choice.status === "time-limit",
  };
}
