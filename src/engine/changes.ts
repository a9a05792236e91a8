// How the parts of a task's key differ from those that an earlier run noted.
import { isDeepStrictEqual } from "node:util";
import type { KeyParts } from "./store/records.ts";

export interface Change {
  readonly what: "type" | "version" | "subtask" | "code" | "solver" | "option" | "file" | "input";
  readonly name?: string;
  /** Null where there was, or is, none. Code, files and inputs are given by the start of a hash. */
  readonly old: unknown;
  readonly new: unknown;
}

type Named = Readonly<Record<string, unknown>>;

function differing(what: Change["what"], before: Named, after: Named): Change[] {
  const [old, now] = [before, after].map((named) => new Map(Object.entries(named)));
  return Object.keys({ ...before, ...after })
    .map((name) => ({ what, name, old: old.get(name) ?? null, new: now.get(name) ?? null }))
    .filter((change) => !isDeepStrictEqual(change.old, change.new));
}

export function changesBetween(before: KeyParts, after: KeyParts): Change[] {
  if (before.type !== after.type) return [{ what: "type", old: before.type, new: after.type }];
  const whole = (["version", "code", "solver"] as const)
    .filter((what) => before[what] !== after[what])
    .map((what) => ({ what, old: before[what] || null, new: after[what] || null }));
  return [
    ...whole,
    ...differing("subtask", before.subtasks ?? {}, after.subtasks ?? {}),
    // The earlier options have been through JSON.
    ...differing("option", before.options, JSON.parse(JSON.stringify(after.options))),
    ...differing("file", before.files, after.files),
    ...differing("input", before.inputs, after.inputs),
  ];
}

export function describeChange({ what, name, old, new: now }: Change): string {
  const shown = (value: unknown): string => {
    if (value === null) return "none";
    const text = typeof value === "string" ? value : JSON.stringify(value);
    return text.length > 100 ? `${text.slice(0, 100)}…` : text;
  };
  const subject = name === undefined ? (what === "solver" ? "the solver" : `the stage's ${what}`) : `${what} ${name}`;
  return `${subject} changed: ${shown(old)} → ${shown(now)}`;
}
