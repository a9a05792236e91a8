// Writes one MPS file and one JSON file for each scenario, as mpi-sppy reads them.
import type { LinearProblem } from "../../model/linear/model.ts";
import { realisationOf } from "../../model/linear/realisation.ts";
import { outcomeRow, type Outcomes } from "../../model/outcomes.ts";
import { wholeBounds } from "../../solver/program.ts";
import type { FileFamily, OutputFile } from "../../task/output.ts";
import { labelsOf } from "../mps/labels.ts";
import { fileOf, mpsLines, tooLarge } from "../mps/write.ts";
import { NONANTS } from "./folder.ts";

const MOST_BYTES = 2 ** 30;
const MARK = "A scenario exported by fewcast";

/** Readers take every model in the folder for a scenario. */
const FAMILY: FileFamily = {
  names: String.raw`^[^.].*(\.(lp|mps)(\.gz)?|_nonants\.json)$`,
  start: String.raw`^(\* ${MARK}|\{\s+"fewcast":)`,
};

/** mpi-sppy wants names with one stem that count from 0, so an outcome's id is the name inside its JSON file. */
export function writeScenarioFiles(
  problem: LinearProblem,
  outcomes: Outcomes,
): { files: Omit<OutputFile, "option">[]; warnings: string[] } {
  const realisation = realisationOf(problem, outcomes.variables);
  const { warnings, ...labels } = labelsOf(problem);
  const nonAnts = labels.columns.slice(0, realisation.firstColumns);
  const total = outcomes.probabilities.reduce((sum, probability) => sum + probability, 0);
  let bytes = 0;
  const files = outcomes.ids.flatMap((name, s) => {
    const program = realisation.under(outcomeRow(outcomes, s));
    const rounded = { ...program, columns: { ...program.columns, ...wholeBounds(program) } };
    const mps = Buffer.concat([Buffer.from(`* ${MARK}\n`), fileOf(mpsLines(rounded, labels))]);
    if ((bytes += mps.length) > MOST_BYTES) throw tooLarge("A folder of over 1 GB");
    const json = {
      fewcast: { scenarios: outcomes.ids.length },
      scenarioData: { name, scenProb: outcomes.probabilities[s] / total },
      treeData: { globalNodeCount: 1, nodes: { ROOT: { serialNumber: 0, condProb: 1, nonAnts } } },
    };
    return [
      { name: `Scenario${s}.mps`, content: mps, family: FAMILY },
      { name: `Scenario${s}${NONANTS}`, content: `${JSON.stringify(json, null, 2)}\n` },
    ];
  });
  return { files, warnings };
}
