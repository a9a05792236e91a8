// Leads a distances task: one job does it all, or blocks of rows go to all the workers and one more job joins them.
import { distancesKind, type Distances } from "./distances.ts";
import { rowStart, type Triangle } from "../math/vectors.ts";
import { cutBlocks } from "../math/triangle/blocks.ts";
import { emptyBlock, measureAll, measureBlock, pairsIn, requireMeasurable } from "../math/triangle/measure.ts";
import type { Block } from "../math/triangle/measure.ts";
import type { CoordinatingTask } from "../task/define.ts";
import { defineJob, type Job } from "../task/job.ts";
import type { TaskResult } from "../task/task.ts";
import { defineKind, type Ref } from "../task/ref.ts";

type Request = Pick<Distances, "features" | "norm">;

const blockKind = defineKind<Triangle>("distance-block");

type Started = { readonly count: number } & (
  | { readonly distances: Ref<Distances> }
  | { readonly outcomes: Distances["outcomes"]; readonly blocks: readonly Block[] }
);

/** Features can be large, so even their shape is read on a worker. */
const startJob = defineJob<Request, Started>("distances/start", async ({ features, norm }, context) => {
  const vectors = await context.load(features);
  const { count, bits, reals, outcomes } = vectors;
  requireMeasurable(count);
  const blocks = cutBlocks({ count, width: (bits.length + reals.length) / count });
  if (blocks.length > 1) return { count, outcomes, blocks };
  const triangle = measureAll(vectors, norm, (done, total) => context.progress({ done, total, unit: "pairs" }));
  return { count, distances: await context.save(distancesKind, { features, outcomes, norm, triangle }) };
});

const blockJob = defineJob<Request & { block: Block }, Ref<Triangle>>(
  "distances/block",
  async ({ features, norm, block }, context) =>
    await context.save(blockKind, measureBlock(await context.load(features), norm, block)),
);

const joinJob = defineJob<Omit<Distances, "triangle"> & { count: number; parts: Ref<Triangle>[] }, Ref<Distances>>(
  "distances/join",
  async ({ count, parts, ...about }, context) => {
    const triangle = emptyBlock(count, { first: 0, end: count });
    let at = 0;
    // One at a time, so that the triangle is never in memory twice.
    for (const part of parts) {
      const distances = await context.load(part);
      triangle.set(distances, at);
      at += distances.length;
    }
    return await context.save(distancesKind, { ...about, triangle });
  },
);

export const distanceJobs: readonly Job[] = [startJob, blockJob, joinJob];

type Host = Pick<CoordinatingTask<unknown, unknown>, "run" | "progress">;

export async function runDistances(task: Host, request: Request): Promise<TaskResult> {
  const { output: started } = await task.run(startJob, request);
  const { count } = started;
  const metrics = { outcomes: count };
  if ("distances" in started) return { outputs: [started.distances], metrics };

  const running = started.blocks.map((block) => ({ block, job: task.run(blockJob, { ...request, block }) }));
  const parts = [];
  let done = 0;
  // In order, so that the same failure is reported whichever worker is the fastest.
  for (const { block, job } of running) {
    parts.push((await job).output);
    done += pairsIn(block);
    task.progress({ done, total: rowStart(count), unit: "pairs" });
  }
  const { output } = await task.run(joinJob, { ...request, outcomes: started.outcomes, count, parts });
  return { outputs: [output], metrics };
}
