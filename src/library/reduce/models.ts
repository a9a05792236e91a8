// Which stage reads a model, and what else it needs.
import { basename, dirname, join } from "node:path";
import { disk } from "../../engine/pipeline/disk.ts";
import { isModelFile } from "../../formats/scenario-files/folder.ts";
import { isCodePath } from "../../task/code/code.ts";
import { UserError } from "../../task/errors.ts";
import { nearest } from "../../task/suggest.ts";
import type { Field, Naming, ReduceRequest } from "./request.ts";

export interface ModelKind {
  readonly noun: string;
  readonly uses: string;
  readonly fits: (model: string, request: ReduceRequest) => boolean;
  /** Of `PARTICULAR`, those that it can use. */
  readonly takes: readonly Field[];
  /** What it cannot do without, each with what to give. */
  readonly requires: readonly (readonly [Field, string])[];
}

const PARTICULAR: readonly Field[] = ["firstStage", "random", "sampleSize"];
const HISTORY = ["history", "Give a table with a row for each outcome, such as a CSV file"] as const;
const SMPS_PART = /\.(smps|cor|core|tim|time|sto|stoch|stoc)(\.gz)?$/i;

const isFile = (path: string): boolean => disk.kind(path) === "file";
const isStem = (path: string): boolean =>
  disk.list(dirname(path)).some((name) => SMPS_PART.test(name) && name.replace(SMPS_PART, "") === basename(path));

function isSmps(model: string, { firstStage }: ReduceRequest): boolean {
  if (!isFile(model)) return isStem(model);
  return SMPS_PART.test(model) || (firstStage === undefined && isStem(model.replace(/\.mps(\.gz)?$/i, "")));
}

/** The first that fits is taken. */
const KINDS: readonly ModelKind[] = [
  {
    noun: "an air-traffic folder",
    uses: "air-traffic",
    fits: (model) => disk.list(model).some((name) => /^flights\./i.test(name)),
    takes: [],
    requires: [],
  },
  { noun: "an SMPS problem", uses: "smps", fits: isSmps, takes: ["sampleSize"], requires: [] },
  {
    noun: "a folder of scenario files",
    uses: "scenario-files",
    fits: (model) => disk.list(model).some(isModelFile),
    takes: ["firstStage"],
    requires: [],
  },
  {
    noun: "a TypeScript model",
    uses: "model",
    fits: (model) => isFile(model) && isCodePath(model),
    takes: [],
    requires: [HISTORY],
  },
  {
    noun: "an LP or MPS model",
    uses: "model",
    fits: (model) => isFile(model) && !/\.(csv|tsv|xlsx|parquet|ya?ml|json|py)(\.gz)?$/i.test(model),
    takes: ["firstStage", "random"],
    requires: [HISTORY, ["firstStage", "Name the columns that are decided before the outcome is known"]],
  },
];

/** Throws unless there is a file or a folder at the path. */
export function requirePresent(path: string): void {
  if (disk.kind(path)) return;
  const meant = nearest(basename(path), disk.list(dirname(path)));
  const hint = meant === undefined ? undefined : `Did you mean "${join(dirname(path), meant)}"?`;
  throw new UserError({ place: { file: path }, reason: "there is no such file or folder", hint });
}

export function kindOf(request: ReduceRequest, nameOf: Naming): ModelKind {
  const { model } = request;
  if (!model) throw new UserError({ reason: `${nameOf("model")} must name a file or a folder` });
  const place = { file: model };
  const kind = KINDS.find(({ fits }) => fits(model, request));
  if (!kind) {
    requirePresent(model);
    const nouns = new Intl.ListFormat("en-GB", { type: "disjunction" }).format(KINDS.map(({ noun }) => noun));
    throw new UserError({ place, reason: "this is not a model", hint: `${nameOf("model")} must be ${nouns}` });
  }
  const stray = PARTICULAR.find((field) => request[field] !== undefined && !kind.takes.includes(field));
  if (stray) throw new UserError({ place, reason: `${kind.noun} takes no ${nameOf(stray)}`, hint: "Leave it out" });
  for (const [field, hint] of kind.requires) {
    if ([request[field] ?? []].flat().length > 0) continue;
    throw new UserError({ place, reason: `${kind.noun} needs ${nameOf(field)}`, hint });
  }
  return kind;
}
