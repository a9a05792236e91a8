// One site that lives on wind and sun, with a battery and a seasonal hydrogen store, and its generated weather years.
import { Random } from "../../src/math/random.ts";

const HOURS = 3;
const STEPS_A_DAY = 24 / HOURS;
const STEPS = 365 * STEPS_A_DAY;
const MEAN_LOAD = 100;
const LATITUDE = (52 * Math.PI) / 180;

/** For a year, by MW. The hydrogen store's is by MWh. */
const CAPITAL = { wind: 120e3, solar: 45e3, battery: 75e3, electrolyser: 70e3, turbine: 75e3, hydrogen: 150 };
/** By MWh. */
const SHEDDING = 10_000;
const BATTERY_HOURS = 6;
const EFFICIENCY = { battery: 0.95, electrolyser: 0.68, turbine: 0.5 };

interface Weather {
  /** Shares of the capacity. */
  readonly wind: number;
  readonly solar: number;
  /** In MW. */
  readonly load: number;
}

/** A standard normal series whose correlation falls by a factor of e in so many days. */
function persistent(random: Random, days: number): () => number {
  const kept = Math.exp(-1 / (days * STEPS_A_DAY));
  let value = random.normal();
  return () => (value = kept * value + Math.sqrt(1 - kept ** 2) * random.normal());
}

/** Fronts pass in a day or two, blocking highs stay for weeks, and seasons differ. In winter a calm is also cold. */
function weather(seed: number, years: number): Weather[] {
  const random = new Random(seed);
  const [front, blocking, season, cloud, cold] = [1.5, 12, 150, 2, 6].map((days) => persistent(random, days));
  return Array.from({ length: years * STEPS }, (_, step) => {
    const winter = Math.cos((2 * Math.PI * (step / STEPS_A_DAY - 10)) / 365);
    const hour = ((step % STEPS_A_DAY) + 0.5) * HOURS;
    const regime = 0.9 * blocking() + 0.44 * season();

    const speed = (7.4 + winter) * Math.exp(0.3 * front() + 0.24 * regime);
    const declination = -0.409 * winter;
    const elevation =
      Math.sin(LATITUDE) * Math.sin(declination) -
      Math.cos(LATITUDE) * Math.cos(declination) * Math.cos((Math.PI * hour) / 12);
    const clearness = 0.2 + 0.75 / (1 + Math.exp(0.5 * winter - 1.3 * cloud()));
    const heating = 0.5 * (1 + winter) * (0.3 + 0.08 * (0.8 * cold() - 0.6 * regime));
    return {
      wind: 0.92 * Math.min(1, Math.max(0, (speed ** 3 - 3 ** 3) / (12 ** 3 - 3 ** 3))),
      solar: Math.max(0, elevation) * clearness,
      load: MEAN_LOAD * (0.85 + heating - 0.13 * Math.cos((Math.PI * (hour - 3)) / 12)),
    };
  });
}

/** A year's operation, in which each store ends as it began. The history sets the availabilities and the loads. */
function model(): string {
  const steps = Array.from({ length: STEPS }, (_, t) => t);
  const rows = steps.flatMap((t) => {
    const change = (store: string): string => `${store}(${t}) - ${store}(${(t + STEPS - 1) % STEPS})`;
    const { battery, electrolyser, turbine } = EFFICIENCY;
    return [
      `balance(${t}): wind(${t}) + solar(${t}) + discharge(${t}) - charge(${t}) + turbine(${t}) - electrolyser(${t}) + shed(${t}) = ${MEAN_LOAD}`,
      `battery_level(${t}): ${change("battery")} - ${HOURS * battery} charge(${t}) + ${HOURS / battery} discharge(${t}) = 0`,
      `hydrogen_level(${t}): ${change("hydrogen")} - ${HOURS * electrolyser} electrolyser(${t}) + ${HOURS / turbine} turbine(${t}) = 0`,
      `battery_limit(${t}): battery(${t}) - ${BATTERY_HOURS} build_battery <= 0`,
      ...["charge", "discharge"].map((flow) => `${flow}_limit(${t}): ${flow}(${t}) - build_battery <= 0`),
      ...["wind", "solar", "electrolyser", "turbine", "hydrogen"].map(
        (unit) => `${unit}_limit(${t}): ${unit}(${t}) - build_${unit} <= 0`,
      ),
    ];
  });
  const costs = [
    ...Object.entries(CAPITAL).map(([unit, cost]) => `+ ${cost} build_${unit}`),
    ...steps.map((t) => `+ ${HOURS * SHEDDING} shed(${t})`),
  ];
  return ["Minimize", "cost:", ...costs, "Subject To", ...rows, "End", ""].join("\n");
}

const RANDOM = `load[*]: rhs:balance(*)
wind[*]: { target: "coef:wind_limit(*):build_wind", scale: -1 }
solar[*]: { target: "coef:solar_limit(*):build_solar", scale: -1 }
`;

export const WEATHER = { firstStage: "build_*", period: STEPS };

/** The model, the history and the mapping. Every year has 365 days. */
export function weatherFiles(seed = 1, years = 18): Record<string, string> {
  const lines = weather(seed, years).map(({ wind, solar, load }, step) => {
    const time = new Date(Date.UTC(2001, 0, 1, HOURS * step)).toISOString().slice(0, 19);
    return `${time},${wind.toFixed(4)},${solar.toFixed(4)},${load.toFixed(2)}\n`;
  });
  return { "model.lp": model(), "history.csv": `time,wind,solar,load\n${lines.join("")}`, "random.yaml": RANDOM };
}
