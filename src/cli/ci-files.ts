// What a CI system reads of a run: JUnit XML, and a Markdown summary.
import { appendFileSync, mkdirSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { inputGuard } from "../engine/protected.ts";
import type { RunReport } from "../engine/run.ts";
import { UserError } from "../task/errors.ts";
import type { Plan } from "../engine/pipeline/plan.ts";
import { diskCause } from "../engine/store/files.ts";
import { junit } from "./junit.ts";
import { summary } from "./summary.ts";

export interface CiFlags {
  readonly junit?: string;
  readonly summary?: string;
}

function write(file: string, how: typeof appendFileSync, text: string): void {
  try {
    mkdirSync(dirname(file), { recursive: true });
    how(file, text);
  } catch (error) {
    throw new UserError({ place: { file }, reason: `cannot write it: ${diskCause(error)}` });
  }
}

/** Checks at once that the files can be written, and gives what writes them when the run has ended. */
export async function ciFiles(plans: readonly Plan[], flags: CiFlags): Promise<(report: RunReport) => void> {
  const markdown = flags.summary ?? (process.env.GITHUB_STEP_SUMMARY || undefined);
  const requireUnread = inputGuard(plans);
  for (const file of [flags.junit ?? [], markdown ?? []].flat()) {
    await requireUnread(file);
    write(file, appendFileSync, "");
  }
  return (report) => {
    if (flags.junit !== undefined) write(flags.junit, writeFileSync, junit(report));
    if (markdown !== undefined) write(markdown, appendFileSync, summary(plans, report));
  };
}
