// node scripts/run.js bench/hard/write-weather.ts FOLDER [SEED] [YEARS]
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { WEATHER, weatherFiles } from "./weather.ts";

const [folder = "weather", ...numbers] = process.argv.slice(2);
mkdirSync(folder, { recursive: true });
for (const [name, text] of Object.entries(weatherFiles(...numbers.map(Number))))
  writeFileSync(join(folder, name), text);
const flags = `--period ${WEATHER.period} --first-stage "${WEATHER.firstStage}" --random random.yaml`;
console.log(`In ${folder}: fewcast reduce model.lp history.csv ${flags} --size 3`);
