// A spreadsheet runs some text as a formula, unless an apostrophe comes first.

/** A signed number is no formula. Apostrophes of the text's own are passed over, so that guarding can be undone. */
const FORMULA = /^'*(\s*[=@]|\s*[+-](?!\d+(\.\d+)?$)|[\t\r])/;

export const guarded = (text: string): string => (FORMULA.test(text) ? `'${text}` : text);

export const unguarded = (cell: string): string => (cell.startsWith("'") && FORMULA.test(cell) ? cell.slice(1) : cell);
