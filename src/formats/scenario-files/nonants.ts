// NAME_nonants.json, in which mpi-sppy keeps a scenario's probability and its first-stage columns.
import { summarise, UserError } from "../../task/errors.ts";
import type { SourceFile } from "../../task/task.ts";
import { judgeSum } from "../probabilities.ts";
import { readText } from "../text.ts";
import type { Changes } from "./mpi-sppy-form.ts";

export interface Nonants {
  readonly file: string;
  readonly columns: readonly string[];
  /** None if the scenarios weigh the same. */
  readonly probability: number | undefined;
  /** From `export`: the outcome's own id, and how many scenarios were written with it. */
  readonly exported?: { readonly id: string; readonly count: number };
  readonly changes?: Changes;
}

const isObject = (value: unknown): value is Readonly<Record<string, unknown>> =>
  typeof value === "object" && value !== null && !Array.isArray(value);
const field = (value: unknown, name: string): unknown => (isObject(value) ? value[name] : undefined);

function parsed(file: SourceFile): unknown {
  const text = readText(file);
  try {
    return JSON.parse(text);
  } catch (thrown) {
    throw new UserError({ place: { file: file.name }, reason: `this is not JSON: ${summarise(thrown)}` });
  }
}

function readChanges(noted: unknown, file: string): Changes | undefined {
  if (noted === undefined) return undefined;
  const damaged = (name: string, expected: string): UserError =>
    new UserError({ place: { file }, reason: `fewcast.${name} must ${expected}`, hint: "Export again" });
  const texts = (name: string): Map<string, string> => {
    const pairs = field(noted, name) ?? {};
    if (!isObject(pairs)) throw damaged(name, "map names to text");
    return new Map(
      Object.entries(pairs).map(([key, text]) => {
        if (typeof text !== "string") throw damaged(name, "map names to text");
        return [key, text];
      }),
    );
  };
  const negated = field(noted, "negated") ?? false;
  if (typeof negated !== "boolean") throw damaged("negated", "be true or false");
  return { negated, columns: texts("columns"), rows: texts("rows"), slacks: texts("slacks") };
}

export function readNonants(file: SourceFile): Nonants {
  const place = { file: file.name };
  const json = parsed(file);
  // Earlier versions of mpi-sppy have the nodes directly in "treeData", or write nothing but each node's columns.
  const tree = field(json, "treeData") ?? json;
  const nodes = field(tree, "nodes") ?? tree;
  const root = field(nodes, "ROOT");
  const columns = field(root, "nonAnts") ?? root;
  if (!Array.isArray(columns) || columns.length === 0 || !columns.every((name) => typeof name === "string")) {
    throw new UserError({ place, reason: "treeData.nodes.ROOT.nonAnts must list the first-stage columns by name" });
  }
  const later = Object.keys(isObject(nodes) ? nodes : {}).find((name) => name.startsWith("ROOT_"));
  if (later !== undefined) {
    throw new UserError({
      place,
      reason: `the node "${later}" makes a tree of more than two stages, which is not supported`,
    });
  }
  const scenario = field(json, "scenarioData");
  const stated = field(scenario, "scenProb");
  const probability = typeof stated === "number" && stated >= 0 ? stated : undefined;
  if (probability === undefined && scenario !== undefined && stated !== "uniform") {
    const reason = `scenarioData.scenProb must be a probability, but is ${JSON.stringify(stated) ?? "missing"}`;
    throw new UserError({ place, reason });
  }
  const [id, count] = [field(scenario, "name"), field(field(json, "fewcast"), "scenarios")];
  const exported = typeof id === "string" && typeof count === "number" ? { id, count } : undefined;
  const changes = readChanges(field(json, "fewcast"), file.name);
  const own = columns.map((name) => changes?.columns.get(name) ?? name);
  return { file: file.name, columns: own, probability, exported, changes };
}

export function requireSameFirstStage(first: Nonants, other: Nonants): void {
  for (const [has, lacks] of [
    [other, first],
    [first, other],
  ]) {
    const known = new Set(lacks.columns);
    const name = has.columns.find((column) => !known.has(column));
    if (name === undefined) continue;
    const reason = `"${name}" is first-stage in ${has.file}, but not in ${lacks.file}`;
    throw new UserError({ place: { file: other.file }, reason, hint: "Every scenario must have the same first stage" });
  }
}

/** The probabilities of all the scenarios in `folder`, scaled to sum to 1. */
export function probabilitiesOf(all: readonly Nonants[], folder: string, warnings: string[]): Float64Array {
  const mixed = all.find(({ exported }) => exported && exported.count !== all.length);
  if (mixed) {
    throw new UserError({
      place: { file: mixed.file },
      reason: `this is one of ${mixed.exported?.count} exported scenarios, but the folder holds ${all.length}`,
      hint: "Export again, into an empty folder",
    });
  }
  const stated = Float64Array.from(all, ({ probability }) => probability ?? 1 / all.length);
  const sum = stated.reduce((total, probability) => total + probability, 0);
  const [verdict, shown] = [judgeSum(sum), Number(sum.toPrecision(9))];
  if (verdict === "refuse") {
    throw new UserError({
      place: { file: folder },
      reason: `the probabilities of the ${all.length} scenarios sum to ${shown}, not 1`,
      hint: 'Look for files that are missing or left from another run, or correct "scenProb"',
    });
  }
  if (verdict === "warn") warnings.push(`The probabilities sum to ${shown}, so they are scaled to sum to 1.`);
  return stated.map((probability) => probability / sum);
}
