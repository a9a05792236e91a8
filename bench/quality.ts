// Regret and compute for every scenario method. FEWCAST_QUALITY=us6,nyc3 limits it to some of the problems.
import type { TaskReport } from "../src/engine/events.ts";
import type { Scalar } from "../src/task/task.ts";
import { airTrafficStage } from "./air-traffic.ts";
import { mean, printTable, scratch, smpsStage, type Measured } from "./harness.ts";
import { METHODS, POOL, POOLS, qualityPipeline, ROUNDS, type Case } from "./quality-pipeline.ts";

// No optimum is proved for us6: its figure is the best that is known.
// The storm networks' seeds are not those that `refine` was tuned on, 101 to 104.
const CASES: readonly Case[] = [
  { name: "us6", problem: airTrafficStage("us6"), size: 3, optimum: 306.26 },
  { name: "nyc3", problem: airTrafficStage("nyc3"), size: 3, reference: 30 },
  { name: "sslp_10_50_1000", problem: smpsStage("sslp_10_50_1000"), size: 3, optimum: -351.711 },
  { name: "dcap233_200", problem: smpsStage("dcap233_200"), size: 3, optimum: 1834.565, continuous: true },
  ...[1, 2, 3].map((seed) => ({
    name: `storm${seed}`,
    problem: `{ uses: storm-network, with: { seed: ${seed} } }`,
    size: 10,
    reference: 500,
    failures: true,
  })),
];

function rowsOf(run: Measured, { optimum }: Case): { best: number; rows: Scalar[][] } {
  const { tasks } = run;
  const of = (stage: string, pool: number): TaskReport[] =>
    tasks.filter((task) => task.stage === stage && (task.coords.pool ?? pool) === pool);
  const objective = (task: TaskReport): number => Number(task.metrics.objective);
  const best = optimum ?? Math.min(...tasks.filter(({ uses }) => uses === "evaluate").map(objective));

  // A task that shared another's work, in this run or in one that it resumed, is charged what that work took.
  const took = new Map<string | null, number>();
  for (const { key, seconds } of [...run.history(), ...tasks.flatMap((task) => [task, ...(task.subtasks ?? [])])]) {
    took.set(key, Math.max(seconds, took.get(key) ?? 0));
  }
  const seconds = (used: readonly TaskReport[]): number =>
    used.reduce((sum, { key, subtasks = [] }) => {
      const shared = subtasks.filter(({ status }) => status === "cached");
      return sum + [{ key }, ...shared].reduce((part, task) => part + (took.get(task.key) ?? 0), 0);
    }, 0);

  const row = (
    name: string,
    solves: number,
    evaluations: number,
    trial: (pool: number) => [number, number],
  ): Scalar[] => {
    const trials = Array.from({ length: POOLS }, (_, k) => trial(k + 1));
    const regrets = trials.map(([value]) => (100 * (value - best)) / Math.abs(best));
    const time = mean(trials.map(([, spent]) => spent));
    return [
      name,
      mean(regrets),
      Math.min(...regrets),
      Math.max(...regrets),
      solves,
      evaluations,
      Number(time.toFixed(1)),
    ];
  };

  // The extra sets come from the next seed's draws, which are independent of this one's and already evaluated.
  const sampled = (stage: string, pool: number): TaskReport[] => [
    ...of(stage, pool),
    ...of(stage, (pool % POOLS) + 1).slice(0, ROUNDS),
  ];
  const rows = [
    row("one sampled set", 1, 0, (pool) => [
      mean(of("sampled-costs", pool).map(objective)),
      seconds(of("sampled", pool)) / POOL,
    ]),
    row(`best of ${POOL + ROUNDS} sampled sets`, POOL + ROUNDS, POOL + ROUNDS, (pool) => [
      Math.min(...sampled("sampled-costs", pool).map(objective)),
      seconds([...sampled("sampled", pool), ...sampled("sampled-costs", pool)]),
    ]),
  ];
  for (const { id, label, pooled, space, rounds = 0 } of METHODS) {
    if (of(`${id}-costs`, 1).length === 0) continue;
    const stages = [
      ...(pooled ? ["pool", "costs"] : []),
      `${space}-vectors`,
      `${space}-distances`,
      id,
      `${id}-decision`,
    ];
    const earlier = pooled ? POOL : 0;
    // Each round that invents evaluates a reference decision too.
    const evaluations = earlier + (id === "invent" ? 2 * rounds - 1 : rounds);
    rows.push(
      row(label, earlier + (rounds || 1), evaluations, (pool) => [
        objective(of(`${id}-costs`, pool)[0]),
        seconds(stages.flatMap((stage) => of(stage, pool))),
      ]),
    );
  }
  return { best, rows };
}

export async function quality(): Promise<void> {
  const wanted = process.env.FEWCAST_QUALITY?.split(",");
  for (const one of CASES.filter(({ name }) => wanted?.includes(name) ?? true)) {
    const { best, rows } = rowsOf(await scratch({ "pipeline.yaml": qualityPipeline(one) }).resumable(), one);
    const title = `${one.name} at size ${one.size}: regret in % above ${best.toFixed(2)}, over ${POOLS} pools of ${POOL}`;
    printTable(title, ["method", "mean", "least", "most", "solves", "evaluations", "worker seconds"], rows);
  }
}
