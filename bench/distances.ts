// The distance matrix beside a plain loop. Both fill the half below the diagonal, and every value is compared.
import { cpSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { distancesKind } from "../src/reduce/distances.ts";
import { norms, type Norm, type Triangle } from "../src/math/vectors.ts";
import { featuresKind } from "../src/reduce/features.ts";
import { Random } from "../src/math/random.ts";
import { measureAll } from "../src/math/triangle/measure.ts";
import type { Scalar } from "../src/task/task.ts";
import { printTable, requireClose, scratch, type Measured } from "./harness.ts";

const COUNT = 1826;
const PAIRS = (COUNT * (COUNT - 1)) / 2;
const SHAPES = [
  { name: "2,160 binary + 10 costs", binary: 2160, real: 10 },
  { name: "2,170 real", binary: 0, real: 2170 },
];

type Loop = (values: Float64Array, one: number, other: number, width: number) => number;

// One loop for each norm, so that the baseline has no branch or call inside it.
const PLAIN: Record<Norm, Loop> = {
  l1(values, one, other, width) {
    let sum = 0;
    for (let v = 0; v < width; v++) sum += Math.abs(values[one + v] - values[other + v]);
    return sum;
  },
  l2(values, one, other, width) {
    let sum = 0;
    for (let v = 0; v < width; v++) {
      const difference = values[one + v] - values[other + v];
      sum += difference * difference;
    }
    return Math.sqrt(sum);
  },
};

function plainTriangle(loop: Loop, values: Float64Array): Float64Array {
  const width = (values.length / COUNT) | 0;
  const triangle = new Float64Array(PAIRS);
  for (let a = 1, at = 0; a < COUNT; a++) {
    for (let b = 0; b < a; b++) triangle[at++] = loop(values, a * width, b * width, width);
  }
  return triangle;
}

/** Processor time, which other programs on the machine disturb less than they do the clock. */
function spent<T>(action: () => T): { result: T; seconds: number } {
  const before = process.cpuUsage();
  const result = action();
  const { user, system } = process.cpuUsage(before);
  return { result, seconds: (user + system) / 1e6 };
}

function requireSame(what: string, found: Triangle, expected: Float64Array): void {
  requireClose(`${what}: pairs`, found.length, expected.length, 0);
  expected.forEach((distance, pair) => requireClose(what, found[pair], distance, 1e-12));
}

function tableOf(binary: number, real: number): { values: Float64Array; csv: string } {
  const random = new Random(1);
  const width = binary + real;
  const values = new Float64Array(COUNT * width).map((_, cell) =>
    cell % width < binary ? Number(random.next() < 0.1) : random.below(100_000) / 1000,
  );
  const lines = Array.from({ length: COUNT }, (_, row) => values.subarray(row * width, (row + 1) * width).join());
  return { values, csv: [Array.from({ length: width }, (_, column) => `v${column}`).join(), ...lines].join("\n") };
}

const FEATURES = `
stages:
  days: { uses: outcomes, with: { path: days.csv } }
  vectors: { uses: features, needs: [days], with: { space: input } }`;

export async function distances(): Promise<void> {
  const [functions, commands]: Scalar[][][] = [[], []];
  for (const { name, binary, real } of SHAPES) {
    const { values, csv } = tableOf(binary, real);
    const project = scratch({ "days.csv": csv, "pipeline.yaml": FEATURES });
    const vectors = (await project.run()).artifact("vectors", featuresKind);
    const runOn = (workers: string): Promise<Measured> =>
      project.run("--workers", workers, "--store", join(project.folder, workers));
    for (const workers of ["1", "2"]) {
      cpSync(join(project.folder, "artifacts"), join(project.folder, workers), { recursive: true });
    }
    for (const norm of norms) {
      const plain = spent(() => plainTriangle(PLAIN[norm], values));
      const own = spent(() => measureAll(vectors, norm));
      requireSame(`${name}, ${norm}, function`, own.result, plain.result);
      functions.push([name, norm, plain.seconds, own.seconds, plain.seconds / own.seconds]);

      const stage = `distances: { uses: distances, needs: [vectors], with: { norm: ${norm} } }`;
      writeFileSync(join(project.folder, "pipeline.yaml"), `${FEATURES}\n  ${stage}`);
      const [one, two, cached] = [await runOn("1"), await runOn("2"), await runOn("2")];
      requireSame(`${name}, ${norm}, task`, two.artifact("distances", distancesKind).triangle, plain.result);
      if (one.task("distances").outputs.distances !== two.task("distances").outputs.distances) {
        throw new Error(`${name}, ${norm}: one worker and two gave different bytes`);
      }
      const task = two.task("distances").seconds;
      const ratio = plain.seconds / two.seconds;
      commands.push([name, norm, task, plain.seconds / task, two.seconds, ratio, one.seconds, cached.seconds]);
    }
  }
  printTable(
    "Half the distance matrix of 1,826 outcomes on one core, beside a plain loop over a Float64Array",
    ["coordinates", "norm", "plain s", "function s", "× plain"],
    functions,
  );
  printTable(
    "The command on two workers, with the features cached. The task reads, hashes and writes artifacts too, " +
      "and its time is the sum over the workers. The other times are the whole command's, start-up included",
    ["coordinates", "norm", "task s", "× plain", "command s", "× plain", "on 1 worker s", "all cached s"],
    commands,
  );
}
