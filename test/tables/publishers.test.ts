// Each folder holds a time series in a publisher's layout, with the count of its outcomes and the sum of their values.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { parsePeriod } from "../../src/formats/series/periods.ts";
import { readSeries } from "../../src/formats/series/read.ts";
import { asTable } from "../../src/formats/tables/convert/to-csv.ts";
import { sharedData, withoutSharedData } from "../rig.ts";

const root = sharedData("../faults/tables");

test.skipIf(withoutSharedData)("publishers' files load as they come", async () => {
  const names = readdirSync(root).filter((name) => existsSync(join(root, name, "expected.json")));
  expect(names).not.toEqual([]);
  for (const name of names) {
    const bytes = (file) => readFileSync(join(root, name, file));
    const options = parse(bytes("pipeline.yaml").toString()).stages.history.with;
    const files = [options.path].flat().map((file) => asTable({ name: file, bytes: bytes(file) }, options));
    const found = await Promise.all(files)
      .then((tables) => readSeries(tables, options, parsePeriod(`${options.period}`)).outcomes)
      .then(({ ids, variables, values }) => ({
        outcomes: ids.length,
        variables: variables.length,
        sum: values.reduce((sum, value) => sum + value, 0),
      }))
      .catch(String);
    const expected = JSON.parse(bytes("expected.json").toString());
    expect.soft(found, name).toEqual({ ...expected, sum: expect.closeTo(expected.sum, 6) });
  }
});
