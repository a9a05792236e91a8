// The text of the pipeline that answers a request.
import { parse } from "node:path";
import { parse as parseYaml } from "yaml";
import type { Place } from "../../task/errors.ts";
import { CHRONOLOGICAL, type ModelKind } from "./models.ts";
import { isGiven, type EvaluateRequest, type ReduceRequest, type Request } from "./request.ts";

/** The stage that gives the answer. */
export const STAGES = { reduce: "reduced", evaluate: "evaluated" } as const;

/** By what `export` calls them. */
const FILES = {
  scenarios: "scenarios.csv",
  segments: "segments.csv",
  decision: "decision.csv",
  "best-decision": "best-decision.csv",
  membership: "membership.csv",
} as const;

const REPORT = "report.html";

/** Where the set goes as one file for each scenario, if the model came that way. */
const SCENARIO_FOLDER = "scenario-files";

/** A line, and the user's file that a mistake in it is about. */
export interface Line {
  readonly text: string;
  readonly place?: Place;
}

function quoted(text: string): string {
  if (/^[\w./][\w./*-]*$/.test(text) && parseYaml(text) === text) return text;
  // JSON leaves some control characters as they are, which YAML does not allow.
  return JSON.stringify(text).replaceAll(
    /[\p{Cc}\u2028\u2029\uFEFF]/gu,
    (sign) => `\\u${sign.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}

/** A value as YAML on one line. A leading `$` is doubled, or it would name a param. */
function flow(value: unknown): string {
  if (typeof value === "string") return quoted(value.startsWith("$") ? `$${value}` : value);
  if (typeof value === "number" || typeof value === "boolean") return String(value);
  if (Array.isArray(value)) return `[${value.map(flow).join(", ")}]`;
  if (typeof value !== "object" || value === null) return "null";
  const entries = Object.entries(value).filter(([, each]) => each !== undefined);
  return `{ ${entries.map(([key, each]) => `${quoted(key)}: ${flow(each)}`).join(", ")} }`;
}

const given = (indent: string, options: Readonly<Record<string, unknown>>): string[] =>
  Object.entries(options).flatMap(([name, value]) => (value === undefined ? [] : `${indent}${name}: ${flow(value)}`));

type Draft = string | Line | false;
/** Writes one of the user's paths as the pipeline file must name it. */
type PathOf = (path: string) => string;

/** The files that a request writes, by what they hold. */
export function resultFiles(request: Request, kind: ModelKind): Map<string, string> {
  const named = (...subjects: (keyof typeof FILES)[]): [string, string][] =>
    subjects.map((what) => [what, FILES[what]]);
  const decisions = named("decision", "best-decision");
  const small: [string, string] = ["small-model", /\.lp(\.gz)?$/i.test(request.model) ? "reduced.lp" : "reduced.mps"];
  const exported = isGiven(request, "decision")
    ? decisions
    : kind === CHRONOLOGICAL
      ? [small, ...named("segments"), ...decisions]
      : [...named("scenarios"), ...decisions, ...named("membership")];
  return new Map([...exported, ["report", REPORT]]);
}

function problemLines(request: Request, kind: ModelKind, pathOf: PathOf): Draft[] {
  const { model, cvar, riskWeight } = request;
  const history = [request.history ?? []].flat().map(pathOf);
  const separate = { "separate-periods": request.separatePeriods };
  const holds = kind === CHRONOLOGICAL ? "The model of the whole horizon" : "The model and its outcomes";
  return [
    `  # ${holds}. Paths are relative to this file. "fewcast stages ${kind.uses}" lists the options.`,
    history.length > 0 &&
      `  history: ${flow({ uses: "outcomes", with: { path: history.length > 1 ? history : history[0], period: request.period, stamps: request.stamps, ...separate } })}`,
    "  problem:",
    `    uses: ${kind.uses}`,
    kind.requires.some(([field]) => field === "history") && "    needs: [history]",
    "    with:",
    { text: `      path: ${flow(pathOf(model))}`, place: { file: model } },
    ...given("      ", { "first-stage": request.firstStage, time: request.time, "sample-size": request.sampleSize }),
    ...given("      ", { random: request.random && pathOf(request.random) }),
    ...given("      ", history.length > 0 ? {} : separate),
    "",
    ...(cvar === undefined
      ? []
      : [
          "  # The objective is (1 - weight) × the mean cost + weight × the mean cost beyond the level.",
          `  risk: ${flow({ uses: "risk", needs: ["problem"], with: { level: cvar, weight: riskWeight ?? 0.5 } })}`,
          "",
        ]),
  ];
}

function paramLines(request: ReduceRequest, kind: ModelKind): Draft[] {
  const isWhole = kind === CHRONOLOGICAL;
  const model = isWhole ? "model" : "set";
  return [
    `# Change these here, or with --set ${isWhole ? "segments=365" : "size=5"}. null asks for the default.`,
    "params:",
    isWhole
      ? `  segments: ${flow(request.segments)} # The most segments that the steps are merged into.`
      : `  size: ${flow(request.size)} # The most scenarios that the set may hold.`,
    `  within: ${flow(request.within)} # The regret to reach with a small ${model}, such as 1%.`,
    `  effort: ${flow(request.effort)} # How many ${model}s to try.`,
    `  seed: ${flow(request.seed)} # The same seed gives the same search.`,
    "",
  ];
}

function searchLines(request: ReduceRequest, kind: ModelKind, sources: readonly string[]): Draft[] {
  const { holdOut, keep, invent, gap, timeLimit } = request;
  const isWhole = kind === CHRONOLOGICAL;
  return [
    ...(holdOut === undefined
      ? []
      : [
          "  # The search never sees these outcomes, and its decision is judged on them.",
          `  split: ${flow({ uses: "split", needs: sources.slice(-1), with: { fraction: holdOut } })}`,
          "",
        ]),
    `  # The search for the few ${isWhole ? "segments" : "scenarios"} that lead to the best decision.`,
    `  ${STAGES.reduce}:`,
    "    uses: reduce",
    `    needs: ${flow(holdOut === undefined ? sources : [sources[0], "split"])}`,
    "    with:",
    ...[isWhole ? "segments" : "size", "within", "effort", "seed"].map((name) => `      ${name}: $${name}`),
    ...given("      ", { keep, invent, gap, "time-limit": timeLimit }),
  ];
}

/** What `evaluate` can be given. */
export const GRADED = ["decision", "scenarios", "segments"] as const;

function gradeLines(request: EvaluateRequest, sources: readonly string[], pathOf: PathOf): Draft[] {
  const { gap, timeLimit, seed } = request;
  return [
    "  # What the given file leads to, beside the best decision that can be found and a bound.",
    `  ${STAGES.evaluate}:`,
    "    uses: grade",
    `    needs: ${flow(sources)}`,
    "    with:",
    ...GRADED.flatMap((name) => {
      const file = request[name];
      return file ? { text: `      ${name}: ${flow(pathOf(file))}`, place: { file } } : [];
    }),
    ...given("      ", { gap, "time-limit": timeLimit, seed }),
  ];
}

export function pipelineLines(request: Request, kind: ModelKind, pathOf: PathOf): Line[] {
  const stage = STAGES[request.command];
  const problem = request.cvar === undefined ? "problem" : "risk";
  const sources = isGiven(request, "history") ? [problem, "history"] : [problem];
  const files = resultFiles(request, kind);
  const lines: Draft[] = [
    `name: ${flow(parse(request.model).name || stage)}`,
    "",
    ...(request.command === "reduce" ? paramLines(request, kind) : []),
    "stages:",
    ...problemLines(request, kind, pathOf),
    ...(request.command === "reduce" ? searchLines(request, kind, sources) : gradeLines(request, sources, pathOf)),
    "",
    "  # The files. The best decision is the best that was found by any means.",
    ...[...files].flatMap(([what, path]) => [
      `  ${what}: ${flow(what === "report" ? { uses: what, needs: [stage], with: { path } } : { uses: "export", needs: [stage], with: { what, path } })}`,
      what === "scenarios" &&
        kind.uses === "scenario-files" &&
        `  scenario-files: ${flow({ uses: "export", needs: [problem, stage], with: { format: kind.uses, path: SCENARIO_FOLDER } })}`,
    ]),
  ];
  return lines.filter((line) => line !== false).map((line) => (typeof line === "string" ? { text: line } : line));
}
