import { UserError } from "../task/errors.ts";
import { suggest } from "../task/suggest.ts";
import type { Outcomes } from "../model/outcomes.ts";

/** The rising rows with these ids or places, which count from 1. They share all the weight, by their probabilities. */
export function namedRows(
  outcomes: Outcomes,
  ids: readonly string[],
  places: readonly number[],
): { rows: number[]; weights: number[] } {
  const byId = ids.map((id) => {
    const row = outcomes.ids.indexOf(id);
    if (row < 0) throw new UserError({ reason: `No outcome has the id "${id}"`, hint: suggest(id, outcomes.ids) });
    return row;
  });
  const beyond = places.find((place) => place > outcomes.ids.length);
  if (beyond !== undefined) {
    throw new UserError({ reason: `There is no row ${beyond}: the outcomes end at row ${outcomes.ids.length}` });
  }
  const rows = [...new Set([...byId, ...places.map((place) => place - 1)])].sort((a, b) => a - b);
  const total = rows.reduce((sum, row) => sum + outcomes.probabilities[row], 0);
  return { rows, weights: rows.map((row) => (total > 0 ? outcomes.probabilities[row] / total : 1 / rows.length)) };
}
