// Turns what the user wrote in `random` into a binding for each variable, with its patterns paired.
import { familiesOf } from "../../model/linear/families.ts";
import type { Binding, LinearModel, MappingEntry } from "../../model/linear/model.ts";
import { NameIndex } from "../../model/linear/patterns.ts";
import { targetHint } from "../../model/linear/target-hint.ts";
import {
  exactTarget,
  type Names,
  namesOf,
  readingsOf,
  statedValue,
  type Target,
  targetName,
} from "../../model/linear/targets.ts";
import { type Place, UserError } from "../../task/errors.ts";
import { suggest } from "../../task/suggest.ts";

export type Mapping = Readonly<Record<string, Binding["targets"]>> | readonly MappingEntry[];

const byVariable = (a: Binding, b: Binding): number => (a.variable < b.variable ? -1 : 1);
const isList = (mapping: Mapping): mapping is readonly MappingEntry[] => Array.isArray(mapping);

/** The order of a pipeline's keys is no part of a task's key, so it must not show in the result. */
function entriesOf(mapping: Mapping): readonly MappingEntry[] {
  if (isList(mapping)) return mapping;
  return Object.entries(mapping)
    .map(([variable, targets]) => ({ variable, targets }))
    .sort(byVariable);
}

/** `24 rows ("a" to "x")`. */
function counted(names: readonly string[], noun: string): string {
  if (names.length === 1) return `1 ${noun} ("${names[0]}")`;
  return `${names.length} ${noun}s ("${names[0]}" to "${names[names.length - 1]}")`;
}

/** What a pattern matches, in the model's order. Several rows and several columns are paired. */
function matchingTargets(names: Names, pattern: string, place: Place | undefined): Target[] {
  for (const { part, row, column } of readingsOf(pattern)) {
    const columns = column === undefined ? [-1] : names.columns.matching(column);
    const rows = row === undefined ? [-1] : columns.length === 0 ? [] : names.rows.matching(row);
    if (rows.length === 0 || columns.length === 0) continue;
    if (columns.length === 1) return rows.map((i) => ({ part, row: i, column: columns[0] }));
    if (rows.length === 1) return columns.map((j) => ({ part, row: rows[0], column: j }));
    if (rows.length === columns.length) return rows.map((i, n) => ({ part, row: i, column: columns[n] }));
    const [rowNames, columnNames] = [rows.map((i) => names.rows.names[i]), columns.map((j) => names.columns.names[j])];
    const reason = `"${pattern}" matches ${counted(rowNames, "row")} and ${counted(columnNames, "column")}`;
    throw new UserError({ place, reason, hint: "Match one column, or one row, or as many columns as rows" });
  }
  return [];
}

/** The first two neighbours that differ only in their numbers, and have them in falling order: x_19, x_2. */
function outOfOrder(names: readonly string[]): [string, string] | undefined {
  let before: string[] = [];
  for (const [n, name] of names.entries()) {
    // Text and numbers alternate.
    const pieces = name.split(/(\d+)/);
    const at = pieces.findIndex((piece, p) => piece !== before[p]);
    if (at % 2 === 1 && Number(pieces[at]) < Number(before[at])) return [names[n - 1], name];
    before = pieces;
  }
  return undefined;
}

/** Signs that the model's order is not the one that the user has in mind. */
function doubts(model: LinearModel, pattern: string, found: readonly Target[], paired: readonly string[]): string[] {
  const warnings: string[] = [];
  const pair = outOfOrder(paired);
  if (pair) {
    warnings.push(`"${pattern}" is paired in the model file's order, in which "${pair[0]}" comes before "${pair[1]}".`);
  }
  if (found.length > 1 && found.every((target) => target.part === "coef" && statedValue(model, target) === 0)) {
    warnings.push(
      `The model file has none of the ${found.length} coefficients "${pattern}". Check that these rows and columns belong together.`,
    );
  }
  return warnings;
}

function variablesOf({ variable, targets, place }: MappingEntry, known: NameIndex | undefined, names: Names): string[] {
  if (!known) {
    if (!variable.includes("*") || targets.every(({ target }) => exactTarget(names, target))) return [variable];
    const reason = `"random" has the pattern "${variable}", but no outcomes to match it against`;
    throw new UserError({ place, reason, hint: 'List the outcomes in "needs"' });
  }
  const found = known.matching(variable);
  if (found.length > 0) return found.map((k) => known.names[k]);
  const series = known.names.some((name) => name.endsWith("[0]"));
  const offered = series ? familiesOf(known.names).map(({ pattern }) => pattern) : known.names;
  const column = variable.replace(/\[(\*|\d+)\]$/, "");
  const hint =
    !series && known.position(column) !== undefined
      ? `The table has a column "${column}". Set "period" to make it ${column}[0], ${column}[1] and so on`
      : suggest(variable, offered);
  throw new UserError({ place, reason: `"random" binds "${variable}", but the outcomes have no such variable`, hint });
}

/**
 * The variables that match a pattern, in the table's order, go to the targets that match, in the model's order. A
 * variable that is named in full sets all the targets that match.
 */
export function bindingsOf(
  model: LinearModel,
  mapping: Mapping,
  variables: readonly string[] | undefined,
): { bindings: Binding[]; warnings: string[] } {
  const [names, known] = [namesOf(model), variables && new NameIndex(variables)];
  const bound = new Map<string, Binding["targets"][number][]>();
  const setBy = new Map<string, { variable: string; place?: Place }>();
  const warnings: string[] = [];
  for (const entry of entriesOf(mapping)) {
    const { variable: key, place } = entry;
    const matched = variablesOf(entry, known, names);
    const isPattern = matched.length > 1 || matched[0] !== key;
    for (const variable of matched) if (!bound.has(variable)) bound.set(variable, []);

    for (const { target: written, scale, offset } of entry.targets) {
      const exact = exactTarget(names, written);
      const found = exact ? [exact] : matchingTargets(names, written, place);
      if (found.length === 0) {
        const reason = `"random" binds "${key}" to "${written}", which is not in the model`;
        throw new UserError({ place, reason, hint: targetHint(names, written) });
      }
      const targets = exact ? [written] : found.map((target) => targetName(names, target));
      if (isPattern && matched.length !== targets.length) {
        const reason = `"${key}" matches ${counted(matched, "variable")}, but "${written}" matches ${counted(targets, "target")}`;
        throw new UserError({ place, reason, hint: "They are paired in order, so their counts must be equal" });
      }
      if (!exact) warnings.push(...doubts(model, written, found, isPattern ? targets : []));
      for (const [n, target] of targets.entries()) {
        const variable = matched[isPattern ? n : 0];
        const other = setBy.get(target);
        if (other) {
          const reason =
            other.variable === variable
              ? `The variable "${variable}" sets "${target}" twice`
              : `The variables "${other.variable}" and "${variable}" both set "${target}"`;
          throw new UserError({ place, reason, hint: other.place && `The first is on line ${other.place.line}` });
        }
        setBy.set(target, { variable, place });
        bound.get(variable)?.push({ target, scale, offset });
      }
    }
  }
  return { bindings: [...bound].map(([variable, targets]) => ({ variable, targets })).sort(byVariable), warnings };
}
