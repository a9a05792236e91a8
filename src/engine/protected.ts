// The files that a run reads, which nothing that it writes may replace.
import type { BigIntStats } from "node:fs";
import { stat } from "node:fs/promises";
import { importsOf } from "./code/bundle.ts";
import { isCodePath } from "../task/code/code.ts";
import { UserError } from "../task/errors.ts";
import { filesOf, type Plan } from "./pipeline/plan.ts";
import { shownPath } from "./sources.ts";

export const statOf = (path: string): Promise<BigIntStats | undefined> =>
  stat(path, { bigint: true }).catch(() => undefined);

/** The same for every name of one file, through links and on disks that ignore case. */
const identity = ({ dev, ino }: BigIntStats): string => `${dev}:${ino}`;

async function identitiesRead(plans: readonly Plan[]): Promise<Set<string>> {
  const named = [...new Set(plans.flatMap(filesOf))];
  const imported = await Promise.all(named.filter(isCodePath).map(importsOf));
  const found = await Promise.all([...named, ...imported.flat()].map(statOf));
  return new Set(found.filter((stats) => stats !== undefined).map(identity));
}

/** Gives a check that throws for a file which the plans read, or which their code imports. */
export function inputGuard(plans: readonly Plan[]): (path: string) => Promise<void> {
  let read: Promise<Set<string>> | undefined;
  return async (path) => {
    const old = await statOf(path);
    if (!old || !(await (read ??= identitiesRead(plans))).has(identity(old))) return;
    throw new UserError({
      place: { file: shownPath(path) },
      reason: "this run reads the file, so it is not overwritten",
      hint: "Choose another path for the output",
    });
  };
}
