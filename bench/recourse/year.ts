// The power model over a whole year, and outcomes that are each a year long.
import { readFileSync } from "node:fs";
import { publicData } from "../harness.ts";
import { FIRST_STAGE, history } from "../reduce/power.ts";

const YEAR = 8760;
const REGIONS = ["west", "east", "north"];
const CAPITAL = { wind: 130e3, solar: 65e3, gas: 90e3, link: 25e3, battery: 70e3 };

type Term = readonly [value: number, column: string];
type Row = readonly [terms: readonly Term[], relation: string, limit: number];

const decimal = (value: number): string => (Number.isInteger(value) ? value.toFixed(1) : String(value));
const stamp = (hour: number): string => new Date(Date.UTC(2020, 0, 1, hour)).toISOString().slice(0, 19);
const written = (terms: readonly Term[]): string =>
  terms.map(([value, column]) => (value === 0 ? "" : `${value > 0 ? "+" : ""}${decimal(value)} ${column}\n`)).join("");

/** The file that linopy writes for `network.py` over the first hours. linopy itself takes minutes over a year's names. */
function powerModel(count: number): string {
  const { series, days } = history();
  const hours = days.flatMap((day) => day.hours).slice(0, count);
  const times = hours.map((_, t) => stamp(t).replace("T", ""));
  const valueOf = (name: string, t: number): number => hours[t][series.indexOf(name)];
  const plants = REGIONS.flatMap((area) => (["wind", "solar", "gas"] as const).map((kind) => ({ kind, area })));
  const built = plants.map(({ kind, area }) => kind + area);
  const sheds = REGIONS.map((area) => `shed${area}`);
  const generators = REGIONS.flatMap((_, r) => [...built.slice(3 * r, 3 * r + 3), sheds[r]]);
  const links = REGIONS.map((area, r) => `${area}-${REGIONS[(r + 1) % 3]}`);
  const batteries = REGIONS.map((area) => `battery${area}`);

  const columns: string[] = [];
  const column = (name: string): string => columns[columns.push(`${name}#${columns.length}`) - 1];
  const hourly = (family: string, units: readonly string[]): string[][] =>
    times.map((time) => units.map((unit) => column(`${family}(${time},${unit})`)));
  const sized = [
    ["Generator", built],
    ["Link", links],
    ["StorageUnit", batteries],
  ] as const;
  const sizes = sized.map(([kind, units]) => units.map((unit) => column(`${kind}_p_nom(${unit})`)));
  const [plantSize, linkSize, batterySize] = sizes;
  const [output, flow] = [hourly("Generator_p", generators), hourly("Link_p", links)];
  const storage = ["p_dispatch", "p_store", "state_of_charge"];
  const stored = storage.map((name) => hourly(`StorageUnit_${name}`, batteries));
  const [dispatch, store, charge] = stored;

  const rows: string[] = [];
  const row = (name: string, [terms, relation, limit]: Row): void =>
    void rows.push(`${name}#${rows.length}:\n${written(terms)}${relation} ${limit === 0 ? "-0.0" : decimal(limit)}\n`);
  const each = (family: string, units: readonly string[], rowOf: (t: number, u: number) => Row): void =>
    times.forEach((time, t) => units.forEach((unit, u) => row(`${family}(${time},${unit})`, rowOf(t, u))));
  const limited = (name: string, relation: string, share: number, size: string): Row => [
    [
      [1, name],
      [-share, size],
    ],
    relation,
    0,
  ];
  const plantOutput = (t: number, p: number): string => output[t][p + Math.floor(p / 3)];
  const available = (t: number, { kind, area }: (typeof plants)[number]): number =>
    kind === "gas" ? 1 : valueOf(`${kind}_${area}`, t);

  sized.forEach(([kind, units], k) =>
    units.forEach((unit, u) => row(`${kind}_ext_p_nom_lower(${unit})`, [[[1, sizes[k][u]]], ">=", 0])),
  );
  each("Generator_fix_p_lower", sheds, (t, r) => [[[1, output[t][4 * r + 3]]], ">=", 0]);
  each("Generator_fix_p_upper", sheds, (t, r) => [[[1, output[t][4 * r + 3]]], "<=", 1e5]);
  each("Generator_ext_p_lower", built, (t, p) => [[[1, plantOutput(t, p)]], ">=", 0]);
  each("Generator_ext_p_upper", built, (t, p) =>
    limited(plantOutput(t, p), "<=", available(t, plants[p]), plantSize[p]),
  );
  each("Link_ext_p_lower", links, (t, l) => limited(flow[t][l], ">=", -1, linkSize[l]));
  each("Link_ext_p_upper", links, (t, l) => limited(flow[t][l], "<=", 1, linkSize[l]));
  storage.forEach((name, k) => {
    const share = stored[k] === charge ? 4 : 1;
    each(`StorageUnit_ext_${name}_lower`, batteries, (t, r) => [[[1, stored[k][t][r]]], ">=", 0]);
    each(`StorageUnit_ext_${name}_upper`, batteries, (t, r) => limited(stored[k][t][r], "<=", share, batterySize[r]));
  });
  each("Bus_nodal_balance", REGIONS, (t, r) => [
    [
      ...output[t].slice(4 * r, 4 * r + 4).map((name): Term => [1, name]),
      [1, dispatch[t][r]],
      [-1, store[t][r]],
      [-1, flow[t][r]],
      [1, flow[t][(r + 2) % 3]],
    ],
    "=",
    valueOf(`load_${REGIONS[r]}`, t),
  ]);
  each("StorageUnit_energy_balance", batteries, (t, r) => [
    [
      [-1, charge[t][r]],
      [-1 / 0.95, dispatch[t][r]],
      [0.95, store[t][r]],
      [1, charge[(t + count - 1) % count][r]],
    ],
    "=",
    0,
  ]);

  const running = (g: number, cost: number): Term[] => output.map((hour) => [(cost * YEAR) / count, hour[g]]);
  const objective = written([
    ...plants.map(({ kind }, p): Term => [CAPITAL[kind], plantSize[p]]),
    ...linkSize.map((name): Term => [CAPITAL.link, name]),
    ...batterySize.map((name): Term => [CAPITAL.battery, name]),
    ...REGIONS.flatMap((_, r) => [...running(4 * r + 2, 120), ...running(4 * r + 3, 10_000)]),
  ]);
  const bounds = columns.map((name) => `-inf <=  ${name} <= +inf\n`).join("");
  return `min\n\nobj:\n\n${objective}\n\ns.t.\n\n${rows.join("")}\n\nbounds\n\n${bounds}end\n`;
}

/** The first year is the model file's own. Each later one has the same loads, and the weather of one more week on. */
function yearsTable(years: number): string {
  const { series, days } = history();
  const hours = days.flatMap((day) => day.hours);
  const lines = Array.from({ length: years * YEAR }, (_, k) => {
    const shift = 168 * Math.floor(k / YEAR);
    const values = series.map((name, s) => hours[((k % YEAR) + (name.startsWith("load") ? 0 : shift)) % YEAR][s]);
    return `${stamp(k)},${values.join()}\n`;
  });
  return `timestamp,${series.join()}\n${lines.join("")}`;
}

const RANDOM = Object.fromEntries(
  REGIONS.flatMap((area): [string, unknown][] => [
    [`load_${area}[*]`, `rhs:Bus_nodal_balance(*,${area})*`],
    ...["wind", "solar"].map((kind): [string, unknown] => [
      `${kind}_${area}[*]`,
      { target: `coef:Generator_ext_p_upper(*,${kind}${area})*:Generator_p_nom(${kind}${area})*`, scale: -1 },
    ]),
  ]),
);

/** The files, and the stages `history` and `problem`, of the model with so many year-long outcomes. */
export function yearInputs(years: number): { files: Record<string, string>; stages: string[] } {
  if (powerModel(24) !== readFileSync(publicData("power", "day.lp"), "utf8")) {
    throw new Error("the model of one day differs from what linopy wrote in day.lp");
  }
  const options = `path: year.lp, first-stage: ["${FIRST_STAGE}"], random: ${JSON.stringify(RANDOM)}`;
  return {
    files: { "year.lp": powerModel(YEAR), "years.csv": yearsTable(years) },
    stages: [
      `history: { uses: outcomes, with: { path: years.csv, period: "${YEAR}" } }`,
      `problem: { uses: model, needs: [history], with: { ${options} } }`,
    ],
  };
}
