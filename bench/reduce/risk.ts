// The regret of `reduce` under mean-CVaR, beside k-medoids and a set that was fitted for the mean.
import { mean, printTable } from "../harness.ts";
import { CASES, type Instance } from "./cases.ts";
import { objectives, proved, reduceOptions, regret, runOn } from "./measure.ts";
import { chosen, describeSettings, seeds } from "./settings.ts";

const ROWS = [
  { name: "power-8", size: 8, target: 1 },
  { name: "storm", size: 20, target: 10 },
];
const RISK = "risky: { uses: risk, needs: [problem], with: { level: 0.95, weight: 0.5 } }";
const SETS = { fitted: "reduce, for mean-CVaR", "for-mean": "reduce, for the mean", medoids: "k-medoids" };

/** Every set is solved and judged under the risk measure. */
async function regrets(instance: Instance, size: number, seed: number): Promise<number[]> {
  const run = await runOn(instance, [
    RISK,
    "optimum: { uses: solve, needs: [risky] }",
    `fitted: { uses: reduce, needs: [risky], ${reduceOptions(size, seed)} }`,
    `for-mean: { uses: reduce, needs: [problem], ${reduceOptions(size, seed)} }`,
    `vectors: { uses: features, needs: [problem], with: { space: input, scale-inputs: ${instance.hourly ?? false} } }`,
    "distances: { uses: distances, needs: [vectors] }",
    `medoids: { uses: cluster, needs: [problem, distances], with: { method: k-median, size: ${size} } }`,
    ...Object.keys(SETS).flatMap((set) => [
      `${set}-decision: { uses: solve, needs: [risky, ${set}] }`,
      `${set}-costs: { uses: evaluate, needs: [risky, ${set}-decision] }`,
    ]),
  ]);
  const optimum = proved(run.task("optimum"));
  return Object.keys(SETS).map((set) => regret(objectives(run, `${set}-costs`)[0], optimum));
}

export async function reduceRisk(): Promise<void> {
  for (const { name, size, target } of chosen(ROWS)) {
    const bySeed: number[][] = [];
    for (const one of CASES.filter((each) => each.name === name)) {
      for (const seed of seeds) bySeed.push(await regrets(one.instance(seed), size, seed));
    }
    const rows = Object.values(SETS).map((set, s) => {
      const own = bySeed.map((each) => each[s]);
      return [set, mean(own), Math.min(...own), Math.max(...own)];
    });
    const title = `${name}, ${size} scenarios, level 0.95, weight 0.5: regret in % (target ${target}), ${describeSettings()}`;
    printTable(title, ["set", "mean", "least", "most"], rows);
  }
}
