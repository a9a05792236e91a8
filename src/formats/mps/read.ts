import type { SourceFile } from "../../task/task.ts";
import type { LinearModel } from "../../model/linear/model.ts";
import type { Sense } from "../../model/results.ts";
import { readBounds } from "./bounds.ts";
import { type Card, expectFields, expectNoCards, fail, type Format, readCards, type Section } from "./cards.ts";
import { buildMatrix, readColumns } from "./columns.ts";
import { type Names, OBJECTIVE } from "./names.ts";
import { buildRows, readRows, readRowValues } from "./rows.ts";

/** A model, with what another file needs in order to refer to its parts. */
export interface Mps extends Names {
  readonly model: LinearModel;
  /** For every row, N rows too: how many constraints come before it. */
  readonly positions: ReadonlyMap<string, number>;
  /** In upper case, starting with the set that is used. */
  readonly rhsSets: readonly string[];
  readonly rangeSets: readonly string[];
  readonly warnings: readonly string[];
}

const MPS: Format = {
  sections: ["NAME", "OBJSENSE", "OBJSENS", "OBJNAME", "ROWS", "LAZYCONS", "COLUMNS", "RHS", "RANGES", "BOUNDS"],
  refused: new Map([
    ...["QUADOBJ", "QMATRIX", "QSECTION", "QCMATRIX"].map((name) => [name, "quadratic terms"] as const),
    ...["SOS", "SETS"].map((name) => [name, "special ordered sets (SOS)"] as const),
    ["CSECTION", "conic constraints"],
    ["INDICATORS", "indicator constraints"],
    ["GENCONS", "general constraints"],
    ["PWLOBJ", "piecewise-linear objectives"],
    ["USERCUTS", "user cuts"],
    ["ARCS", "network models"],
    ["NODES", "network models"],
  ]),
  allowsEmpty: true,
};

/** The one word of a section such as OBJSENSE, which may stand beside the heading or below it. */
function setting(sections: readonly Section[], name: RegExp): Card | undefined {
  const cards = sections
    .filter((section) => name.test(section.name))
    .flatMap(({ heading, cards: below }) => [{ ...heading, fields: heading.fields.slice(1) }, ...below])
    .filter(({ fields }) => fields.length > 0);
  if (cards.length > 1) fail(cards[1], "this section takes only one value");
  for (const card of cards) expectFields(card, [1], "one word");
  return cards.at(0);
}

const isByGlpk = (text: string): boolean => /^\* Problem:.*\n\* Class: /.test(text);

/** A right-hand side on the objective is minus its constant, except in GLPK. */
function readOffset(rhs: number | undefined, text: string, warnings: string[]): number {
  if (!rhs || !isByGlpk(text)) return 0 - (rhs ?? 0);
  warnings.push(`The objective's constant is ${rhs}, as GLPK means it. Other solvers read this file's as ${-rhs}.`);
  return rhs;
}

function readSense(sections: readonly Section[], text: string, warnings: string[]): Sense {
  const card = setting(sections, /^OBJSENSE?$/);
  if (card) {
    const [word] = card.fields;
    if (!/^(MAX|MIN)(IMI[SZ]E)?$/i.test(word)) fail(card, `unknown objective sense "${word}"`, "Expected MIN or MAX");
    return /^MAX/i.test(word) ? "maximise" : "minimise";
  }
  if (isByGlpk(text)) {
    warnings.push(
      "GLPK does not write the objective's sense to MPS files, so it is minimised. LP files keep the sense.",
    );
  }
  // PuLP records the sense nowhere else.
  if (!/^\*SENSE:Maximize/m.test(text)) return "minimise";
  warnings.push('The objective is maximised, as the comment "*SENSE:Maximize" says.');
  return "maximise";
}

/** Reads a mixed-integer linear program in free or fixed MPS format. */
export function readMps(file: SourceFile): Mps {
  return readCards(file, MPS, (sections, text) => {
    const cards = (...names: string[]): Card[] =>
      sections.flatMap((section) => (names.includes(section.name) ? section.cards : []));
    sections.filter(({ name }) => name === "NAME").forEach(expectNoCards);

    const warnings: string[] = [];
    const sense = readSense(sections, text, warnings);
    const declared = readRows(cards("ROWS", "LAZYCONS"), setting(sections, /^OBJNAME$/), warnings);
    const columns = readColumns(cards("COLUMNS"), declared);
    if (columns.length === 0) fail(sections[sections.length - 1].heading, "the model has no columns");
    const names: Names = { rows: declared.rows, columns: new Map(columns.map(({ name }, j) => [name, j])) };
    const rhs = readRowValues("RHS", cards("RHS"), declared, warnings);
    const ranges = readRowValues("RANGES", cards("RANGES"), declared, warnings);

    const model: LinearModel = {
      sense,
      offset: readOffset(rhs.values.get(OBJECTIVE), text, warnings),
      columns: {
        names: columns.map(({ name }) => name),
        cost: Float64Array.from(columns, ({ entries }) => entries.get(OBJECTIVE) ?? 0),
        ...readBounds(cards("BOUNDS"), columns, names, warnings),
      },
      rows: buildRows(declared, rhs, ranges),
      matrix: buildMatrix(columns),
    };
    return { ...names, model, positions: declared.positions, rhsSets: rhs.sets, rangeSets: ranges.sets, warnings };
  });
}
