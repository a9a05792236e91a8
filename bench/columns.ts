// The columns of a benchmark whose figures are held to targets.
import { figure } from "../src/cli/answer/layout.ts";
import { mean } from "./harness.ts";

export type Column<Key extends string> = readonly [key: Key, title: string, digits: number, width: number];
type Figures<Key extends string> = Readonly<Partial<Record<Key, number>>>;

export const widthsOf = (columns: readonly Column<string>[]): Record<string, number> =>
  Object.fromEntries(columns.map(([, title, , width]) => [title, width]));

export const cellsOf = <Key extends string>(columns: readonly Column<Key>[], figures: Figures<Key>): string[] =>
  columns.map(([key, , digits]) => {
    const value = figures[key] ?? NaN;
    return Number.isFinite(value) ? figure(value, digits) : "-";
  });

export const meansOf = <Key extends string>(
  columns: readonly Column<Key>[],
  runs: readonly Figures<Key>[],
): Record<string, number> =>
  Object.fromEntries(columns.map(([key]) => [key, mean(runs.map((run) => run[key] ?? NaN))]));

/** An unknown figure misses its target, which is printed with so many digits. */
export function verdictOn<Key extends string>(
  columns: readonly Column<Key>[],
  figures: Figures<Key>,
  target: Figures<Key>,
  digits: number,
): string {
  const missed = columns.flatMap(([key, title]) => {
    const most = target[key];
    return most === undefined || (figures[key] ?? NaN) <= most ? [] : `${title} ≤ ${figure(most, digits)}`;
  });
  return missed.length > 0 ? `MISSED ${missed.join(", ")}` : "met";
}
