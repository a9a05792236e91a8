// Where each outcome's last solve ended. At a nearby point, that is a better start than another outcome's basis.
// Bases are large and soon replaced, so they stay in the store, and only until the next pass. Jobs name them by a bare
// hash, because a checkpoint with a ref to a deleted artifact would be lost too.
import type { SavedBasis } from "../../solver/warm/saved-basis.ts";
import type { JobContext } from "../../task/job.ts";
import { defineKind, type Ref } from "../../task/ref.ts";

/** `owner` names the task and the block, so that nothing else has the same artifact. */
interface Bases {
  readonly owner: string;
  readonly bases: readonly SavedBasis[];
}

const basesKind = defineKind<Bases>("bases");

export type BasesRef = Ref<Bases>;

export const basesRef = (hash: string): BasesRef => ({ kind: basesKind.name, hash });

export async function saveBases(context: JobContext, bases: Bases): Promise<string | null> {
  return bases.bases.length > 0 ? (await context.save(basesKind, bases)).hash : null;
}

/** Bases that `store gc` took from an interrupted solve only cost a cold start. */
export async function loadBases(context: JobContext, hash?: string | null): Promise<readonly SavedBasis[]> {
  return (hash ? await context.load(basesRef(hash)).catch(() => undefined) : undefined)?.bases ?? [];
}
