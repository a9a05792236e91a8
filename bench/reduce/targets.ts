// The regret of `reduce` on each problem, beside its target.
import { keptStore, mean, scratch, startTable } from "../harness.ts";
import { CASES } from "./cases.ts";
import { measure, objectives, pipeline, proved, reduceOptions, regret, trialOf, type Trial } from "./measure.ts";
import { powerInputs, variants } from "./power.ts";
import { chosen, describeSettings, seeds } from "./settings.ts";

type Result = Trial & { readonly regret: number };

interface Row {
  readonly name: string;
  readonly size: number;
  readonly target: number;
  results(): Promise<Result[]>;
}

/** Fits one set to five variants of `power`. A seed's regret is the mean over four others, each against its optimum. */
async function acrossVariants(size: number): Promise<Result[]> {
  const inputs = powerInputs();
  const [fitted, unseen] = [variants([1, 2, 3, 4, 5]), variants([6, 7, 8, 9])];
  const files = { ...inputs.files, ...fitted, ...unseen };
  const matrix = { fitted: Object.keys(fitted), unseen: Object.keys(unseen) };
  const other = `other: ${inputs.model("$unseen")}`;

  const solve = pipeline([...inputs.stages, other, "optimum: { uses: solve, needs: [other] }"], {
    unseen: matrix.unseen,
  });
  const { tasks } = await scratch({ ...files, "pipeline.yaml": solve }).resumable();
  const optima = tasks.filter(({ stage }) => stage === "optimum").map(proved);

  const results: Result[] = [];
  for (const seed of seeds) {
    const fit = [
      ...inputs.stages,
      `problem: ${inputs.model("$fitted")}`,
      `reduced: { uses: reduce, needs: [problem, history], gather: [fitted], ${reduceOptions(size, seed)} }`,
    ];
    const judge = [
      other,
      "decision: { uses: solve, needs: [other, reduced] }",
      "costs: { uses: evaluate, needs: [other, decision] }",
    ];
    // Two runs on one store, so that the time is that of the fit alone.
    const home = scratch({
      ...files,
      "pipeline.yaml": pipeline(fit, { fitted: matrix.fitted }),
      "judge.yaml": pipeline([...fit, ...judge], matrix),
    });
    const trial = await trialOf(await home.resumable(), size, seed);
    const costs = objectives(await home.resumable(["run", "judge.yaml"]), "costs");
    results.push({ ...trial, regret: mean(costs.map((cost, v) => regret(cost, optima[v]))) });
  }
  return results;
}

const ROWS: readonly Row[] = [
  ...CASES.map((one) => ({
    ...one,
    results: async () =>
      (await measure(one)).map((trial) => ({ ...trial, regret: regret(trial.objective, trial.optimum) })),
  })),
  { name: "power-variants", size: 8, target: 1.5, results: () => acrossVariants(8) },
];

export async function reduceTargets(): Promise<void> {
  const rows = chosen(ROWS);
  const title = `reduce: regret in % above the optimum, ${describeSettings()}`;
  const warm = "The runs share a store, so a time is cold only for a problem's first seed and size on an empty store.";
  const print = startTable(keptStore ? `${title}\n${warm}` : title, {
    problem: 15,
    size: 0,
    regret: 8,
    target: 0,
    met: 0,
    evaluations: 0,
    "recourse solves": 0,
    "regret by seed": 24,
    "seconds by seed": 0,
  });
  for (const row of rows) {
    const results = await row.results();
    const regrets = results.map((result) => result.regret);
    print(
      row.name,
      `${row.size}`,
      mean(regrets).toFixed(3),
      `${row.target}`,
      mean(regrets) <= row.target ? "yes" : "no",
      mean(results.map(({ evaluations }) => evaluations)).toFixed(0),
      mean(results.map(({ recourseSolves }) => recourseSolves)).toFixed(0),
      regrets.map((value) => value.toFixed(3)).join(", "),
      results.map(({ seconds }) => seconds?.toFixed(0) ?? "cached").join(", "),
    );
  }
}
