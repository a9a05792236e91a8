// A model's names, without what its modelling library added to them.
import { familyOf } from "../../model/linear/families.ts";

/** Without the number that linopy puts after each name. */
export const readable = (name: string): string => name.replace(/(?<=.)#\d+$/, "");
export const familyName = (name: string): string => readable(familyOf(name)).replace(/[([]\*[)\]]_?\*?$/, "");
export const indexOf = (name: string): string => /^[^([]+[([](.+)[)\]]_?$/.exec(readable(name))?.[1] ?? readable(name);

/** Also without Pyomo's wrapping of a row, or the `*` for a step: `level(*,north)#*` becomes `level(north)`. */
export const tidied = (name: string): string =>
  readable(name.replace(/#\*$/, ""))
    .replace(/^[cr]_[elu]_(.+)_$/, "$1")
    .replace(/_?[([]\*[)\]]|(?<=[([])\*[,_]+|[,_]*\*/, "") || name;
