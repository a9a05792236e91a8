// Reads a folder with one model for each outcome, holding one file at a time.
import { basename, dirname } from "node:path";
import type { LinearProblem } from "../../model/linear/model.ts";
import { matchNames } from "../../model/linear/patterns.ts";
import type { Outcomes } from "../../model/outcomes.ts";
import { UserError } from "../../task/errors.ts";
import { suggest } from "../../task/suggest.ts";
import type { Task } from "../../task/task.ts";
import { readModel } from "../model-file.ts";
import { listed } from "../mps/cards.ts";
import { Differences } from "./differences.ts";
import { isModelFile, NONANTS, stemOf } from "./folder.ts";
import { restored } from "./mpi-sppy-form.ts";
import { underscored } from "./mpi-sppy-names.ts";
import { type Nonants, probabilitiesOf, readNonants, requireSameFirstStage } from "./nonants.ts";
import { problemOf } from "./problem.ts";
import { withoutConstantColumn } from "./pyomo.ts";
import { Structure } from "./structure.ts";

/** The files that `findFiles` declared. */
type Folder = Pick<Task<unknown, unknown>, "roles" | "read" | "progress">;

async function readAllNonants(folder: Folder): Promise<Nonants[]> {
  const all: Nonants[] = [];
  for (const role of folder.roles.filter((name) => name.endsWith(NONANTS))) {
    const nonants = readNonants(await folder.read(role));
    const first = all.at(0) ?? nonants;
    requireSameFirstStage(first, nonants);
    all.push({ ...nonants, columns: first.columns });
  }
  return all;
}

async function readModels(
  folder: Folder,
  roles: readonly string[],
  nonants: readonly Nonants[],
  warnings: string[],
): Promise<Differences> {
  let differences: Differences | undefined;
  let warned = false;
  for (const [done, role] of roles.entries()) {
    folder.progress({ done, total: roles.length, unit: "files" });
    const file = await folder.read(role);
    const read = readModel(file);
    // Files of one model repeat each other's warnings.
    if (!warned) warnings.push(...read.warnings.map((warning) => `${role}: ${warning}`));
    warned ||= read.warnings.length > 0;
    const written = withoutConstantColumn(read.model);
    const changes = nonants.at(done)?.changes;
    const model = changes ? restored(written, changes, file.name) : written;
    differences ??= new Differences(new Structure(role, model));
    differences.add(file.name, model);
  }
  if (!differences) throw new Error("a folder without models was planned");
  return differences;
}

/** mpi-sppy takes a parenthesis in these names for an underscore, so a file may have either. */
function listedColumns(names: readonly string[], { file, columns }: Nonants): number[] {
  const at = new Map(names.map((name, j) => [name, j]));
  return columns.map((name) => {
    const j = at.get(name) ?? at.get(underscored(name));
    if (j !== undefined) return j;
    const hint = suggest(name, names) ?? "Pyomo writes names only with symbolic_solver_labels, and no fixed variable";
    throw new UserError({ place: { file }, reason: `the first-stage column "${name}" is not in the model`, hint });
  });
}

/** A second-stage column that a file lacks has no effect there. A first-stage one may have been fixed, at any value. */
function lackingColumns({ columns, lackedBy }: Structure, firstStage: ReadonlySet<number>): string[] {
  for (const [j, file] of lackedBy) {
    if (!firstStage.has(j)) continue;
    throw new UserError({
      place: { file },
      reason: `the first-stage column "${columns[j].name}" is missing here, but present in other files`,
      hint: "Pyomo leaves out a variable that is fixed or in no term. Set its bounds instead, or put it in a constraint",
    });
  }
  if (lackedBy.size === 0) return [];
  const [[j, file]] = lackedBy;
  const all =
    lackedBy.size > 1 ? ` Some file lacks each of ${listed([...lackedBy.keys()].map((k) => columns[k].name))}.` : "";
  return [`${basename(file)} lacks the column "${columns[j].name}", so its numbers count as 0 there.${all}`];
}

/** `patterns` name the first-stage columns, in place of those in the JSON files. */
export async function readScenarioFiles(
  folder: Folder,
  patterns: readonly string[] | undefined,
): Promise<{ problem: LinearProblem; outcomes: Outcomes; warnings: string[] }> {
  const roles = folder.roles.filter(isModelFile);
  const warnings: string[] = [];
  const nonants = await readAllNonants(folder);
  const probabilities =
    nonants.length > 0
      ? probabilitiesOf(nonants, dirname(nonants[0].file), warnings)
      : new Float64Array(roles.length).fill(1 / roles.length);
  const differences = await readModels(folder, roles, nonants, warnings);

  const names = differences.structure.columns.map(({ name }) => name);
  const firstStage = new Set(patterns ? matchNames(names, patterns, "column") : listedColumns(names, nonants[0]));
  if (firstStage.size === names.length) {
    const hint = "Name only the columns that are decided before the outcome is known";
    throw new UserError({ reason: "Every column is first-stage, which leaves no second stage", hint });
  }
  warnings.push(...lackingColumns(differences.structure, firstStage));
  const { problem, variables, warnings: more } = problemOf(differences, firstStage);

  const values = new Float64Array(roles.length * variables.length);
  for (const file of roles.keys()) {
    const start = file * variables.length;
    variables.forEach(({ difference }, k) => (values[start + k] = differences.valueIn(file, difference)));
    differences.release(file);
  }
  const own = roles.map((role, file) => nonants.at(file)?.exported?.id ?? stemOf(role));
  const ids = new Set(own).size === own.length ? own : roles.map(stemOf);
  const outcomes = { variables: variables.map(({ name }) => name), ids, probabilities, values };
  return { problem, outcomes, warnings: [...warnings, ...more] };
}
