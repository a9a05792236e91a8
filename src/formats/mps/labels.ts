// Names that an MPS reader takes as one field, and for nothing but a name.
import { positionsOf } from "../../model/linear/first-stage.ts";
import type { LinearProblem } from "../../model/linear/model.ts";
import { listed } from "./cards.ts";

/** The names that the writers use themselves, and words that readers look for at the start of a line. */
const RESERVED = new RegExp(
  "^(OBJ|RHS|RNG|BND|ROOT|MARKER|SC|BL|LO|UP|FX|FR|MI|PL|BV|LI|UI|NAME|OBJSENSE|ROWS|COLUMNS|RANGES|BOUNDS|ENDATA|" +
    "SOS|SETS|[QC]SECTION|QC?MATRIX|QUADOBJ|INDICATORS)$",
  "i",
);

/** Most readers stop at 255 characters, and a name may yet get a suffix. */
const LONGEST = 200;

function sanitised(name: string): string {
  const field = name.slice(0, LONGEST).replace(/[\s\p{Cc}\p{Cs}\p{Cf}]|^[*$'"]|^$/gu, "_");
  return RESERVED.test(field) ? `${field}_` : field;
}

/** The names, all different. One that is already valid stays as it is. */
export function safeNames(
  names: readonly string[],
  sanitise: (name: string, n: number) => string = sanitised,
): string[] {
  const wanted = names.map((name, n) => sanitise(name, n));
  const valid = new Set(names.filter((name, n) => name === wanted[n]));
  const taken = new Set<string>();
  const copies = new Map<string, number>();
  return wanted.map((stem, n) => {
    let name = stem;
    while (taken.has(name) || (name !== names[n] && valid.has(name))) {
      const copy = (copies.get(stem) ?? 1) + 1;
      copies.set(stem, copy);
      name = `${stem}_${copy}`;
    }
    taken.add(name);
    return name;
  });
}

/** Beside a row "a", a row "a:b" would make `coef:a:b:c` ambiguous. */
function safeRowNames(names: readonly string[]): string[] {
  const all = new Set(names.map(sanitised));
  return safeNames(names, (original) => {
    const name = sanitised(original);
    const clashes = [...name.matchAll(/:/g)].some(({ index }) => all.has(name.slice(0, index)));
    return clashes ? name.replaceAll(":", "_") : name;
  });
}

export interface Labels {
  readonly columns: readonly string[];
  readonly rows: readonly string[];
  /** For each row, whether its right-hand side is its upper bound. It matters only for a range. */
  readonly fromAbove: readonly boolean[];
}

/** In the order of a realisation: the first stage first. */
export function labelsOf({ model, firstStageColumns, firstStageRows }: LinearProblem): Labels & { warnings: string[] } {
  const order = (flags: Uint8Array): number[] => [...positionsOf(flags, 1), ...positionsOf(flags, 0)];
  const rowOrder = order(firstStageRows);
  const ownColumns = order(firstStageColumns).map((j) => model.columns.names[j]);
  const ownRows = rowOrder.map((i) => model.rows.names[i]);
  const [columns, rows] = [safeNames(ownColumns), safeRowNames(ownRows)];
  const written = [...columns, ...rows];
  const changed = [...ownColumns, ...ownRows].flatMap((own, n) => (own === written[n] ? [] : `${own} → ${written[n]}`));
  return {
    columns,
    rows,
    fromAbove: rowOrder.map((i) => model.rows.rhs[i] === model.rows.upper[i]),
    warnings: changed.length > 0 ? [`Names that MPS cannot hold are changed: ${listed(changed)}.`] : [],
  };
}

/** For the extensive form, where the copy of a second-stage `name` for an outcome is `name@id`. */
export function extensiveLabels(problem: LinearProblem, ids: readonly string[]): Labels & { warnings: string[] } {
  const { columns, rows, fromAbove, warnings } = labelsOf(problem);
  const copied = <T>(items: readonly T[], flags: Uint8Array, copy: (item: T, id: string) => T): T[] => {
    const first = positionsOf(flags, 1).length;
    return [...items.slice(0, first), ...ids.flatMap((id) => items.slice(first).map((item) => copy(item, id)))];
  };
  const named = (name: string, id: string): string => `${name}@${id}`;
  return {
    columns: safeNames(copied(columns, problem.firstStageColumns, named)),
    rows: safeNames(copied(rows, problem.firstStageRows, named)),
    fromAbove: copied(fromAbove, problem.firstStageRows, (side) => side),
    warnings,
  };
}
