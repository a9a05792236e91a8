// What was found in a model, by name.
import type { ChronologicalProblem, Family } from "../../../model/chronology.ts";

export interface Outline {
  readonly steps: { count: number; first: string; last: string; shortest: number; longest: number };
  /** The labels of the breaks after the first step. */
  readonly breaks: readonly string[];
  readonly decision: readonly string[];
  readonly states: readonly string[];
  readonly limits: readonly string[];
  readonly flows: readonly string[];
  readonly rows: readonly string[];
  readonly across: readonly string[];
  /** The second-stage columns with no step. */
  readonly others: readonly string[];
}

export function outlineOf({ linear, chronology }: ChronologicalProblem): Outline {
  const { labels, lengths, breaks, columns, rows, limits } = chronology;
  const { names } = linear.model.columns;
  const ofKind = <F extends Family & { kind: string }>(families: readonly F[], kind: F["kind"]): string[] =>
    families.filter((family) => family.kind === kind).map(({ name }) => name);
  const placed = linear.firstStageColumns.slice();
  for (const { members } of columns) for (const j of members) if (j >= 0) placed[j] = 1;
  return {
    steps: {
      count: labels.length,
      first: labels[0],
      last: labels[labels.length - 1],
      shortest: lengths.reduce((a, b) => Math.min(a, b)),
      longest: lengths.reduce((a, b) => Math.max(a, b)),
    },
    breaks: Array.from(breaks.subarray(1), (t) => labels[t]),
    decision: names.filter((_, j) => linear.firstStageColumns[j]),
    states: ofKind(columns, "state"),
    limits: Array.from(limits, (i) => linear.model.rows.names[i]),
    flows: ofKind(columns, "flow"),
    rows: ofKind(rows, "step"),
    across: ofKind(rows, "across"),
    others: names.filter((_, j) => !placed[j]),
  };
}
