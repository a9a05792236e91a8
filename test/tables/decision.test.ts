import { expect, test } from "vitest";
import { readDecision } from "../../src/formats/tables/decision.ts";
import { openProblem } from "../../src/problems/open.ts";
import { sitesProblem } from "../../src/problems/sites/model.ts";
import { generateRegion } from "../../src/problems/sites/region.ts";
import { csv } from "./file.ts";

const sites = openProblem(sitesProblem(generateRegion({ sites: 3, customers: 4, groups: 2, seed: 1 }), 100));
const read = (rows, problem = sites) => [...readDecision(csv(`variable,value\n${rows}`), problem)];

test("values follow the problem's order, and one left out is 0", () => {
  expect(read("open_site_3,1\nopen_site_1,yes")).toEqual([1, 0, 1]);
  expect(read("")).toEqual([0, 0, 0]);
});

test("an accent matches however it is encoded", () => {
  expect(read("Zu\u0308rich,2", { variables: ["Z\u00fcrich"], check: () => undefined })).toEqual([2]);
});

test.each([
  ["open_site1,1", /data.csv:2, column "variable": .* not a first-stage variable. Did you mean "open_site_1"/],
  ["open_site_1,1\nopen_site_1,0", /data.csv:3, column "variable": "open_site_1" is already on line 2/],
  ["open_site_1,1\nopen_site_2,2", /data.csv:3, column "value": .*open_site_2.*upper bound/],
  ["open_site_1,0.5", /data.csv:2, column "value": .*open_site_1/],
])("%j is refused", (rows, message) => {
  expect(() => read(rows)).toThrow(message);
});

test("a broken constraint names the lines of its variables", () => {
  const problem = { variables: ["a", "b", "c", "d"], check: () => ({ variables: ["a", "b", "c"], reason: "too few" }) };
  expect(() => read("d,1\na,1\nc,1", problem)).toThrow(
    'data.csv:3, column "value": too few (see also line 4). A variable that is left out is 0',
  );
  expect(() => read("d,1", problem)).toThrow("data.csv: too few. A variable that is left out is 0");
});
