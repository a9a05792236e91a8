// What can be exported, in which formats, and from which inputs.
import { extname } from "node:path";
import type { OptionMistake } from "../../task/define.ts";

export const SUBJECTS = [
  "scenarios",
  "decision",
  "best-decision",
  "costs",
  "membership",
  "table",
  "extensive-form",
  "small-model",
  "segments",
] as const;
const EXTENSIONS = ["csv", "json", "smps", "mps", "lp"] as const;
export const FORMATS = [...EXTENSIONS, "scenario-files"] as const;
export type Subject = (typeof SUBJECTS)[number];
export type Format = (typeof FORMATS)[number];

export const INPUTS = ["problem", "outcomes", "decision", "reduction", "membership", "costs", "tasks"] as const;
export type InputName = (typeof INPUTS)[number];

const OFFERED: Readonly<Record<Subject, Partial<Record<Format, readonly InputName[]>>>> = {
  scenarios: {
    csv: ["outcomes"],
    json: ["outcomes"],
    smps: ["problem", "outcomes"],
    "scenario-files": ["problem", "outcomes"],
  },
  decision: { csv: ["decision"], json: ["decision"] },
  "best-decision": { csv: ["reduction"], json: ["reduction"] },
  costs: { csv: ["costs", "tasks"], json: ["costs", "tasks"] },
  membership: { csv: ["membership"], json: ["membership"] },
  table: { csv: ["tasks"], json: ["tasks"] },
  "extensive-form": { mps: ["problem", "outcomes"] },
  "small-model": { lp: ["reduction"], mps: ["reduction"] },
  segments: { csv: ["reduction"], json: ["reduction"] },
};

const IMPLIED: Partial<Record<Format, Subject>> = {
  smps: "scenarios",
  mps: "extensive-form",
  lp: "small-model",
  "scenario-files": "scenarios",
};

export interface Asked {
  readonly path: string;
  readonly what?: Subject;
  readonly format?: Format;
  readonly table?: string;
}

export interface Request {
  readonly what: Subject;
  readonly format: Format;
  readonly inputs: readonly InputName[];
}

/** Fills in what the path and the other options imply. `usual` is the subject where nothing implies one. */
export function requestOf(asked: Asked, usual?: Subject): Request | OptionMistake {
  const extension = extname(asked.path).slice(1).toLowerCase();
  const format = asked.format ?? EXTENSIONS.find((known) => known === extension);
  if (format === undefined) {
    const hint = `End the path in .${EXTENSIONS.join(", .")}, or give the format`;
    return { option: "path", reason: "the path's extension does not say which format to write", hint };
  }
  const what = asked.what ?? IMPLIED[format] ?? (asked.table === undefined ? usual : "table");
  if (what === undefined) {
    const subjects = SUBJECTS.filter((subject) => OFFERED[subject][format]);
    return { reason: "this does not say what to export", hint: `Set "what" to one of: ${subjects.join(", ")}` };
  }
  const inputs = OFFERED[what][format];
  if (inputs === undefined) {
    const hint = `Its formats are: ${Object.keys(OFFERED[what]).join(", ")}`;
    return { option: "what", reason: `"${what}" cannot be written as ${format.toUpperCase()}`, hint };
  }
  if (asked.table !== undefined && what !== "table") {
    return { option: "table", reason: `a table's title has no use in an export of "${what}"`, hint: "Remove it" };
  }
  return { what, format, inputs };
}
