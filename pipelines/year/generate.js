// Writes year.lp.gz, a year of made-up wind in three-hour steps, into the working folder: node generate.js
import { writeFileSync } from "node:fs";
import { gzipSync } from "node:zlib";

const HOURS = 3;
const STEPS = 8760 / HOURS;

let seed = 1;
const noise = () => (seed = (seed * 48271) % 2147483647) / 2147483647 - 0.5;
const wave = (share) => Math.cos(2 * Math.PI * share);
const stamp = (t) => new Date(Date.UTC(2025, 0, 1, HOURS * (t % STEPS))).toISOString().slice(0, 16);

// Euros a year for each MW, and for each MWh of the cavern.
const costs = ["120000 size_wind + 60000 size_gas + 80000 size_electrolyser + 65000 size_turbine + 100 size_cavern"];
const rows = [];
const emissions = [];
let breeze = 0;
for (let t = 0; t < STEPS; t++) {
  breeze = 0.97 * breeze + 0.8 * noise();
  const [winter, night] = [wave(t / STEPS), wave((HOURS * (t + 0.5)) / 24)];
  const load = Math.round(1000 + 150 * winter - 60 * night + 20 * noise());
  const wind = 1 / (1 + Math.exp(0.8 - 0.5 * winter - breeze));
  const [gas, shed, fill, draw, cavern] = ["gas", "shed", "fill", "draw", "cavern"].map((name) => `${name}(${stamp(t)})`);
  costs.push(`+ ${110 * HOURS} ${gas} + ${1000 * HOURS} ${shed}`);
  emissions.push(`+ ${(0.4 * HOURS).toFixed(1)} ${gas}`);
  rows.push(
    `balance(${stamp(t)}): ${wind.toFixed(2)} size_wind + ${gas} + ${shed} + ${draw} - ${fill} >= ${load}`,
    `gas_limit(${stamp(t)}): ${gas} - size_gas <= 0`,
    `fill_limit(${stamp(t)}): ${fill} - size_electrolyser <= 0`,
    `draw_limit(${stamp(t)}): ${draw} - size_turbine <= 0`,
    `cavern_limit(${stamp(t)}): ${cavern} - size_cavern <= 0`,
    `hydrogen(${stamp(t)}): ${cavern} - cavern(${stamp(t + STEPS - 1)}) - ${(0.7 * HOURS).toFixed(1)} ${fill} + ${2 * HOURS} ${draw} = 0`,
  );
}
const lines = ["Minimize", "cost:", ...costs, "Subject To", ...rows, "co2:", ...emissions, "<= 150000", "End", ""];
writeFileSync("year.lp.gz", gzipSync(lines.join("\n"), { level: 9 }));
