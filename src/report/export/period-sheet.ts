// Periods of a time series, in the shape that they came in.
import type { Sheet } from "../../formats/tables/write.ts";
import { outcomeRow, type Outcomes, type Periods } from "../../model/outcomes.ts";
import { UserError } from "../../task/errors.ts";
import type { JobContext } from "../../task/job.ts";

/** A set's periods, found through its sources. A scenario that was never observed has no times. */
export async function periodsOf(context: Pick<JobContext, "load">, set: Outcomes): Promise<Periods | undefined> {
  if (set.periods || !set.source) return set.periods;
  const source = await context.load(set.source.outcomes);
  const same =
    source.variables.length === set.variables.length && source.variables.every((name, v) => name === set.variables[v]);
  const periods = same ? await periodsOf(context, source) : undefined;
  return periods && { ...periods, times: Array.from(set.source.rows, (row) => periods.times[row] ?? "") };
}

/** One row for each time step, or for each step and name if the table was long. */
export function periodSheet(set: Outcomes, { timeColumns, columns, long, times, days }: Periods): Sheet {
  const own = ["id", "probability", ...(days === undefined ? [] : ["days"])];
  const theirs = [
    ...timeColumns.map((name) => (/^id$/i.test(name) ? "timestamp" : name)),
    ...(long ? [long.key, ...long.values] : columns),
  ];
  const reserved = theirs.find((name) => [...own, "days"].includes(name));
  if (reserved !== undefined) {
    const reason = `The column "${reserved}" has the name of one of the file's own columns`;
    throw new UserError({ reason, hint: "Rename it, or export as JSON" });
  }
  const steps = set.variables.length / columns.length;
  const rows = set.ids.flatMap((id, s) => {
    const [values, stamps, probability] = [outcomeRow(set, s), times[s].split("\n"), set.probabilities[s]];
    const weights = days === undefined ? [probability] : [probability, Number((probability * days).toPrecision(12))];
    return Array.from({ length: steps }, (_, step) => {
      const cells = stamps.at(step)?.split("\t");
      const lead = [id, ...weights, ...timeColumns.map((_name, c) => cells?.at(c) ?? "")];
      const at = (column: number): number => values[column * steps + step];
      if (!long) return [[...lead, ...columns.map((_name, c) => at(c))]];
      return long.names.map((name, k) => [
        ...lead,
        name,
        ...long.values.map((_name, v) => at(v * long.names.length + k)),
      ]);
    }).flat();
  });
  return { columns: [...own, ...theirs], rows };
}
