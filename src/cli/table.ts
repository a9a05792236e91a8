import type { Scalar } from "../task/task.ts";

/** Names come from users' files, and must not be able to steer the terminal. */
export function printable(text: string): string {
  return text.replace(/[^\P{Cc}\n\t]/gu, "\ufffd");
}

export function formatValue(value: Scalar | undefined): string {
  if (value === null || value === undefined) return "-";
  if (typeof value !== "number" || Number.isInteger(value)) return printable(String(value));
  const size = Math.abs(value);
  return size >= 1e5 ? value.toFixed(2) : String(Number(value.toPrecision(size >= 1 ? 7 : 4)));
}

export const formatPercent = (share: number): string => `${Number((100 * share).toPrecision(3))}%`;

/** The regrets of `reduce` are fractions, which people read as percentages. Any other value stays as it is. */
export function formatMetric(uses: string, name: string, value: Scalar): Scalar {
  return uses === "reduce" && name.includes("regret") && typeof value === "number" ? formatPercent(value) : value;
}

export function formatSeconds(seconds: number): string {
  if (seconds < 60) return `${seconds.toFixed(seconds < 10 ? 1 : 0)} s`;
  const minutes = Math.floor(seconds / 60);
  if (minutes < 60) return `${minutes} min ${Math.floor(seconds % 60)} s`;
  return `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

/** Numbers of one column get the same count of decimals, so that they line up. */
function formatColumn(values: readonly (Scalar | undefined)[]): string[] {
  const texts = values.map(formatValue);
  const largest = Math.max(0, ...values.map((value) => (typeof value === "number" ? Math.abs(value) : 0)));
  if (texts.some((text, i) => typeof values[i] === "number" && text.includes("e"))) return texts;
  const wanted = Math.max(
    ...texts.map((text, i) => (typeof values[i] === "number" && text.split(".")[1]?.length) || 0),
  );
  const allowed = largest >= 1 ? Math.max(2, 5 - Math.floor(Math.log10(largest))) : 3 - Math.floor(Math.log10(largest));
  return values.map((value, i) => (typeof value === "number" ? value.toFixed(Math.min(wanted, allowed)) : texts[i]));
}

/** A table wider than `width` goes on in further ones below, each of which repeats the first `keys` columns. */
export function renderTable(
  columns: readonly string[],
  rows: readonly (readonly (Scalar | undefined)[])[],
  { width = Infinity, keys = 0 }: { width?: number; keys?: number } = {},
): string[] {
  const padded = columns.map((name, c) => {
    const values = rows.map((row) => row[c]);
    const cells = [printable(name), ...formatColumn(values)];
    const widest = Math.max(...cells.map((cell) => cell.length));
    const numeric = values.some((value) => typeof value === "number");
    return cells.map((cell) => (numeric ? cell.padStart(widest) : cell.padEnd(widest)));
  });
  const bands = [padded.slice(0, keys)];
  for (const cells of padded.slice(keys)) {
    const band = bands[bands.length - 1];
    const needed = [...band, cells].reduce((sum, [heading]) => sum + 2 + heading.length, 0);
    if (needed > width && band.length > keys) bands.push([...padded.slice(0, keys), cells]);
    else band.push(cells);
  }
  return bands.flatMap((band, b) => [
    ...(b > 0 ? [""] : []),
    ...[columns, ...rows].map((_, r) => `  ${band.map((cells) => cells[r]).join("  ")}`.trimEnd()),
  ]);
}
