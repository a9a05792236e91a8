import { nearest } from "../../task/suggest.ts";
import { familyHint } from "./families.ts";
import type { NameIndex } from "./patterns.ts";
import { type Names, readingsOf } from "./targets.ts";

const FORMS = "A target is rhs:ROW, cost:COLUMN, lower:COLUMN, upper:COLUMN, coef:ROW:COLUMN or offset";

const has = (index: NameIndex, name: string | undefined): boolean =>
  name === undefined || index.matching(name).length > 0;

/** The name that was surely meant: the same as a modelling tool writes it, or a misspelling with the same indices. */
function meantName(name: string, index: NameIndex): string | undefined {
  // Pyomo writes the row `demand[1]` as `c_u_demand(1)_`, and linopy writes it as `demand(1)#7`.
  const round = name.replaceAll("[", "(").replaceAll("]", ")");
  const wrapped = ["c_e", "c_l", "c_u", "r_l", "r_u"].map((prefix) => `${prefix}_${round}_`);
  const written = [round, ...wrapped].find((each) => has(index, each));
  if (written !== undefined) return written;
  if (has(index, `${round}#*`)) return `${round}#*`;
  if (name.includes("*")) return undefined;
  const indices = (text: string): string => text.replace(/^[^([]*/, (stem) => stem.replace(/\D/g, ""));
  const own = indices(name);
  return nearest(
    name,
    index.names.filter((each) => indices(each) === own),
  );
}

/** A hint for a target that names nothing in the model. It may also be a misspelling of one of `variables`. */
export function targetHint(names: Names, target: string, variables: readonly string[] = []): string {
  const { rows, columns } = names;
  const readings = readingsOf(target);
  if (readings.length === 0) {
    const rest = target.slice(target.indexOf(":") + 1);
    const part = target.includes(":") && nearest(target.split(":", 1)[0], ["rhs", "cost", "lower", "upper", "coef"]);
    const bare = has(rows, target) ? `rhs:${target}` : has(columns, target) ? `cost:${target}` : undefined;
    const others = [...variables.filter((name) => name !== target), "offset"];
    const meant = bare ?? (part ? `${part}:${rest}` : nearest(target, others));
    return meant === undefined || meant === target ? FORMS : `Did you mean "${meant}"?`;
  }
  // A colon between brackets belongs to a name.
  const closed = ({ row = "" }): boolean => row.split(/[([]/).length === row.split(/[)\]]/).length;
  const { part, row, column } =
    readings.find((each) => has(rows, each.row) || has(columns, each.column)) ?? readings.find(closed) ?? readings[0];
  const rowIsWrong = !has(rows, row);
  const [name = "", index, what] = rowIsWrong ? [row, rows, "row"] : [column, columns, "column"];
  const meant = meantName(name, index);
  if (meant !== undefined) {
    const pieces = rowIsWrong ? [part, meant, column] : [part, row, meant];
    return `Did you mean "${pieces.filter((piece) => piece !== undefined).join(":")}"?`;
  }
  if (has(rowIsWrong ? columns : rows, name)) return `"${name}" is a ${rowIsWrong ? "column" : "row"}. ${FORMS}`;
  return `${part === "coef" ? `No ${what} matches "${name}". ` : ""}${familyHint(name, index.names, what)}`;
}
