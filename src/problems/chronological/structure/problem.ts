// Makes a chronological problem of a model file, with no mapping.
import { readCompact } from "../../../formats/compact.ts";
import { listed } from "../../../formats/mps/cards.ts";
import { isZip } from "../../../formats/text.ts";
import type { ChronologicalProblem, Chronology, ColumnFamily } from "../../../model/chronology.ts";
import { familyOf } from "../../../model/linear/families.ts";
import type { LinearModel, LinearProblem } from "../../../model/linear/model.ts";
import { matchNames } from "../../../model/linear/patterns.ts";
import { RowMatrix } from "../../../solver/rows.ts";
import { UserError } from "../../../task/errors.ts";
import type { SourceFile } from "../../../task/task.ts";
import { linearProblem } from "../../linear/two-stage.ts";
import { findBreaks } from "./breaks.ts";
import { findDecision } from "./decision.ts";
import { indexByNames } from "./from-names.ts";
import type { Indexed, Matrix } from "./indexed.ts";
import { findLengths } from "./lengths.ts";
import { readLinear } from "./read-linear.ts";
import { sortRows, spansOf } from "./rows.ts";
import { findStates } from "./states.ts";
import { timelineOf, type Timeline } from "./timeline.ts";

export interface Hints {
  /** A column's name or pattern with `{}` for the step. */
  readonly time?: string;
  /** Names or patterns of the decision's columns. */
  readonly firstStage?: readonly string[];
}

function chronologyOf(matrix: Matrix, indexed: Indexed): { chronology: Chronology; timeline: Timeline } {
  const named = timelineOf(matrix, indexed.columns, indexed.labels.length);
  const found = findStates(named);

  // Moving the levels may have left a step with nothing in it.
  const kept = [...indexed.labels.keys()].filter((t) => named.families.some(({ members }) => members[t] >= 0));
  const keep = (members: Int32Array): Int32Array => Int32Array.from(kept, (t) => members[t]);
  const position = new Map(kept.map((t, n) => [t, n]));
  const timeline: Timeline = {
    ...named,
    steps: kept.length,
    step: named.step.map((t) => position.get(t) ?? -1),
    families: named.families.map(({ name, members }) => ({ name, members: keep(members) })),
  };
  const states = found.map((state) => ({ ...state, rows: keep(state.rows) }));
  const [times, lengths] = [indexed.times, indexed.lengths].map((all) => all && Float64Array.from(kept, (t) => all[t]));

  const carried = new Set(states.map(({ family }) => family));
  const columns = timeline.families.map((family, f): ColumnFamily => ({
    ...family,
    kind: carried.has(f) ? "state" : "flow",
  }));
  const spans = spansOf(timeline);
  const parts = { columns, ...sortRows(timeline, spans, states, indexed.rows) };
  const given = indexed.breaks.map((start) => kept.findIndex((t) => t >= start));
  const breaks = findBreaks(timeline, spans, parts, given);
  const chronology: Chronology = {
    labels: kept.map((t) => indexed.labels[t]),
    ...(times?.every((time, t) => t === 0 || time > times[t - 1]) && { times }),
    lengths: lengths ?? findLengths(timeline, { ...parts, breaks, times }),
    breaks,
    ...parts,
  };
  return { chronology, timeline };
}

function requireMergeable({ model, firstStageColumns }: LinearProblem, { family, families }: Timeline): void {
  const { names, integer } = model.columns;
  const integers = [...names.keys()].filter((j) => integer[j] && !firstStageColumns[j]);
  if (integers.length > 0) {
    const [timed, other] = [integers.filter((j) => family[j] >= 0), integers.map((j) => familyOf(names[j]))];
    throw new UserError(
      timed.length > 0
        ? {
            reason: `Steps with integer columns cannot be merged: ${listed(new Set(timed.map((j) => families[family[j]].name)))}`,
            hint:
              'Make them continuous (in PyPSA, with linearized_unit_commitment=True), name them in "first-stage" if they are ' +
              "decided in advance, or reduce independent days with a model of one day and its history",
          }
        : {
            reason: `Only the decision may have integer columns: ${listed(new Set(other))}`,
            hint: 'Add them to "first-stage"',
          },
    );
  }
  if (!firstStageColumns.includes(1)) {
    throw new UserError({
      reason: `The model has no decision: its columns, such as ${listed(families.map(({ name }) => name))}, all follow the steps`,
      hint: 'Make a capacity a column (in PyPSA, with p_nom_extendable=True), or name the columns that are decided in advance in "first-stage"',
    });
  }
}

/** Without `coordinates`, the steps come from the columns' names. */
export function chronologicalProblem(
  model: LinearModel,
  { time, firstStage }: Hints,
  coordinates?: Indexed,
): ChronologicalProblem {
  const byRow = new RowMatrix(model.matrix, model.rows.names.length);
  byRow.read();
  const matrix = { model, byRow };
  const decided = firstStage && new Uint8Array(model.columns.names.length);
  if (decided) for (const j of matchNames(model.columns.names, firstStage, "column")) decided[j] = 1;
  const indexed = coordinates
    ? {
        ...coordinates,
        columns: { ...coordinates.columns, step: coordinates.columns.step.map((t, j) => (decided?.[j] ? -1 : t)) },
      }
    : indexByNames(matrix, time, decided);
  const { chronology, timeline } = chronologyOf(matrix, indexed);
  if (chronology.labels.length === 0) throw new UserError({ reason: "No column outside the decision has a step" });
  const linear = linearProblem(model, decided ?? findDecision(timeline, chronology, indexed.columns.step));
  requireMergeable(linear, timeline);
  return { type: "chronological", linear, chronology };
}

/** Reads an LP, MPS or compact file. */
export function readChronological(
  file: SourceFile,
  hints: Hints = {},
): { problem: ChronologicalProblem; warnings: readonly string[] } {
  if (!isZip(file.bytes)) {
    const { model, warnings } = readLinear(file);
    return { problem: chronologicalProblem(model, hints), warnings };
  }
  const { model, captions, ...coordinates } = readCompact(file);
  return {
    problem: { ...chronologicalProblem(model, hints, coordinates), ...(captions && { captions }) },
    warnings: [],
  };
}
