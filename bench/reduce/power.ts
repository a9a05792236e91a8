// The capacity expansion model of the public data: its days, and its variants with other investment costs.
import { readFileSync } from "node:fs";
import { writeCsv } from "../../src/formats/tables/write.ts";
import { Random } from "../../src/math/random.ts";
import { publicData } from "../harness.ts";

export const FIRST_STAGE = "*_p_nom(*";
const HOURS = 24;

export interface Day {
  readonly id: string;
  readonly probability: number;
  /** One row for each hour, with a value for each series. */
  readonly hours: readonly (readonly number[])[];
}

const powerFile = (name: string): string => readFileSync(publicData("power", name), "utf8");

export function history(): { series: string[]; days: Day[] } {
  const [header, ...rows] = powerFile("hourly.csv")
    .trim()
    .split(/\r?\n/)
    .map((line) => line.split(","));
  const count = rows.length / HOURS;
  const days = Array.from({ length: count }, (_, d) => ({
    id: rows[d * HOURS][0].slice(0, 10),
    probability: 1 / count,
    hours: rows.slice(d * HOURS, (d + 1) * HOURS).map((row) => row.slice(1).map(Number)),
  }));
  return { series: header.slice(1), days };
}

/** A table with one outcome for each day, and the `random` mapping from its variables to the model. */
export function pivot(series: readonly string[], days: readonly Day[]): { table: string; random: string } {
  const model = powerFile("day.lp");
  const named = (pattern: string): string[] => [...new Set(model.match(new RegExp(`${pattern}#\\d+`, "g")))];
  const targets = series.flatMap((name) => {
    const [kind, area] = name.split("_");
    const rows = named(
      kind === "load" ? `Bus_nodal_balance\\(\\S+,${area}\\)` : `Generator_ext_p_upper\\(\\S+,${kind}${area}\\)`,
    );
    const [capacity] = named(`Generator_p_nom\\(${kind}${area}\\)`);
    if (rows.length !== HOURS) throw new Error(`day.lp has ${rows.length} rows for ${name}, and not ${HOURS}`);
    return rows.map((row, hour) => ({
      variable: `${name}_${hour}`,
      sets: kind === "load" ? `rhs:${row}` : { target: `coef:${row}:${capacity}`, scale: -1 },
    }));
  });
  const rows = days.map(({ id, probability, hours }) => [
    id,
    probability,
    ...series.flatMap((_, s) => hours.map((hour) => hour[s])),
  ]);
  return {
    table: writeCsv(["id", "probability", ...targets.map(({ variable }) => variable)], rows),
    random: JSON.stringify(Object.fromEntries(targets.map(({ variable, sets }) => [variable, sets]))),
  };
}

/** The model with each investment cost changed by its own factor, from 0.7 to 1.3. */
function variant(seed: number): string {
  const random = new Random(seed);
  const model = powerFile("day.lp");
  const rows = model.indexOf("s.t.");
  const objective = model.slice(0, rows);
  const changed = objective.replace(/(?<=^\+)\S+(?= \w+_p_nom\()/gm, (cost) =>
    (Number(cost) * random.between(0.7, 1.3)).toFixed(1),
  );
  if (rows < 0 || changed === objective) throw new Error("the investment costs were not found in day.lp");
  return changed + model.slice(rows);
}

export const variants = (seeds: readonly number[]): Record<string, string> =>
  Object.fromEntries(seeds.map((seed) => [`variant-${seed}.lp`, variant(seed)]));

export function powerInputs(): { files: Record<string, string>; stages: string[]; model(path: string): string } {
  const { series, days } = history();
  const { table, random } = pivot(series, days);
  return {
    files: { "days.csv": table, "random.json": random },
    stages: ["history: { uses: outcomes, with: { path: days.csv } }"],
    model: (path) =>
      `{ uses: model, needs: [history], with: { path: ${JSON.stringify(path)}, first-stage: ["${FIRST_STAGE}"], random: ${random} } }`,
  };
}
