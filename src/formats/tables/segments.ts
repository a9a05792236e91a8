// A user's own segments: each one's first label, its number of steps, or both.
import type { Chronology } from "../../model/chronology.ts";
import { distinct } from "../../math/groups.ts";
import { UserError } from "../../task/errors.ts";
import type { TableFile } from "./convert/table-file.ts";
import { isValue } from "./csv/cells.ts";
import { missingColumn } from "./csv/header.ts";
import type { Row } from "./csv/records.ts";
import { DAY_OR_MONTH, lookups, withoutHeader, type Lookup } from "./labels.ts";
import { InputTable } from "./table.ts";

type Horizon = Pick<Chronology, "labels" | "breaks">;
type Table = InputTable<never, "start" | "steps">;

const COLUMNS = {
  start: ["first", "from", "begin", "snapshot", "timestamp", "time"],
  steps: ["length", "duration", "segment duration", "count"],
};

/** One way to read the table. */
interface Reading {
  readonly start?: number;
  readonly steps?: number;
  readonly find: Lookup;
}

function stepsAt(table: Table, row: Row, column: number): number {
  // A count has no decimals, so a mark before three digits groups thousands.
  const grouped = /^[1-9]\d{0,2}(,\d{3}|\.(?!000)\d{3})$/.test(table.text(row, column));
  const steps = grouped ? Number(row.cells[column].replace(/\D/, "")) : table.number(row, column);
  if (Number.isInteger(steps) && steps >= 1) return steps;
  throw table.error(row, column, `${row.cells[column]} is no number of steps`, "It must be a whole number, 1 or more");
}

/** Each segment's first step. */
function firstSteps(table: Table, { labels, breaks }: Horizon, { start, steps, find }: Reading): number[] {
  const named = (step: number): string => `"${labels[step]}"`;
  const last = named(labels.length - 1);
  const firsts: number[] = [];
  /** Where the next segment must begin, if that is known. */
  let next: number | undefined = 0;
  const startAt = (row: Row, column: number): number => {
    const cell = table.text(row, column);
    const found = find(cell);
    if (found.length === 0) {
      throw table.error(row, column, `the model has no step "${cell}"`, `Its steps run from ${named(0)} to ${last}`);
    }
    const step = found.find((each) => (next === undefined ? each > firsts[firsts.length - 1] : each === next));
    if (step !== undefined) return step;
    if (next === undefined) {
      throw table.error(row, column, `"${cell}" does not come after the start above it`, "List the segments in order");
    }
    const expected = firsts.length > 0 ? "the steps above it lead to" : "the horizon begins at";
    throw table.error(row, column, `this segment starts at "${cell}", but ${expected} ${named(next)}`);
  };
  for (const row of table.rows) {
    if (next === labels.length)
      throw table.error(row, undefined, `the segments above this one already reach the last step, ${last}`);
    const first: number = start === undefined ? (next ?? 0) : startAt(row, start);
    firsts.push(first);
    next = steps === undefined ? undefined : first + stepsAt(table, row, steps);
    if (next !== undefined && next > labels.length) {
      throw table.error(row, steps, `this segment runs past the last step, ${last}, by ${next - labels.length}`);
    }
  }
  if (next !== undefined && next < labels.length) {
    const reason = `the segments end here, after ${next} of the model's ${labels.length} steps`;
    throw table.error(table.rows[firsts.length - 1], steps, reason, `The steps from ${named(next)} on are in none`);
  }
  const crossed = breaks.find((step) => !firsts.includes(step));
  if (crossed === undefined) return firsts;
  const row = table.rows[firsts.findLastIndex((first) => first < crossed)];
  throw table.error(
    row,
    undefined,
    `this segment runs across the break at ${named(crossed)}`,
    "Start a new segment there",
  );
}

/** Without a header, a lone column may be either. */
function readingsOf(table: Table, finds: readonly Lookup[]): Reading[] {
  const [start, steps] = [table.optionalColumn("start"), table.optionalColumn("steps")];
  if ((start ?? steps) !== undefined) return finds.map((find) => ({ start, steps, find }));
  const cells = table.header.cells.filter(Boolean);
  if (cells.length > 2 || !(isValue(cells[0]) || finds.some((find) => find(cells[0]).length > 0))) {
    throw missingColumn(table.file, table.header, ["start", "steps"]);
  }
  withoutHeader(table);
  const layouts = cells.length === 2 ? [{ start: 0, steps: 1 }] : [{ start: 0 }, { steps: 0 }];
  return layouts.flatMap((layout) => finds.map((find) => ({ ...layout, find })));
}

/** The first step of each segment. They must cover the horizon in order, and begin anew at each break. */
export function readSegments(file: TableFile, horizon: Horizon): { segments: Int32Array; warnings: readonly string[] } {
  const table: Table = new InputTable(file, { optional: COLUMNS });
  const readings = readingsOf(table, lookups(horizon.labels));
  if (table.rows.length === 0) throw table.error(table.header, undefined, "there are no segments below this header");
  const errors: UserError[] = [];
  const sound = readings.flatMap((reading) => {
    try {
      return [{ ...reading, firsts: firstSteps(table, horizon, reading) }];
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      errors.push(error);
      return [];
    }
  });
  const [one, other] = distinct(sound, ({ firsts }) => firsts.join());
  const lineOf = ({ fields }: UserError): number => fields.place?.line ?? 0;
  // The reading that came furthest is most likely the one that was meant.
  if (!one) throw errors.reduce((furthest, error) => (lineOf(error) > lineOf(furthest) ? error : furthest));
  if (!other) return { segments: Int32Array.from(one.firsts), warnings: table.warnings };
  const startsOrSteps = {
    reason: "these numbers could be starts or lengths",
    hint: 'Add the header "start" or "steps"',
  };
  throw new UserError({ place: { file: table.file }, ...(one.start === other.start ? DAY_OR_MONTH : startsOrSteps) });
}
