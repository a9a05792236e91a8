import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { project, root, sharedData, withoutSharedData } from "../../rig.ts";

test("the example runs, and its folder reads back to the same artifacts", { tags: "slow" }, async () => {
  const { folder, read, write, run } = project();
  cpSync(join(root, "pipelines/raw-data"), folder, { recursive: true });
  write("pipeline.yaml", read("pipeline.yaml").replace("# folder:", "folder:"));
  const built = await run();
  expect(built.code, built.stderr).toBe(0);
  expect(read("instance/capacity.csv")).toContain("ATL,1,0,2,1\nATL,0,1,2,1\nATL,1,1,3,1\n");

  write("pipeline.yaml", "stages: { problem: { uses: air-traffic, with: { path: instance } } }");
  const [again] = (await run()).of("problem");
  expect(again.outputs).toEqual({ ...built.of("problem")[0].outputs, ...built.of("weather")[0].outputs });
});

test(
  "a day in overlapping files, beside another month's, gives the timetable that one file gives",
  { tags: "slow" },
  async () => {
    const { folder, read, write, run } = project();
    cpSync(join(root, "pipelines/raw-data"), folder, { recursive: true });
    const whole = (await run("--only", "timetable")).of("timetable")[0];
    const [header, ...rows] = read("on-time.csv").trim().split("\n");
    write("bts/a.csv", [header, ...rows.slice(0, 3)].join("\n"));
    write("bts/b.csv", [header, ...rows.slice(2)].join("\n"));
    write("bts/c.csv", read("on-time.csv").replaceAll("9/6/2024", "10/16/2024"));
    write("pipeline.yaml", read("pipeline.yaml").replace("on-time.csv", "bts/*.csv"));
    expect((await run("--only", "timetable")).of("timetable")[0].error).toContain('3 files of "path" hold 2 days');

    write("pipeline.yaml", read("pipeline.yaml").replace("path: bts", "date: 2024-09-06, path: bts"));
    const [split] = (await run("--only", "timetable")).of("timetable");
    expect(split.outputs).toEqual(whole.outputs);
    expect(split.metrics).toEqual({ ...whole.metrics, repeated: whole.metrics.repeated + 1 });
  },
);

describe.skipIf(withoutSharedData)("public data", () => {
  test("New York is rebuilt from its sources", { tags: "slow" }, async () => {
    const raw = (name) => sharedData("raw", name);
    const timetable = {
      path: raw("bts-2024-09-06.csv"),
      "time-zones": raw("airport-time-zones.csv"),
      airports: ["EWR", "JFK", "LGA"],
    };
    const weather = {
      path: [2013, 2023].map((year) => raw(`nyc-weather-${year}.csv.gz`)),
      hours: ["local", "utc"],
      "visibility-unit": "miles",
    };
    const stages = {
      timetable: { uses: "bts-schedule", with: timetable },
      weather: { uses: "airport-weather", needs: ["timetable"], with: weather },
      problem: {
        uses: "airport-capacity",
        needs: ["timetable"],
        with: { method: "calibrated", rates: raw("faa-capacity-2014.csv") },
      },
      folder: { uses: "air-traffic-folder", needs: ["problem", "weather"], with: { path: "nyc" } },
    };
    const { run, read } = project({ "pipeline.yaml": JSON.stringify({ stages }) });
    expect((await run()).code).toBe(0);

    const built = (name) => new Set(read(`nyc/${name}.csv`).trim().split("\n"));
    const known = (name) =>
      new Set(
        readFileSync(sharedData("air-traffic/nyc3", `${name}.csv`), "utf8")
          .trim()
          .split(/\r?\n/),
      );
    const beyond = (some, others) => [...some].filter((line) => !others.has(line));
    for (const name of ["flights", "connections", "capacity", "weather"])
      expect(beyond(built(name), known(name))).toEqual([]);
    expect([built("flights").size, built("capacity").size]).toEqual([2399, 10]);
    expect(built("weather").size).toBeGreaterThan(720);
    // These two overlap by minutes within one period.
    expect(beyond(known("connections"), built("connections"))).toEqual(["UA1289-CHS-EWR,UA667-EWR-BZN,0"]);
  });
});
