// Writes one MPS file and one JSON file for each scenario, as mpi-sppy reads them.
import type { LinearProblem } from "../../model/linear/model.ts";
import { realisationOf } from "../../model/linear/realisation.ts";
import { outcomeRow, type Outcomes } from "../../model/outcomes.ts";
import type { FileFamily, OutputFile } from "../../task/output.ts";
import { listed } from "../mps/cards.ts";
import { labelsOf } from "../mps/labels.ts";
import { fileOf, mpsLines, tooLarge } from "../mps/write.ts";
import { NONANTS } from "./folder.ts";
import { mpiSppyForm, SMALLEST } from "./mpi-sppy-form.ts";
import { attributesOf } from "./mpi-sppy-names.ts";

const MOST_BYTES = 2 ** 30;
const MARK = "A scenario exported by fewcast";

/** Readers take every model in the folder for a scenario. */
const FAMILY: FileFamily = {
  names: String.raw`^[^.].*(\.(lp|mps)(\.gz)?|_nonants\.json)$`,
  start: String.raw`^(\* ${MARK}|\{\s+"fewcast":)`,
};

const NEGATED =
  "The scenario files minimise the negative of the objective, since mpi-sppy may ignore a file's sense. " +
  "It will find the same decision, and the objective with the opposite sign.";

const isDropped = (value: number): boolean => value !== 0 && Math.abs(value) <= SMALLEST;

const renamed = (written: readonly string[], own: readonly string[]): [written: string, own: string][] =>
  written.flatMap((name, n) => (name === own[n] ? [] : [[name, own[n]]]));

/** mpi-sppy wants names with one stem that count from 0, so an outcome's id is the name inside its JSON file. */
export function writeScenarioFiles(
  problem: LinearProblem,
  outcomes: Outcomes,
): { files: Omit<OutputFile, "option">[]; warnings: string[] } {
  const realisation = realisationOf(problem, outcomes.variables);
  const { warnings, ...labels } = labelsOf(problem);
  const names = attributesOf(labels, realisation.firstColumns);
  const nonAnts = names.columns.slice(0, realisation.firstColumns);
  const [columns, rows] = [renamed(names.columns, labels.columns), renamed(names.rows, labels.rows)];
  const negated = problem.model.sense === "maximise";
  const head = Buffer.from(`* ${MARK}\n${negated ? "* The objective is the negative of one that is maximised\n" : ""}`);
  const total = outcomes.probabilities.reduce((sum, probability) => sum + probability, 0);
  let bytes = 0;
  let tiny = false;
  const files = outcomes.ids.flatMap((name, s) => {
    const form = mpiSppyForm(realisation.under(outcomeRow(outcomes, s)), names, labels.fromAbove);
    tiny ||= form.program.columns.cost.some(isDropped) || form.program.matrix.values.some(isDropped);
    const mps = Buffer.concat([head, fileOf(mpsLines(form.program, form.labels))]);
    if ((bytes += mps.length) > MOST_BYTES) throw tooLarge("A folder of over 1 GB");
    const json = {
      fewcast: {
        scenarios: outcomes.ids.length,
        ...(negated && { negated }),
        ...(columns.length > 0 && { columns: Object.fromEntries(columns) }),
        ...(rows.length > 0 && { rows: Object.fromEntries(rows) }),
        ...(form.slacks.size > 0 && { slacks: Object.fromEntries(form.slacks) }),
      },
      scenarioData: { name, scenProb: outcomes.probabilities[s] / total },
      treeData: { globalNodeCount: 1, nodes: { ROOT: { serialNumber: 0, condProb: 1, nonAnts } } },
    };
    return [
      { name: `Scenario${s}.mps`, content: mps, family: FAMILY },
      { name: `Scenario${s}${NONANTS}`, content: `${JSON.stringify(json, null, 2)}\n` },
    ];
  });
  const changed = [...columns, ...rows].map(([written, own]) => `${own} → ${written}`);
  if (changed.length > 0) warnings.push(`Names that mpi-sppy cannot read are changed: ${listed(changed)}.`);
  if (negated) warnings.push(NEGATED);
  if (tiny) warnings.push(`mpi-sppy will read coefficients of ${SMALLEST} or less as 0. Rescale the model.`);
  return { files, warnings };
}
