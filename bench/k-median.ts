// k-median on published problems and at scale, beside forward selection.
import { kMedian } from "../src/library/k-median.ts";
import { denseTable } from "../src/reduce/k-median/table.ts";
import { Random } from "../src/math/random.ts";
import { forwardSelection } from "../src/reduce/clustering/reduction.ts";
import { printTable, publicData, requireClose, scratch, timed } from "./harness.ts";
import { pmedOptima, readPmed } from "./pmed.ts";

async function published(): Promise<void> {
  const folder = publicData("pmed");
  const rows = [];
  for (const [name, optimum] of pmedOptima(folder)) {
    const { distances, count, size } = readPmed(folder, name);
    const began = performance.now();
    const { cost, bound, status } = await kMedian({ distances, size });
    const seconds = (performance.now() - began) / 1000;
    requireClose(name, cost, optimum);

    const table = denseTable(count, (point, median) => distances[point * count + median]);
    const weights = new Float64Array(count).fill(1);
    const forward = timed(() => forwardSelection({ table, weights, size }));
    const nearest = weights.map((_, point) => Math.min(...forward.result.map((row) => table.between(point, row))));
    const excess = 100 * (nearest.reduce((sum, distance) => sum + distance, 0) / optimum - 1);
    rows.push([name, count, size, cost, bound, status, seconds, forward.seconds, excess]);
  }
  const columns = ["problem", "points", "size", "cost", "bound", "status", "seconds", "forward s", "forward % above"];
  printTable("kMedian on the OR-Library p-median problems", columns, rows);
}

/** Distinct outcomes of twelve variables, which share two causes. */
function historyCsv(count: number): string {
  const random = new Random(1);
  const loadings = Array.from({ length: 12 }, () => random.next());
  const rows = Array.from({ length: count }, () => {
    const [first, second] = [random.next() ** 2, random.next() ** 2];
    return loadings.map((share) => (share * first + (1 - share) * second + 0.3 * random.next()).toFixed(4));
  });
  return [loadings.map((_, variable) => `v${variable}`), ...rows].map((row) => row.join()).join("\n");
}

async function clustered(title: string, source: string, sizes: readonly number[], files = {}): Promise<void> {
  const pipeline = `
matrix:
  size: [${sizes.join()}]
stages:
  history: ${source}
  vectors: { uses: features, needs: [history], with: { space: input } }
  distances: { uses: distances, needs: [vectors] }
  forward: { uses: cluster, needs: [history, distances], with: { method: forward, size: $size } }
  medians: { uses: cluster, needs: [history, distances], with: { method: k-median, size: $size, gap: 0.005 } }`;
  const { tasks, peakMegabytes } = await scratch({ ...files, "pipeline.yaml": pipeline }).run("--workers", "1");
  const [forward, medians] = ["forward", "medians"].map((name) => tasks.filter(({ stage }) => stage === name));
  const rows = medians.map(({ metrics, seconds }, place) => {
    const excess = 100 * (Number(forward[place].metrics.cost) / Number(metrics.cost) - 1);
    return [sizes[place], metrics.cost, 100 * Number(metrics.gap), seconds, forward[place].seconds, excess];
  });
  const columns = ["size", "cost", "gap %", "seconds", "forward s", "forward % above"];
  printTable(`k-median to a gap of 0.5% on ${title} (peak ${peakMegabytes} MB)`, columns, rows);
}

export async function kMedianBench(): Promise<void> {
  const sizes = [3, 5, 10, 20, 30];
  const weather =
    "{ uses: air-traffic-generator, with: { airports: 6, flights: 13453, connections: 8512, days: 1826 } }";
  const history = "{ uses: outcomes, with: { path: history.csv } }";
  await published();
  await clustered("1,826 days of generated weather", weather, sizes);
  await clustered("1,826 continuous outcomes", history, sizes, { "history.csv": historyCsv(1826) });
  await clustered("20,000 continuous outcomes", history, [10], { "history.csv": historyCsv(20_000) });
}
