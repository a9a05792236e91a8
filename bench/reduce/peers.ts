// The regret of `reduce` beside that of the usual ways to a small set, with the recourse solves that each spent.
import { mean, printTable } from "../harness.ts";
import { CASES, type Case, type Instance } from "./cases.ts";
import { measure, objectives, regret, runOn, type Trial } from "./measure.ts";
import { chosen, describeSettings } from "./settings.ts";
import { tsamObjective, withoutTsam } from "./tsam.ts";

/** The thesis's pool: this many decisions, each solved over three sampled outcomes. */
const POOL = 10;

interface Entry {
  readonly method: string;
  readonly objective: number;
  readonly recourseSolves: number;
}

const judged = (set: string): string[] => [
  `${set}-decision: { uses: solve, needs: [problem, ${set}] }`,
  `${set}-costs: { uses: evaluate, needs: [problem, ${set}-decision] }`,
];

const sampled = (set: string, size: number, seed: number): string[] => [
  `${set}: { uses: sample, needs: [problem], with: { size: ${size}, seed: ${seed}, draw: $${set} } }`,
  ...judged(set),
];

async function builtIn(instance: Instance, size: number, trial: Trial): Promise<Entry[]> {
  const { seed, objective, recourseSolves, outcomes } = trial;
  const clustered = (space: string, needs: string): string[] => [
    `${space}-vectors: { uses: features, ${needs}, with: { space: ${space}, scale-inputs: ${instance.hourly ?? false} } }`,
    `${space}-distances: { uses: distances, needs: [${space}-vectors] }`,
    `${space}: { uses: cluster, needs: [problem, ${space}-distances], with: { method: k-median, size: ${size} } }`,
    ...judged(space),
  ];
  const stages = [
    ...sampled("sample", size, seed),
    ...sampled("pool", 3, seed),
    ...clustered("input", "needs: [problem]"),
    ...clustered("corrected", "needs: [problem, pool-costs], gather: [pool]"),
  ];
  // The peers are charged only for their evaluations, and not for their solves over sets.
  const draws = Math.ceil(recourseSolves / outcomes);
  const run = await runOn(instance, stages, { sample: { from: 1, to: draws }, pool: { from: 1, to: POOL } });
  const samples = objectives(run, "sample-costs");
  return [
    { method: "reduce", objective, recourseSolves },
    { method: "best sample, equal work", objective: Math.min(...samples), recourseSolves: samples.length * outcomes },
    // The mean over all the draws is what one of them is expected to give.
    { method: "one sample", objective: mean(samples), recourseSolves: 0 },
    { method: "k-medoids", objective: objectives(run, "input-costs")[0], recourseSolves: 0 },
    { method: "corrected k-median", objective: objectives(run, "corrected-costs")[0], recourseSolves: POOL * outcomes },
  ];
}

/** tsam's default clustering is hierarchical, so these are the same for every seed. */
async function planners(instance: Instance, size: number, outcomes: number): Promise<Entry[]> {
  if (!instance.hourly) return [];
  const reason = withoutTsam();
  if (reason) {
    console.log(`\ntsam is left out: ${reason}.`);
    return [];
  }
  return [
    { method: "tsam", objective: await tsamObjective(instance, size, 0), recourseSolves: 0 },
    {
      method: "tsam and two worst days",
      objective: await tsamObjective(instance, size, 2),
      recourseSolves: 2 * outcomes,
    },
  ];
}

async function compare(one: Case): Promise<void> {
  const trials = await measure(one);
  const unseeded = await planners(one.instance(trials[0].seed), one.size, trials[0].outcomes);
  const bySeed: Entry[][] = [];
  for (const trial of trials) bySeed.push([...(await builtIn(one.instance(trial.seed), one.size, trial)), ...unseeded]);
  const rows = bySeed[0].map(({ method }, m) => {
    const regrets = bySeed.map((entries, s) => regret(entries[m].objective, trials[s].optimum));
    const solves = Math.round(mean(bySeed.map((entries) => entries[m].recourseSolves)));
    return [method, mean(regrets), Math.min(...regrets), Math.max(...regrets), solves];
  });
  const title = `${one.name} at size ${one.size}: regret in % above the optimum, ${describeSettings()}`;
  printTable(title, ["method", "mean", "least", "most", "recourse solves"], rows);
}

export async function reducePeers(): Promise<void> {
  for (const one of chosen(CASES)) await compare(one);
}
