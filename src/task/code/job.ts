import { defineJob, type Job } from "../job.ts";
import type { Ref } from "../ref.ts";
import type { Code } from "./code.ts";

interface OwnJobRequest {
  readonly code: Ref<Code>;
  readonly job: string;
  readonly input: unknown;
}

/** Runs a job of a user's stage. The code arrives as an artifact, so the worker needs none of the user's files. */
export const ownJob = defineJob("own-stage/job", async (request: OwnJobRequest, context): Promise<unknown> => {
  const code = await context.load(request.code);
  context.requireTrust(`the stage ${code.name}`);
  const { runOwnJob } = await import("./stage.ts");
  return runOwnJob(code, request.job, request.input, context);
});

/** What to send a worker in place of a job that only `code` defines. */
export function carried<Input, Output>(
  code: Ref<Code>,
  job: Job<Input, Output>,
  input: Input,
): { job: Job<OwnJobRequest, Output>; input: OwnJobRequest } {
  // oxlint-disable-next-line typescript/no-unsafe-type-assertion -- it answers with the named job's output
  return { job: ownJob as Job<OwnJobRequest, Output>, input: { code, job: job.name, input } };
}
