// How time and peak memory grow with the job.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { printTable, requireClose, scratch } from "./harness.ts";

/** Repeatable values in [0, 1). */
const noise = (row: number, column: number): number =>
  Math.abs(Math.sin(row * 12.9898 + column * 78.233) * 43_758.5) % 1;

function table(header: readonly string[], rows: number, cell: (random: number) => string): string {
  const lines = Array.from({ length: rows }, (_, row) =>
    header.map((_name, column) => cell(noise(row, column))).join(),
  );
  return [header.join(), ...lines].join("\n");
}

const WEATHER = Array.from({ length: 2160 }, (_, column) => `w${column}`);
const READ = "  days: { uses: outcomes, with: { path: days.csv } }";
const SAMPLE = "  few: { uses: sample, needs: [days], with: { size: $rows } }";
const FEATURES = "  vectors: { uses: features, needs: [days], with: { space: input } }";
const EVALUATE = `  problem: { uses: smps, with: { path: shop } }
  plan: { uses: decision, needs: [problem], with: { path: plan.csv } }
  costs: { uses: evaluate, needs: [problem, days, plan] }`;

/** A newsvendor, whose second stage is so small that the work around each solve shows. */
const SHOP = {
  "shop.cor": `NAME shop
ROWS
 N cost
 L room
 L supply
 L demand
COLUMNS
 stock cost 2 room 1
 stock supply -1
 sell cost -5 supply 1
 sell demand 1
RHS
 rhs room 100 demand 50
ENDATA`,
  "shop.tim": "TIME shop\nPERIODS\n stock room first\n sell supply second\nENDATA",
  "shop.sto": "STOCH shop\nINDEP DISCRETE\n rhs demand 50 second 1\nENDATA",
  "plan.csv": "variable,value\nstock,60",
};

const JOBS = [
  {
    data: "2,160 binary variables",
    rows: 1826,
    csv: (rows: number) => table(WEATHER, rows, (random) => (random < 0.1 ? "1" : "0")),
    steps: { sample: SAMPLE, features: FEATURES },
  },
  {
    data: "1 continuous variable",
    rows: 20_000,
    csv: (rows: number) => table(["rhs:demand"], rows, (random) => (100 * random).toFixed(6)),
    steps: { sample: SAMPLE, features: FEATURES, evaluate: EVALUATE },
  },
];

/** Reads the outcomes, then runs each step as a command of its own, on the store that holds them. */
async function measure(
  job: (typeof JOBS)[number],
  rows: number,
): Promise<{ step: string; seconds: number; peak: number }[]> {
  const project = scratch({ ...SHOP, "days.csv": job.csv(rows) });
  const measured = [];
  for (const [step, stages] of Object.entries({ read: "", ...job.steps })) {
    writeFileSync(join(project.folder, "pipeline.yaml"), `stages:\n${READ}\n${stages.replace("$rows", `${rows}`)}`);
    const run = await project.run("--workers", "1");
    requireClose("outcomes read", Number(run.task("days").metrics.outcomes), rows, 0);
    measured.push({ step, seconds: run.seconds, peak: run.peakMegabytes });
  }
  return measured;
}

const [YEARS, HOURS] = [36, 8760];

function hourlyYears(): string {
  const series = Array.from({ length: 9 }, (_, column) => `s${column}`);
  const lines = Array.from({ length: YEARS * HOURS }, (_, row) => {
    // The calendar of 2001 has no leap day.
    const hour = new Date(Date.UTC(2001, 0, 1, row % HOURS)).toISOString().slice(4, 19).replace("T", " ");
    const values = series.map((_name, column) => noise(row, column).toFixed(4));
    return [`${1985 + Math.floor(row / HOURS)}${hour}`, ...values].join();
  });
  return [["timestamp", ...series].join(), ...lines].join("\n");
}

/** The baseline reads the same file with one outcome for each row. */
async function timeSeries(): Promise<void> {
  const project = scratch({ "hourly.csv": hourlyYears() });
  const runs = [];
  for (const [option, outcomes] of [
    ["id: timestamp", YEARS * HOURS],
    ["period: year", YEARS],
  ] as const) {
    const stage = `history: { uses: outcomes, with: { path: hourly.csv, ${option} } }`;
    writeFileSync(join(project.folder, "pipeline.yaml"), `stages:\n  ${stage}`);
    const run = await project.run("--workers", "1");
    requireClose("outcomes read", Number(run.task("history").metrics.outcomes), outcomes, 0);
    runs.push({ option, seconds: run.seconds, peak: run.peakMegabytes });
  }
  const [base] = runs;
  printTable(
    `${YEARS} years of ${HOURS} hours in nine columns. Start-up is included`,
    ["read with", "seconds", "time ratio", "peak MB", "memory ratio"],
    runs.map(({ option, seconds, peak }) => [option, seconds, seconds / base.seconds, peak, peak / base.peak]),
  );
}

export async function scale(): Promise<void> {
  await timeSeries();
  for (const job of JOBS) {
    const [usual, large] = [await measure(job, job.rows), await measure(job, 10 * job.rows)];
    const rows = usual.map(({ step, seconds, peak }, s) => {
      return [step, seconds, large[s].seconds, large[s].seconds / seconds, peak, large[s].peak, large[s].peak / peak];
    });
    const columns = ["step", "seconds", "at 10×", "time ratio", "peak MB", "MB at 10×", "memory ratio"];
    printTable(`${job.rows} outcomes of ${job.data}, and ten times as many. Start-up is included`, columns, rows);
  }
}
