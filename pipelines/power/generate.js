// Writes day.lp and a year of made-up weather, hourly.csv, into the working folder: node generate.js
import { writeFileSync } from "node:fs";

let seed = 1;
const noise = () => (seed = (seed * 48271) % 2147483647) / 2147483647 - 0.5;
const wave = (share) => Math.cos(2 * Math.PI * share);
let [breeze, cloud] = [0, 0];
const hours = Array.from({ length: 8760 }, (_, t) => {
  [breeze, cloud] = [0.97 * breeze + noise(), 0.95 * cloud + noise()];
  const [winter, night] = [wave(t / 8760), wave(t / 24)];
  const load = Math.round(1000 + 150 * winter - 180 * night + 40 * noise());
  const wind = 1 / (1 + Math.exp(0.8 - 0.5 * winter - breeze));
  const solar = Math.max(0, -0.7 * night - 0.25 * winter) / (1 + Math.exp(cloud - 1));
  return [new Date(Date.UTC(2025, 0, 1, t)).toISOString().slice(0, 16), load, wind.toFixed(2), solar.toFixed(2)];
});
writeFileSync("hourly.csv", `timestamp,load,wind,solar\n${hours.join("\n")}\n`);

const each = (line) => hours.slice(0, 24).map(([, load, wind, solar], h) => line(h, { load, wind, solar }));
const model = [
  "\\ Capacities in MW at their yearly cost. One day's operation stands for all 365.",
  "Minimize",
  " cost: 130000 size_wind + 55000 size_solar + 80000 size_gas",
  ...each((h) => `  + ${365 * 110} gas(${h}) + ${365 * 3000} shed(${h})`),
  "Subject To",
  ...each((h, { load }) => ` balance(${h}): wind(${h}) + solar(${h}) + gas(${h}) + shed(${h}) = ${load}`),
  ...each((h, { wind }) => ` wind_limit(${h}): wind(${h}) - ${wind} size_wind <= 0`),
  ...each((h, { solar }) => ` solar_limit(${h}): solar(${h}) - ${solar} size_solar <= 0`),
  ...each((h) => ` gas_limit(${h}): gas(${h}) - size_gas <= 0`),
  "End\n",
];
writeFileSync("day.lp", model.join("\n"));
