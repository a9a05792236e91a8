export type DecimalMark = "." | ",";

const TRUTH = new Map([
  ["true", 1],
  ["yes", 1],
  ["false", 0],
  ["no", 0],
]);

/** 1 for true or yes, 0 for false or no. */
export function truthValue(cell: string): number | undefined {
  return TRUTH.get(cell.toLowerCase());
}

// Sign, whole part (plain, or in groups of three, or grouped as in India), fraction, exponent, percent sign.
const NUMBER = {
  ".": /^([+−-]?)(\d*|[1-9]\d{0,2}(?:(?:,\d{3})+|(?:['’\s]\d{3})+)|[1-9]\d?(?:,\d\d)+,\d{3})(?:\.(\d*))?(?:e([+-]?\d+))?\s*(%?)$/i,
  ",": /^([+−-]?)(\d*|[1-9]\d{0,2}(?:(?:\.\d{3})+|(?:['’\s]\d{3})+))(?:,(\d*))?(?:e([+-]?\d+))?\s*(%?)$/i,
};

/** The number that a cell holds if `mark` is the decimal mark, and the other one groups thousands. */
export function numberWith(mark: DecimalMark, cell: string): number | undefined {
  const match = NUMBER[mark].exec(cell);
  if (!match) return undefined;
  const [, sign, whole, fraction = "", exponent = "0", percent] = match;
  if (whole === "" && fraction === "") return undefined;
  // Moving the exponent, where dividing would round twice, makes 7.3% the very same number as 0.073.
  const size = Number(`${whole.replace(/\D/g, "")}.${fraction}e${Number(exponent) - (percent ? 2 : 0)}`);
  return sign === "" || sign === "+" || size === 0 ? size : -size;
}

/** The decimal mark that a cell proves, by being a number under that mark alone. */
export function provenMark(cell: string): DecimalMark | undefined {
  if (!/[.,]/.test(cell)) return undefined;
  const [point, comma] = [numberWith(".", cell), numberWith(",", cell)];
  if (point === undefined) return comma === undefined ? undefined : ",";
  return comma === undefined ? "." : undefined;
}

/** Whether a cell reads as data rather than as a name. */
export function isValue(cell: string): boolean {
  return (numberWith(".", cell) ?? numberWith(",", cell) ?? truthValue(cell)) !== undefined;
}

const MONTH = "(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\\.?";
const DATE = new RegExp(
  `^(?:[a-z]{3,9},? )?(?:\\d{4}-?[WQ]\\d|\\d{4}[-/]\\d\\d?(?!\\d)|\\d{1,4}([-/.])\\d\\d?\\1\\d|\\d\\d?:\\d\\d|` +
    `\\d\\d?[-. ]*${MONTH}|${MONTH}[- ]\\d)`,
  "i",
);

/** Whether a cell starts as a date or a time does, in any order of day, month and year. */
export const isDate = (cell: string): boolean => DATE.test(cell) && !isValue(cell);

/** What programs and people write where a number is missing or could not be computed. */
export const isMissing = (cell: string): boolean =>
  /^(|n\.?\/?a\.?|nan|null|none|nil|missing|unknown|tbd|[+-]?inf(inity)?|[-–—?.]+|#\S+|=.*)$/i.test(cell);
