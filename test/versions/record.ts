// `npm run fingerprints` records the results anew, unless that would hide a version that has to be raised.
import { writeFileSync } from "node:fs";
import { versionsToRaise } from "./compare.ts";
import { measure, RECORD, recorded } from "./measure.ts";

const now = measure();
const faults = versionsToRaise(recorded(), now);
if (faults.length > 0) {
  console.error([...faults, "Nothing was recorded."].join("\n"));
  process.exitCode = 1;
} else {
  writeFileSync(RECORD, `${JSON.stringify(now, null, 2)}\n`);
  console.log(`Recorded ${Object.keys(now).length} stage types in ${RECORD}.`);
}
