// The time file: which rows and columns are first-stage.
import { suggest } from "../../task/suggest.ts";
import type { SourceFile } from "../../task/task.ts";
import type { LinearProblem } from "../../model/linear/model.ts";
import { type Card, expectFields, expectNoCards, fail, type Format, listed, readCards } from "../mps/cards.ts";
import { columnAt, rowAt } from "../mps/names.ts";
import type { Mps } from "../mps/read.ts";

type Split = Pick<LinearProblem, "firstStageColumns" | "firstStageRows">;

export interface Time extends Split {
  readonly periods: readonly string[];
}

const TIME: Format = { sections: ["TIME", "NAME", "PERIODS", "ROWS", "COLUMNS"], refused: new Map() };

/** 0 for the first period and 1 for the second. */
export function periodAt(periods: readonly string[], card: Card, field: number): number {
  const name = card.fields[field];
  const period = periods.findIndex((known) => known.toUpperCase() === name.toUpperCase());
  return period >= 0 ? period : fail(card, `the time file has no period "${name}"`, suggest(name, periods));
}

/** Each period is given by its first column and first row, in the core file's order. */
function implicitSplit([first, second]: readonly Card[], core: Mps): Split {
  const [firstColumn, secondColumn] = [columnAt(core, first, 0), columnAt(core, second, 0)];
  const firstRow = rowAt(core, first, 1);
  rowAt(core, second, 1);
  const secondRow = core.positions.get(second.fields[1]) ?? 0;
  if (secondColumn <= firstColumn || secondRow < firstRow) {
    fail(
      second,
      "the second period must start after the first in the core file",
      "Reorder it, or use PERIODS EXPLICIT",
    );
  }
  const { columns, rows } = core.model;
  if (firstColumn > 0) fail(first, `column "${columns.names[0]}" comes before the first period, so it is in none`);
  if (firstRow > 0) fail(first, `row "${rows.names[0]}" comes before the first period, so it is in none`);
  return {
    firstStageColumns: new Uint8Array(columns.names.length).fill(1, 0, secondColumn),
    firstStageRows: new Uint8Array(rows.names.length).fill(1, 0, secondRow),
  };
}

/** Each row, or each column, is listed with its period. */
function explicitSplit(
  what: "row" | "column",
  cards: readonly Card[],
  core: Mps,
  periods: readonly string[],
  heading: Card,
): Uint8Array {
  const { names } = what === "row" ? core.model.rows : core.model.columns;
  const periodOf = new Map<number, number>();
  for (const card of cards) {
    expectFields(card, [2], `a ${what} and its period`);
    const index = (what === "row" ? rowAt : columnAt)(core, card, 0);
    const period = periodAt(periods, card, 1);
    if (index >= 0 && (periodOf.get(index) ?? period) !== period) {
      fail(card, `${what} "${card.fields[0]}" is in both periods`);
    }
    periodOf.set(index, period);
  }
  const missing = names.filter((_, index) => !periodOf.has(index));
  if (missing.length > 0) fail(heading, `no period is given for ${what} ${listed(missing)}`);
  return Uint8Array.from(names, (_, index) => (periodOf.get(index) === 0 ? 1 : 0));
}

function checkStaircase({ model }: Mps, { firstStageColumns, firstStageRows }: Split, card: Card): void {
  const { starts, rows } = model.matrix;
  for (const [j, name] of model.columns.names.entries()) {
    if (firstStageColumns[j]) continue;
    const row = rows.subarray(starts[j], starts[j + 1]).find((i) => firstStageRows[i] === 1);
    if (row === undefined) continue;
    const reason = `the first-stage row "${model.rows.names[row]}" holds the second-stage column "${name}"`;
    fail(card, reason, "Put the row in the second period");
  }
}

export function readTime(file: SourceFile, core: Mps): Time {
  return readCards(file, TIME, (sections) => {
    const cards = (name: string): Card[] => sections.flatMap((section) => (section.name === name ? section.cards : []));
    sections.filter(({ name }) => name === "TIME" || name === "NAME").forEach(expectNoCards);
    const { heading } = sections.find(({ name }) => name === "PERIODS") ?? sections[0];
    const explicit = sections.some(({ name }) => name === "ROWS" || name === "COLUMNS");

    const starts = cards("PERIODS");
    for (const card of starts) {
      if (explicit) expectFields(card, [1], "a period's name");
      else expectFields(card, [3], "a period's first column, first row and name");
    }
    const periods = starts.map(({ fields }) => fields[fields.length - 1]);
    if (periods.length > 2) {
      fail(starts[2], `this is a multi-stage problem with ${periods.length} stages; only two stages are supported`);
    }
    if (periods.length < 2) fail(heading, `a two-stage problem needs two periods, but this has ${periods.length}`);
    if (periodAt(periods, starts[1], explicit ? 0 : 2) === 0) fail(starts[1], "both periods have the same name");

    const split = explicit
      ? {
          firstStageColumns: explicitSplit("column", cards("COLUMNS"), core, periods, heading),
          firstStageRows: explicitSplit("row", cards("ROWS"), core, periods, heading),
        }
      : implicitSplit(starts, core);
    checkStaircase(core, split, starts[1]);
    return { periods, ...split };
  });
}
