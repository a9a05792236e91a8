// Peak memory in reading a folder of scenario files, beside the size of the folder.
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { printTable, requireClose, scratch } from "./harness.ts";

const HOURS = 8760;
const FILES = 1000;
const PIPELINE = "stages:\n  years: { uses: scenario-files, with: { path: years, first-stage: [capacity] } }";

/** A year of dispatch in about 1 MB, with a random demand in each hour. */
function yearFile(year: number): string {
  const hours = Array.from({ length: HOURS }, (_, hour) => hour);
  const demand = (hour: number): string => (100 + 50 * Math.sin(year * 12.9898 + hour * 78.233)).toFixed(6);
  return [
    "min\ncost:\n+900 capacity",
    ...hours.map((hour) => `+30 generation(${hour})`),
    "s.t.",
    ...hours.map((hour) => `demand(${hour}):\n+1 generation(${hour})\n>= ${demand(hour)}`),
    ...hours.map((hour) => `limit(${hour}):\n+1 generation(${hour})\n-1 capacity\n<= 0`),
    "end\n",
  ].join("\n");
}

export async function scenarioFiles(): Promise<void> {
  const project = scratch({ "pipeline.yaml": PIPELINE });
  mkdirSync(join(project.folder, "years"));
  let megabytes = 0;
  for (let year = 0; year < FILES; year++) {
    const text = yearFile(year);
    writeFileSync(join(project.folder, "years", `year${year}.lp`), text);
    megabytes += text.length / 2 ** 20;
  }
  const run = await project.run();
  requireClose("outcomes read", Number(run.task("years").metrics.outcomes), FILES, 0);
  requireClose("random numbers", Number(run.task("years").metrics.variables), HOURS, 0);
  printTable(
    `A folder of LP files in which ${HOURS} numbers differ. Start-up and the copy into the store are included`,
    ["files", "MB on disk", "seconds", "peak MB", "peak / disk"],
    [[FILES, Math.round(megabytes), run.seconds, run.peakMegabytes, run.peakMegabytes / megabytes]],
  );
}
