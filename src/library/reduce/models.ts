// Which stage reads a model, and what else it needs.
import { basename, dirname, join } from "node:path";
import { disk } from "../../engine/pipeline/disk.ts";
import { isModelFile } from "../../formats/scenario-files/folder.ts";
import { isCodePath } from "../../task/code/code.ts";
import { UserError } from "../../task/errors.ts";
import { nearest } from "../../task/suggest.ts";
import { isGiven, type Field, type Naming, type Request } from "./request.ts";

export interface ModelKind {
  readonly noun: string;
  readonly uses: string;
  readonly fits: (model: string, request: Request) => boolean;
  /** Of `PARTICULAR`, those that it can use. */
  readonly takes: readonly Field[];
  /** What it cannot do without, each with what to give. */
  readonly requires: readonly (readonly [Field, string])[];
}

const PARTICULAR: readonly Field[] = ["firstStage", "random", "sampleSize", "time", "segments"];
/** What has no meaning without outcomes, each with what to do instead. */
const OF_OUTCOMES: readonly (readonly [Field, (nameOf: Naming) => string])[] = [
  ["history", () => "Its data is in the model already"],
  ["size", (nameOf) => `Give the number of segments in ${nameOf("segments")}`],
  ["scenarios", (nameOf) => `Give ${nameOf("segments")} or ${nameOf("decision")}`],
  ...(["keep", "invent", "cvar", "riskWeight", "holdOut"] as const).map(
    (field) => [field, () => "That is about outcomes, and this model has only its one horizon. Leave it out"] as const,
  ),
];
const HISTORY = ["history", "Give a table with a row for each outcome, such as a CSV file"] as const;
const SMPS_PART = /\.(smps|cor|core|tim|time|sto|stoch|stoc)(\.gz)?$/i;

const isFile = (path: string): boolean => disk.kind(path) === "file";
const isStem = (path: string): boolean =>
  disk.list(dirname(path)).some((name) => SMPS_PART.test(name) && name.replace(SMPS_PART, "") === basename(path));

function isSmps(model: string, { firstStage }: Request): boolean {
  if (!isFile(model)) return isStem(model);
  return SMPS_PART.test(model) || (firstStage === undefined && isStem(model.replace(/\.mps(\.gz)?$/i, "")));
}

const isLinear = (model: string): boolean =>
  isFile(model) && !/\.(csv|tsv|xlsx|parquet|ya?ml|json|py)(\.gz)?$/i.test(model);

/** Without a history, an LP or MPS file is taken for a whole horizon only if the request makes sense for one. */
function isChronological(model: string, request: Request): boolean {
  if (!isLinear(model)) return false;
  if (/\.npz$/i.test(model)) return true;
  const asks = (...fields: Field[]): boolean => fields.some((field) => isGiven(request, field));
  return !asks("history") && (asks("segments") || (asks("within", "decision") && !asks("random")));
}

export const CHRONOLOGICAL: ModelKind = {
  noun: "a chronological model",
  uses: "chronological",
  fits: isChronological,
  takes: ["firstStage", "time", "segments"],
  requires: [],
};

const TWO_STAGE: ModelKind = {
  noun: "an LP or MPS model",
  uses: "model",
  fits: isLinear,
  takes: ["firstStage", "random"],
  requires: [HISTORY, ["firstStage", "Name the columns that are decided before the outcome is known"]],
};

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
  CHRONOLOGICAL,
  TWO_STAGE,
];

/** Throws unless there is a file or a folder at the path. */
export function requirePresent(path: string): void {
  if (disk.kind(path)) return;
  const meant = nearest(basename(path), disk.list(dirname(path)));
  const hint = meant === undefined ? undefined : `Did you mean "${join(dirname(path), meant)}"?`;
  throw new UserError({ place: { file: path }, reason: "there is no such file or folder", hint });
}

function requireWholeHorizon(request: Request, nameOf: Naming): void {
  const [place, { noun }] = [{ file: request.model }, CHRONOLOGICAL];
  for (const [field, hint] of OF_OUTCOMES) {
    if (isGiven(request, field))
      throw new UserError({ place, reason: `${noun} takes no ${nameOf(field)}`, hint: hint(nameOf) });
  }
  if (request.command === "reduce" && request.segments === undefined && request.within === undefined) {
    throw new UserError({ place, reason: `${noun} needs ${nameOf("segments")} or ${nameOf("within")}` });
  }
}

/** An LP or MPS file is either one outcome of a history, or a whole horizon. */
function requireOneReading(request: Request, nameOf: Naming): void {
  const [place, { noun }] = [{ file: request.model }, TWO_STAGE];
  if (isGiven(request, "history")) {
    const field = (["segments", "time"] as const).find((each) => isGiven(request, each));
    if (!field) return;
    const hint = `Leave out ${nameOf("history")} if the model holds the whole horizon, and otherwise ${nameOf(field)}`;
    throw new UserError({ place, reason: `${nameOf(field)} is for a model with its data in it`, hint });
  }
  if (isGiven(request, "random")) return;
  const other = nameOf(request.command === "reduce" ? "within" : "decision");
  throw new UserError({
    place,
    reason: `${noun} needs ${nameOf("history")}, or else ${nameOf("segments")} or ${other}`,
    hint: `${HISTORY[1]}. If the model holds the whole horizon with its data, give ${nameOf("segments")} or ${other} instead`,
  });
}

export function kindOf(request: Request, nameOf: Naming): ModelKind {
  const { model } = request;
  if (!model) throw new UserError({ reason: `${nameOf("model")} must name a file or a folder` });
  const place = { file: model };
  const kind = KINDS.find(({ fits }) => fits(model, request));
  if (!kind) {
    requirePresent(model);
    const nouns = new Intl.ListFormat("en-GB", { type: "disjunction" }).format(
      KINDS.filter((each) => each !== CHRONOLOGICAL).map(({ noun }) => noun),
    );
    throw new UserError({ place, reason: "this is not a model", hint: `${nameOf("model")} must be ${nouns}` });
  }
  if (kind === CHRONOLOGICAL) requireWholeHorizon(request, nameOf);
  if (kind === TWO_STAGE) requireOneReading(request, nameOf);
  const stray = PARTICULAR.find((field) => isGiven(request, field) && !kind.takes.includes(field));
  if (stray) throw new UserError({ place, reason: `${kind.noun} takes no ${nameOf(stray)}`, hint: "Leave it out" });
  for (const [field, hint] of kind.requires) {
    if (isGiven(request, field)) continue;
    throw new UserError({ place, reason: `${kind.noun} needs ${nameOf(field)}`, hint });
  }
  return kind;
}
