import { existsSync, rmSync, statSync, symlinkSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { expect, it, vi } from "vitest";
import { readDecision } from "../../src/formats/tables/decision.ts";
import { DEFAULT_CONSTANTS } from "../../src/problems/air-traffic/constants.ts";
import { readFolder } from "../../src/problems/air-traffic/folder.ts";
import { openProblem } from "../../src/problems/open.ts";
import { project } from "../rig.ts";
import { FLIGHTS } from "./cases.ts";

vi.setConfig({ testTimeout: 60_000 });

const GOOD = {
  flights: `${FLIGHTS}\nF1,A,B,0,2,2,3,2,2\nF2,B,A,3,72,69,69,2,2\n=F3,A,B,0,2,2,3,0,2\n`,
  connections: "from,to,min_connection\nF1,F2,1\n",
  capacity: "airport,departure_weight,arrival_weight,vmc,imc\nA,1,0,2,1\n",
  weather: "id,A:0\nfine,1\nfoggy,0\n",
};
const file = (name, text) => ({ name, bytes: Buffer.from(text) });
const read = (changes) =>
  readFolder(async (role) => file(`${role}.csv`, { ...GOOD, ...changes }[role]), DEFAULT_CONSTANTS);
async function open() {
  const data = { type: "air-traffic", ...(await read({})).instance };
  return openProblem(data);
}

it.each([
  ["flights", "F1,A,B,0,2,2,3,2,2", /flights.csv:5.*"F1" is already on line 2/],
  ["flights", "F4,A,B,0,2,3,3,2,2", /flights.csv:5, column "min_enroute".*exclude/],
  ["flights", "F4,A,B,0,4,2,3,2,2", /flights.csv:5, column "max_enroute".*exclude/],
  ["flights", "F4,A,B,4,2,2,3,2,2", /flights.csv:5.*before it departs/],
  ["flights", "F4,A,B,0.5,2,2,3,2,2", /flights.csv:5.*not a whole number/],
  ["flights", "F4,A,B,0,2,2,3,-1,2", /flights.csv:5.*below 0/],
  ["flights", "F4,A,B,0,1e9,2,3,1,2", /flights.csv:5.*above the limit/],
  ["connections", "F1,F9,1", /connections.csv:3.*no flight "F9"/],
  ["connections", "=F3,F2,2", /connections.csv:3.*cannot keep/],
  ["connections", "F2,F1,0", /connections.csv:3.*cycle: "F1" to "F2" to "F1"/],
  ["connections", "F2,F2,0", /connections.csv:3.*cycle: "F2" to "F2"/],
  ["capacity", "A,1,0,2,-1", /capacity.csv:3.*below 0/],
  ["weather", "odd,2", /weather.csv:4, column "A:0".*neither/],
])("refuses %s with the row %s", async (role, row, message) => {
  await expect(read({ [role]: GOOD[role] + row })).rejects.toThrow(message);
});

it.each([
  ["A:0,A:00", /weather.csv:1.*same airport and period/],
  ["A:0,wind", /weather.csv:1.*AIRPORT:period/],
])("refuses the weather columns %s", async (header, message) => {
  await expect(read({ weather: `${header}\n1,1\n` })).rejects.toThrow(message);
});

it("takes an empty file of connections, and warns of airports that do not match", async () => {
  const { instance, warnings } = await read({ connections: "", weather: "a:0\n1\n" });
  expect(instance.connections.from).toHaveLength(0);
  expect(warnings).toEqual([
    expect.stringMatching(/No flight uses.*: a\./),
    expect.stringMatching(/no weather.*: A\./),
  ]);
});

it.each([
  ["F2,2", /plan.csv:2.*max-shift is 1/],
  ["F2,0.5", /plan.csv:2.*whole number/],
  ["=F3,0\nF1,1", /plan.csv:3.*break the connection/],
])("refuses the decision %s", async (rows, message) => {
  const problem = await open();
  expect(() => readDecision(file("plan.csv", `variable,value\n${rows}`), problem)).toThrow(message);
});

it("refuses outcomes from elsewhere that are not this problem's weather", async () => {
  const problem = await open();
  await expect(problem.recourse(new Float64Array(3), ["Z:0"], 0)).rejects.toThrow(/"Z:0" that is not at an airport/);
  const session = await problem.recourse(new Float64Array(3), ["A:0"], 0);
  await expect(session.solve([Float64Array.of(0.5)])).rejects.toThrow(/"A:0": 0.5 is neither/);
  session.close();
});

const writing = (stages, top = "") =>
  project({
    "data/flights.csv.gz": gzipSync(GOOD.flights),
    "data/connections.csv": GOOD.connections,
    "data/capacity.csv": GOOD.capacity,
    "data/weather.csv": GOOD.weather,
    "plan.csv": "variable,value\nF1,-1\n",
    "pipeline.yaml": `${top}
stages:
  problem: { uses: air-traffic, with: { path: data } }
  plan: { uses: decision, needs: [problem], with: { path: plan.csv } }
${stages.map((options, n) => `  out${n}: { uses: schedule, needs: [problem, plan], with: { ${options} } }`).join("\n")}`,
  });

it("writes a schedule, leaves it alone while it is right, and brings it back", async () => {
  const folder = writing(["path: out/a.csv", "path: out/b.csv"]);
  expect((await folder.run()).stderr).toMatch(/Output: out.a\.csv/);
  const text = folder.read("out/a.csv");
  expect(text.split("\n").slice(1)).toEqual([
    "F1,A,B,-1,0,2,-1,1,06:00,06:30,05:45,06:15",
    "F2,B,A,0,3,72,3,72,06:45,00:00 (+1d),06:45,00:00 (+1d)",
    "'=F3,A,B,0,0,2,0,2,06:00,06:30,06:00,06:30",
    "",
  ]);
  const { ino } = statSync(folder.path("out/b.csv"));
  rmSync(folder.path("out/a.csv"));
  const again = await folder.run();
  expect(again.ran).toEqual([]);
  expect(again.of("out0")[0].written).toEqual([expect.stringMatching(/a\.csv$/)]);
  expect(folder.read("out/a.csv")).toBe(text);
  expect(statSync(folder.path("out/b.csv")).ino).toBe(ino);
});

it("gives each point of the grid its own file", { tags: "slow" }, async () => {
  const folder = writing(
    ['path: "{at}/a.csv", start: $at', "path: b.csv, start: $at"],
    'matrix: { at: ["05:00", "07:30"] }',
  );
  await folder.run();
  expect(folder.read("05_00/a.csv")).toContain("04:45");
  expect(folder.read("b-at-07_30.csv")).toContain("07:15");
  const misspelt = writing(['path: "{size}.csv"']);
  expect(await misspelt.run()).toMatchObject({ code: 2, stderr: expect.stringContaining('axis "size"') });
});

it("never overwrites what the run reads, or another task's file", { tags: "slow" }, async () => {
  const paths = ["plan.csv", "pipeline.yaml", "link/weather.csv", "data", "same.csv", 'same.csv, start: "01:00"'];
  const folder = writing(paths.map((path) => `path: ${path}`));
  symlinkSync(folder.path("data"), folder.path("link"), "junction");
  const { tasks, code } = await folder.run();
  const errors = tasks.flatMap(({ error }) => error ?? []);
  const expected = ["reads the file", "reads the file", "reads the file", "a folder", "other content"];
  expect(errors).toEqual(expected.map((words) => expect.stringContaining(words)));
  expect([code, existsSync(folder.path("same.csv")), folder.read("data/weather.csv")]).toEqual([1, true, GOOD.weather]);
});
