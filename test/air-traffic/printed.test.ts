import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { printedSecondStage } from "../../bench/printed.ts";
import { DEFAULT_CONSTANTS } from "../../src/problems/air-traffic/constants.ts";
import { readFolder } from "../../src/problems/air-traffic/folder.ts";
import { weatherColumns } from "../../src/problems/air-traffic/weather.ts";
import { outcomeRow } from "../../src/model/outcomes.ts";
import { loadSolver } from "../../src/solver/load.ts";
import { sharedData, withoutSharedData } from "../rig.ts";

it.skipIf(withoutSharedData)(
  "the printed formulation gives the known costs of small",
  { tags: "slow", timeout: 60_000 },
  async () => {
    const read = async (name) => ({ name, bytes: readFileSync(sharedData("air-traffic/small", `${name}.csv`)) });
    const { instance, outcomes } = await readFolder(read, DEFAULT_CONSTANTS);
    const columns = weatherColumns(instance, outcomes.variables);
    const solver = await loadSolver();
    const results = outcomes.ids.map((_, day) =>
      solver.with(printedSecondStage(instance, columns, outcomeRow(outcomes, day)), (model) => model.run()),
    );
    expect(results).toMatchObject(
      [15.6, 8.8, 30, 8.6, 14.4, 7.6].map((cost) => ({ objective: expect.closeTo(cost, 5) })),
    );
  },
);
