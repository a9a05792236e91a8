// The small model of a chronological problem, in the user's terms.
import type { Reader } from "../../assess/trials.ts";
import type { LinearModel } from "../../model/linear/model.ts";
import { traitsOf } from "../../problems/open.ts";
import type { Reduction } from "../../reduce/search/result.ts";
import type { Ref } from "../../task/ref.ts";

export interface Segment {
  /** The label of its first step. */
  readonly start: string;
  readonly steps: number;
}

interface Small {
  readonly model: Ref<LinearModel>;
  readonly segments: readonly Segment[];
  /** The names of the decision's columns. */
  readonly decided: readonly string[];
}

export async function smallModelOf(reader: Reader, { small, bestDecision }: Reduction): Promise<Small | undefined> {
  if (!small) return undefined;
  const { problem, variables } = await reader.load(bestDecision);
  const labels = traitsOf(await reader.load(problem)).chronological?.chronology.labels ?? [];
  const segments = Array.from(small.segments, (first, s) => ({
    start: labels[first],
    steps: (small.segments.at(s + 1) ?? labels.length) - first,
  }));
  return { model: small.model, segments, decided: variables };
}
