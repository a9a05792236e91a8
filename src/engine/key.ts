// The one place that decides when work is out of date. docs/reference/keys.md lists the consequences.
import { basename } from "node:path";
import { withSubtasks, type InputValue, type TaskCall } from "../task/call.ts";
import type { StageType } from "../task/define.ts";
import type { Shape } from "../task/options.ts";
import { fingerprint } from "./store/codec.ts";
import type { KeyParts } from "./store/records.ts";

function isLocation(shape: Shape, value?: unknown): boolean {
  if (shape.type === "map") return typeof value === "string";
  return shape.type === "list" ? isLocation(shape.of) : shape.type === "file" || shape.type === "path";
}

function keyedValue(shape: Shape, value: unknown): unknown {
  if (shape.type !== "output") return value;
  return shape.named && typeof value === "string" ? basename(value) : true;
}

/** The options without their paths. */
export function keyedOptions(type: StageType, options: TaskCall["options"]): TaskCall["options"] {
  const kept = Object.entries(options).filter(([name, value]) => !isLocation(type.options[name].shape, value));
  return Object.fromEntries(kept.map(([name, value]) => [name, keyedValue(type.options[name].shape, value)]));
}

/** `environment` is the solver's name and version. It is nothing to a stage that does not solve. */
const solverOf = ({ solves, code }: StageType, environment: string): string => (solves || code ? environment : "");

/** The version of each stage type that its tasks may ask for, however indirectly. Nothing, if there is none. */
function subtaskVersions(type: StageType): Record<string, number> | undefined {
  const reached = withSubtasks([type]);
  reached.delete(type);
  return reached.size > 0 ? Object.fromEntries([...reached].map(({ name, version }) => [name, version])) : undefined;
}

export function taskKey(type: StageType, call: TaskCall, environment: string): string {
  const subtasks = subtaskVersions(type);
  return fingerprint({
    type: type.name,
    version: type.version,
    ...(subtasks && { subtasks }),
    code: type.code?.script,
    environment: solverOf(type, environment),
    options: keyedOptions(type, call.options),
    files: call.files.map(({ role, content }) => [role, content.hash]),
    inputs: call.inputs,
  });
}

const short = (hash: string): string => hash.slice(0, 10);

function inputDigest(value: InputValue): string | undefined {
  if (value === undefined || "hash" in value) return value && short(value.hash);
  return value.length === 0 ? undefined : `${short(fingerprint(value))} (${value.length} gathered)`;
}

/** What `taskKey` holds, in a form small enough to note for every task, so that a changed key can be explained. */
export function keyParts(type: StageType, call: TaskCall, environment: string): KeyParts {
  const inputs: Record<string, string> = {};
  for (const [name, value] of Object.entries(call.inputs)) {
    const digest = inputDigest(value);
    if (digest !== undefined) inputs[name] = digest;
  }
  return {
    type: type.name,
    version: type.version,
    subtasks: subtaskVersions(type),
    code: type.code && short(fingerprint(type.code.script)),
    solver: solverOf(type, environment),
    options: keyedOptions(type, call.options),
    files: Object.fromEntries(call.files.map(({ role, content }) => [role, short(content.hash)])),
    inputs,
  };
}
