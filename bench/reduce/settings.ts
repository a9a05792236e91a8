// What the environment may change about the benchmarks of `reduce`.

/** FEWCAST_BENCH_ROWS=power-8,ssn picks rows, in that order. */
export function chosen<Row extends { readonly name: string }>(rows: readonly Row[]): readonly Row[] {
  const names = process.env.FEWCAST_BENCH_ROWS?.split(",") ?? rows.map(({ name }) => name);
  return names.map((wanted) => {
    const row = rows.find(({ name }) => name === wanted);
    if (row) return row;
    throw new Error(
      `FEWCAST_BENCH_ROWS names "${wanted}", but the rows are ${rows.map(({ name }) => name).join(", ")}`,
    );
  });
}

export const seeds = (process.env.FEWCAST_BENCH_SEEDS ?? "1,2,3").split(",").map(Number);

/** The targets are for the default effort. */
export const effort = process.env.FEWCAST_BENCH_EFFORT;

export const describeSettings = (): string =>
  `mean of the seeds ${seeds.join(", ")}, with ${effort ? `an effort of ${effort}` : "the default effort"}`;

/** FEWCAST_BENCH_PEERS=none leaves out the peers. A number runs them alone, for that many seconds. */
export function peerSetting(): "beside" | "none" | number {
  const setting = process.env.FEWCAST_BENCH_PEERS;
  if (!setting) return "beside";
  if (setting === "none") return setting;
  if (Number(setting) > 0) return Number(setting);
  throw new Error(`FEWCAST_BENCH_PEERS must be "none" or a number of seconds, and not "${setting}"`);
}
