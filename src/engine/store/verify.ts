// Checks a store's files against their hashes. It writes nothing, and a run or a gc may be at work meanwhile.
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import * as Schema from "effect/Schema";
import { decodeArtifact, decodeHeader, type Header } from "./codec.ts";
import { diskCause } from "./files.ts";
import { amountsOf, listStore, requireStore, type Amounts, type Item } from "./inventory.ts";
import { inspectObject } from "./objects.ts";
import { unseal } from "./reader.ts";
import { TaskRecord } from "./records.ts";

export interface Problem {
  readonly file: string;
  readonly reason: string;
}

const MISMATCH = "it does not match its hash";
const isTaskRecord = Schema.is(TaskRecord);

/** Finds what is wrong with a file of `store`. The artifacts that it names are sought in `linked`, and hashed once. */
export function auditor(store: string, linked: string = store): (item: Item) => Promise<Problem | undefined> {
  const seen = new Map<string, Promise<Header | "missing" | "damaged">>();
  const inspect = (hash: string): ReturnType<typeof inspectObject> => {
    const header = seen.get(hash) ?? inspectObject(linked, hash);
    seen.set(hash, header);
    return header;
  };

  const whole = new Set<string>();
  async function brokenLink(links: readonly string[]): Promise<string | undefined> {
    for (const hash of links) {
      if (whole.has(hash)) continue;
      const header = await inspect(hash);
      const broken =
        typeof header === "string"
          ? `it needs the artifact ${hash}, which is ${header}`
          : await brokenLink(header.links);
      if (broken) return broken;
      whole.add(hash);
    }
    return undefined;
  }

  async function fault({ area, name }: Item, file: string): Promise<string | undefined> {
    if (area === "objects") {
      return (await (store === linked ? inspect(name) : inspectObject(store, name))) === "damaged"
        ? MISMATCH
        : undefined;
    }
    const body = unseal(readFileSync(file));
    if (!body) return MISMATCH;
    if (area === "tasks" && !isTaskRecord(decodeArtifact(body))) return "it is not a task's record";
    return brokenLink(decodeHeader(body).links);
  }

  return async (item) => {
    const file = join(store, item.path);
    const reason = await fault(item, file).catch((error: unknown) => `cannot read it: ${diskCause(error)}`);
    // What has been removed since it was listed is no longer a problem.
    return reason !== undefined && existsSync(file) ? { file, reason } : undefined;
  };
}

export async function verifyStore(store: string): Promise<{ checked: Amounts; problems: Problem[] }> {
  requireStore(store);
  const audit = auditor(store);
  const items = listStore(store).filter(({ area }) => area !== "runs" && area !== "tmp");
  const problems: Problem[] = [];
  for (const item of items.reverse()) {
    const problem = await audit(item);
    if (problem) problems.push(problem);
  }
  return { checked: amountsOf(items), problems };
}
