// 1.080 and 1,080 may each be a fraction or a whole number. The rest of the column, and then of the table, decides.
import { option } from "../../../task/options.ts";
import { type DecimalMark, numberWith, provenMark } from "./cells.ts";
import type { Row } from "./records.ts";

export const decimalMarkOption = option
  .choice("Settles whether `1.080` or `1,080` is a fraction, where its column does not show it.", ["point", "comma"])
  .optional();

/** The options of a stage that has `decimalMarkOption`. */
export interface NumberChoice {
  readonly "decimal-mark"?: "point" | "comma";
}

export interface NumberRules extends NumberChoice {
  /** Whether a column holds values of one kind, so that their sizes are evidence. */
  readonly alike?: boolean;
}

/** No mark means that the column is ambiguous. A doubtful one deserves a warning. */
interface Verdict {
  readonly mark?: DecimalMark;
  readonly doubtful?: boolean;
}

interface Evidence {
  readonly proven: ReadonlySet<DecimalMark>;
  /** The mark in the cells that can be read both ways, if they all have the same one. */
  readonly written: DecimalMark | undefined;
  /** The whole numbers stop short of 1,000, and the marked ones would carry on from there: 948 beside 1.081. */
  readonly continues: boolean;
  /** Whoever writes 948 with no decimals would write the fraction 1.080 as 1.08. */
  readonly padded: boolean;
  /** There are enough whole hundreds that they are the column's usual size. */
  readonly hundreds: boolean;
}

const BOTH_WAYS = /^[+−-]?([1-9]\d{0,2})([.,])(\d{3})$/;
const other = (mark: DecimalMark): DecimalMark => (mark === "." ? "," : ".");
const only = (marks: ReadonlySet<DecimalMark>): DecimalMark | undefined =>
  marks.size === 1 ? [...marks][0] : undefined;

function evidenceIn(rows: readonly Row[], column: number): Evidence {
  const [proven, written] = [new Set<DecimalMark>(), new Set<DecimalMark>()];
  let [largestWhole, leastFraction, hundreds, padded] = [0, Infinity, 0, false];
  for (const { cells } of rows) {
    const cell = cells[column] ?? "";
    const both = BOTH_WAYS.exec(cell);
    if (both) {
      written.add(both[2] === "." ? "." : ",");
      leastFraction = Math.min(leastFraction, Number(`${both[1]}.${both[3]}`));
      padded ||= cell.endsWith("0");
    } else if (/^[+−-]?\d+$/.test(cell)) {
      const size = Math.abs(numberWith(".", cell) ?? 0);
      largestWhole = Math.max(largestWhole, size);
      if (size >= 100) hundreds++;
    } else {
      const mark = provenMark(cell);
      if (mark) proven.add(mark);
    }
  }
  // On a logarithmic scale, the largest whole number is nearer to 1,000 x than to x.
  const continues = largestWhole < 1000 && largestWhole > Math.sqrt(1000) * leastFraction;
  return { proven, written: only(written), continues, padded, hundreds: hundreds >= 3 };
}

/** Returns the decimal mark of a column's cells that can be read both ways, given the mark that is written in them. */
export function decimalMarks(
  rows: readonly Row[],
  width: number,
  delimiter: string,
  rules: NumberRules,
): (column: number, written: DecimalMark) => Verdict {
  const columns = Array.from({ length: width }, (_, column) => evidenceIn(rows, column));
  /** A point is a decimal mark until shown otherwise, except in the countries that put semicolons between cells. */
  const presumed = (written: DecimalMark): boolean => written === "." && delimiter !== ";";
  const grouped = ({ proven, written, continues, padded, hundreds }: Evidence): boolean => {
    if (proven.size > 0 || written === undefined || !continues) return false;
    if (presumed(written)) return rules.alike === true && padded && hundreds;
    return padded || written === "." || delimiter !== ";";
  };
  const proven = new Set(columns.flatMap((evidence) => [...evidence.proven]));
  const shown = new Set(columns.flatMap((some) => (some.written && grouped(some) ? [other(some.written)] : [])));

  return (column, written) => {
    const own = columns[column];
    const chosen = rules["decimal-mark"] && (rules["decimal-mark"] === "point" ? "." : ",");
    const certain = only(own.proven) ?? chosen;
    if (certain) return { mark: certain };
    const elsewhere = own.proven.size === 0 ? only(proven) : undefined;
    if (elsewhere) return { mark: elsewhere, doubtful: elsewhere === written && own.continues && own.padded };
    if (grouped(own)) return { mark: other(written), doubtful: presumed(written) };
    const likely = proven.size === 0 ? only(shown) : undefined;
    if (likely === written) return { mark: likely };
    if (likely) return presumed(written) && !own.continues && delimiter === "," ? {} : { mark: likely, doubtful: true };
    if (!presumed(written)) return {};
    const suspect = own.proven.size === 0 && own.continues;
    return suspect && own.hundreds && rules.alike && delimiter !== "," ? {} : { mark: ".", doubtful: suspect };
  };
}
