// The text of the pipeline that answers a request.
import { parse } from "node:path";
import { parse as parseYaml } from "yaml";
import type { Place } from "../../task/errors.ts";
import type { ModelKind } from "./models.ts";
import type { ReduceRequest } from "./request.ts";

export const STAGE = "reduced";

export const FILES = {
  scenarios: "scenarios.csv",
  decision: "decision.csv",
  bestDecision: "best-decision.csv",
  membership: "membership.csv",
  report: "report.html",
} as const;

/** Where the set goes as one file for each scenario, if the model came that way. */
export const SCENARIO_FOLDER = "scenario-files";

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

/** `pathOf` writes one of the user's paths as the pipeline file must name it. */
export function pipelineLines(request: ReduceRequest, kind: ModelKind, pathOf: (path: string) => string): Line[] {
  const { model, holdOut, cvar, riskWeight } = request;
  const problem = cvar === undefined ? "problem" : "risk";
  const history = [request.history ?? []].flat().map(pathOf);
  const sources = history.length > 0 ? [problem, "history"] : [problem];
  const separate = { "separate-periods": request.separatePeriods };
  const exported = (what: string, path: string): string =>
    `  ${what}: ${flow({ uses: "export", needs: [STAGE], with: { what, path } })}`;
  const lines: (string | Line | false)[] = [
    `name: ${flow(parse(model).name || STAGE)}`,
    "",
    "# Change these here, or with --set size=5. null asks for the default.",
    "params:",
    `  size: ${flow(request.size)} # The most scenarios that the set may hold.`,
    `  within: ${flow(request.within)} # The regret to reach with a small set, such as 1%.`,
    `  effort: ${flow(request.effort)} # How many sets to try.`,
    `  seed: ${flow(request.seed)} # The same seed gives the same search.`,
    "",
    "stages:",
    `  # The model and its outcomes. Paths are relative to this file. "fewcast stages ${kind.uses}" lists the options.`,
    history.length > 0 &&
      `  history: ${flow({ uses: "outcomes", with: { path: history.length > 1 ? history : history[0], period: request.period, stamps: request.stamps, ...separate } })}`,
    "  problem:",
    `    uses: ${kind.uses}`,
    kind.requires.some(([field]) => field === "history") && "    needs: [history]",
    "    with:",
    { text: `      path: ${flow(pathOf(model))}`, place: { file: model } },
    ...given("      ", { "first-stage": request.firstStage, "sample-size": request.sampleSize }),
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
    ...(holdOut === undefined
      ? []
      : [
          "  # The search never sees these outcomes, and its decision is judged on them.",
          `  split: ${flow({ uses: "split", needs: sources.slice(-1), with: { fraction: holdOut } })}`,
          "",
        ]),
    "  # The search for the few scenarios that lead to the best decision.",
    `  ${STAGE}:`,
    "    uses: reduce",
    `    needs: ${flow(holdOut === undefined ? sources : [problem, "split"])}`,
    "    with:",
    ...["size", "within", "effort", "seed"].map((name) => `      ${name}: $${name}`),
    ...given("      ", {
      keep: request.keep,
      invent: request.invent,
      gap: request.gap,
      "time-limit": request.timeLimit,
    }),
    "",
    "  # The set, its decision, the best decision found by any means, and the scenario that stands for each outcome.",
    exported("scenarios", FILES.scenarios),
    kind.uses === "scenario-files" &&
      `  scenario-files: ${flow({ uses: "export", needs: [problem, STAGE], with: { format: kind.uses, path: SCENARIO_FOLDER } })}`,
    exported("decision", FILES.decision),
    exported("best-decision", FILES.bestDecision),
    exported("membership", FILES.membership),
    `  report: ${flow({ uses: "report", needs: [STAGE], with: { path: FILES.report } })}`,
  ];
  return lines.filter((line) => line !== false).map((line) => (typeof line === "string" ? { text: line } : line));
}
