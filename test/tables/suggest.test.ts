import { expect, test } from "vitest";
import { nearest } from "../../src/task/suggest.ts";

test.each([
  ["north", ["south", "worth", "north (kg)"], "north (kg)"],
  ["north", ["south", "North [t/day]"], "North [t/day]"],
  ["north", ["south", "north_east_kg", "north_kg"], "north_kg"],
  ["north", ["south", "demandNorth"], "demandNorth"],
  ["north (kg)", ["south (kg)", "north"], "north"],
  ["north_kg", ["south", "north"], "north"],
  ["nort", ["south (kg)", "north (kg)"], "north (kg)"],
  ["road_closed", ["road_close", "Road Closed?"], "Road Closed?"],
  ["nroth", ["south", "north"], "north"],
  ["time-limti", ["time", "time-limit"], "time-limit"],
  ["north", ["south", "road_closed"], undefined],
])("%s among %j suggests %s", (name, valid, meant) => {
  expect(nearest(name, valid)).toBe(meant);
});
