const ROW = /^[ \t]*[NLGE][ \t]+(\$\S+)/gim;
const COLUMN = /^[ \t]*(\$\S+)[ \t]+\S+[ \t]+[-+.\d]/gm;

/** Cuts each line at the first word that starts with `$` and is not the name of a row or a column. */
export function withoutDollarComments(text: string): string {
  const names = new Set([...text.matchAll(ROW), ...text.matchAll(COLUMN)].map(([, name]) => name));
  return text.replaceAll(/^[^\n$]*\$.*/gm, (line) => {
    for (const { 0: word, index } of line.matchAll(/(?<!\S)\$\S*/g)) {
      // Where names do start with `$`, an unknown one before a number is a misspelling, and must be reported.
      const misspelt = names.size > 0 && /^\s+[-+.\d]\S*\s*$/.test(line.slice(index + word.length));
      if (!names.has(word) && !misspelt) return line.slice(0, index);
    }
    return line;
  });
}
