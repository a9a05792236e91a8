// Applies `exclude` and then `include` to the axes, by the rules of GitHub Actions.
import { suggest } from "../../task/suggest.ts";
import { limits } from "../../task/limits.ts";
import { coordinate, type Axis } from "./axis.ts";
import { product, type Box } from "./grid.ts";
import type { Mistakes, Span } from "./mistakes.ts";
import { isNull, itemsOf, nullAt, refuse, type Entries, type Node } from "./nodes.ts";

export interface Matrix {
  /** The written axes, with any values that `include` brings, and then the keys that it adds. */
  readonly axes: readonly Axis[];
  /** The combinations. A new one has every value of a `gathered` axis that it leaves out, and null for any other. */
  readonly boxes: (gathered: ReadonlySet<string>) => readonly Box[];
}

export interface Rules {
  readonly include?: Node;
  readonly exclude?: Node;
  /** Whether `--set` has replaced this axis. */
  readonly replaced: (axis: string) => boolean;
}

interface Growing extends Axis {
  readonly values: Node[];
  readonly follows: string[];
  /** The positions of the values that `matrix` lists. An added key has none. */
  readonly written: readonly number[];
}

type Rule = { readonly span: Span; readonly entries: Entries };
type Row = Map<Growing, readonly number[]>;

function rulesOf(node: Node | undefined, key: string, mistakes: Mistakes): Rule[] {
  return (!node || isNull(node) ? [] : itemsOf(node)).flatMap((item) => {
    if (item.kind === "map" && item.entries.size > 0) return [item];
    return refuse(item, `an entry of "${key}"`, 'a mapping of at least one "axis: value"', mistakes) ?? [];
  });
}

/** Part of a mapping stands for the whole, and so does its name. */
function fits(pattern: Node, value: Node): boolean {
  if (pattern.kind !== "map") return String(coordinate(pattern)) === String(coordinate(value));
  return [...pattern.entries].every(([key, entry]) => {
    const field = value.kind === "map" && value.entries.get(key)?.value;
    return field && fits(entry.value, field);
  });
}

const fitting = ({ values, written }: Growing, pattern: Node): number[] =>
  written.filter((position) => fits(pattern, values[position]));

function positionOf({ values }: Growing, value: Node): number {
  const known = values.findIndex((other) => fits(value, other) && fits(other, value));
  return known < 0 ? values.push(value) - 1 : known;
}

/** Tests rows for the rule's values of written axes. */
function selector({ entries }: Rule, axes: readonly Growing[]): (row: Row) => boolean {
  const tests = axes.flatMap((axis) => {
    const pattern = axis.written.length > 0 && entries.get(axis.name)?.value;
    return pattern ? [{ axis, positions: new Set(fitting(axis, pattern)) }] : [];
  });
  return (row) => tests.every(({ axis, positions }) => row.get(axis)?.some((position) => positions.has(position)));
}

/** A row for each combination of the axes that the rules name. The other axes stay whole, however long they are. */
function writtenRows(axes: readonly Growing[], rules: readonly Rule[], mistakes: Mistakes): Row[] {
  if (axes.length === 0 && rules.length > 0) return [];
  const parts = axes.map(({ name, written }) =>
    rules.some(({ entries }) => entries.has(name)) ? written.map((position) => [position]) : [written],
  );
  if (parts.reduce((size, { length }) => size * length, 1) > limits.tasks) {
    const reason = `"include" and "exclude" name axes with more than ${limits.tasks.toLocaleString("en")} combinations`;
    mistakes.add(rules[0].span, reason, "Shorten an axis");
    return [new Map(axes.map((axis) => [axis, [0]]))];
  }
  return product(parts).map((positions) => new Map(axes.map((axis, a) => [axis, positions[a]])));
}

function excluded(rows: Row[], rules: readonly Rule[], axes: readonly Growing[], mistakes: Mistakes): Row[] {
  const names = axes.map(({ name }) => name);
  return rules.reduce((left, rule) => {
    const unknown = [...rule.entries].filter(([name]) => !names.includes(name));
    for (const [name, { key }] of unknown) mistakes.add(key, `there is no axis "${name}"`, suggest(name, names));
    const selects = selector(rule, axes);
    return unknown.length > 0 ? left : left.filter((row) => !selects(row));
  }, rows);
}

/** A value that its axis lacks is usually misspelt, unless `--set` has narrowed the axis for this run. */
function warnOfIdleExcludes(
  excludes: readonly Rule[],
  axes: readonly Growing[],
  rules: Rules,
  mistakes: Mistakes,
): void {
  for (const [name, { value }] of excludes.flatMap(({ entries }) => [...entries])) {
    const axis = axes.find((one) => one.name === name);
    if (!axis || rules.replaced(name) || fitting(axis, value).length > 0) continue;
    const written = String(coordinate(value));
    const values = axis.values.map((known) => String(coordinate(known)));
    const reason = `this entry of "exclude" removes nothing, because axis "${name}" has no value ${written}`;
    const listed = `Its values are ${values.slice(0, 12).join(", ")}${values.length > 12 ? ", …" : ""}`;
    mistakes.warn(
      value.span,
      reason,
      value.kind === "scalar" && typeof value.value === "string" ? suggest(written, values) : listed,
    );
  }
}

/** Adds the rule's keys to each row that it would not change otherwise. If there is none, it gives a new row. */
function include(rule: Rule, rows: readonly Row[], axes: Growing[]): Row | undefined {
  const chosen = rows.filter(selector(rule, axes));
  const named = axes.filter(({ name, written }) => written.length > 0 && rule.entries.has(name));
  const fresh: Row = new Map();
  for (const [name, { value }] of rule.entries) {
    const axis = axes.find((one) => one.name === name) ?? { name, values: [], follows: [], written: [] };
    if (!axes.includes(axis)) axes.push(axis);
    const known = fitting(axis, value);
    const positions = known.length > 0 ? known : [positionOf(axis, value)];
    fresh.set(axis, positions);
    if (named.includes(axis)) continue;
    axis.follows.push(...named.map((other) => other.name));
    for (const row of chosen) row.set(axis, positions);
  }
  return chosen.length === 0 ? fresh : undefined;
}

export function readMatrix(written: readonly Axis[], rules: Rules, mistakes: Mistakes): Matrix {
  const axes = written.map(({ name, values }): Growing => {
    return { name, values: [...values], follows: [], written: [...values.keys()] };
  });
  const excludes = rulesOf(rules.exclude, "exclude", mistakes);
  const includes = rulesOf(rules.include, "include", mistakes);
  const all = writtenRows(axes, [...excludes, ...includes], mistakes);
  const kept = excluded(all, excludes, axes, mistakes);
  warnOfIdleExcludes(excludes, axes, rules, mistakes);

  // Whoever narrows an axis for one run does not want `include` to bring its other values back.
  const wanted = ({ entries }: Rule): boolean =>
    axes.every((axis) => {
      const value = rules.replaced(axis.name) && entries.get(axis.name)?.value;
      return !value || fitting(axis, value).length > 0;
    });
  const rows = kept.map((row) => ({ row, span: includes.at(0)?.span }));
  for (const rule of includes) {
    const row = wanted(rule) && include(rule, kept, axes);
    if (row) rows.push({ row, span: rule.span });
  }
  // The keys of a rule that was dropped can still be used.
  for (const [name, { key }] of includes.flatMap(({ entries }) => [...entries])) {
    if (!axes.some((axis) => axis.name === name)) axes.push({ name, values: [nullAt(key)], follows: [], written: [] });
  }
  if (rows.length === 0) {
    mistakes.add([...excludes, ...includes][0].span, "the matrix has no combination left", "Exclude less of it");
    rows.push({ row: new Map(axes.map((axis) => [axis, [0]])), span: undefined });
  }

  const leftOut = (axis: Growing, gathered: ReadonlySet<string>, span = axis.values[0].span): readonly number[] =>
    gathered.has(axis.name) && axis.written.length > 0
      ? axis.written
      : [positionOf(axis, { ...nullAt(span), leftOut: axis.name })];
  return {
    axes,
    boxes: (gathered) =>
      rows.map(({ row, span }) => new Map(axes.map((axis) => [axis, row.get(axis) ?? leftOut(axis, gathered, span)]))),
  };
}
