import { expect, test } from "vitest";
import { airportOfStation } from "../../../src/problems/air-traffic/raw/call-signs.ts";

const zones = new Map([
  ["ABE", "America/New_York"],
  ["ABI", "America/Chicago"],
  ["BET", "America/Anchorage"],
  ["ANC", "America/Anchorage"],
  ["OGG", "Pacific/Honolulu"],
  ["HND", "Asia/Tokyo"],
]);

test.each([
  ["KABE", "ABE"],
  ["ABE", "ABE"],
  ["PABE", "BET"],
  ["PABI", undefined],
  ["PANC", "ANC"],
  ["PHOG", "OGG"],
  ["KHND", undefined],
])("the station %s is at %s", (station, airport) => expect(airportOfStation(station, zones)).toBe(airport));
