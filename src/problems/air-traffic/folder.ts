import { join } from "node:path";
import type { Outcomes } from "../../model/outcomes.ts";
import type { DeclaredFile, Disk, OptionMistake } from "../../task/define.ts";
import type { SourceFile } from "../../task/task.ts";
import type { Constants, Instance } from "./instance.ts";
import { readInstance, readWeather } from "./read.ts";

const ROLES = ["flights", "connections", "capacity", "weather"];

export function folderFiles({ path }: { readonly path: string }, disk: Disk): (DeclaredFile | OptionMistake)[] {
  const kind = disk.kind(path);
  if (kind === "file") {
    return [{ option: "path", reason: "this is a file, not a folder", hint: "Name the folder that holds flights.csv" }];
  }
  const names = disk.list(path);
  // One missing file says enough about a missing folder.
  return (kind ? ROLES : ROLES.slice(0, 1)).map((role) => {
    const found = names.filter((name) =>
      [`${role}.csv`, `${role}.csv.gz`, `${role}.xlsx`, `${role}.parquet`].includes(name.toLowerCase()),
    );
    if (found.length < 2) return { role, option: "path", path: join(path, found.at(0) ?? `${role}.csv`) };
    return { option: "path", reason: `the folder has both ${found.join(" and ")}`, hint: "Remove one of them" };
  });
}

/** An airport that only some of the files name is allowed, but a misspelt one would silently lose its limits. */
function airportWarnings({ airports, flights, capacity }: Instance, withWeather: readonly string[]): string[] {
  const flown = new Set([...flights.origin, ...flights.destination].map((airport) => airports[airport]));
  const limited = new Set(Array.from(capacity.airport, (airport) => airports[airport]));
  const warn = (names: readonly string[], what: string): string[] => {
    const more = names.length > 8 ? ` and ${names.length - 8} more` : "";
    return names.length === 0 ? [] : [`${what}: ${names.slice(0, 8).join(", ")}${more}.`];
  };
  const inverted = [...capacity.airport].filter((_, side) => capacity.imc[side] > capacity.vmc[side]);
  return [
    ...warn(
      [...new Set([...limited, ...withWeather])].filter((name) => !flown.has(name)),
      "No flight uses these airports, which have capacity or weather",
    ),
    ...warn(
      [...limited].filter((name) => flown.has(name) && !withWeather.includes(name)),
      "These airports have capacity but no weather, so they are unconstrained",
    ),
    ...warn(
      withWeather.filter((name) => flown.has(name) && !limited.has(name)),
      "These airports have weather but no capacity, so they are unconstrained",
    ),
    ...warn(
      [...new Set(inverted)].map((airport) => airports[airport]),
      "These airports have more capacity in IMC than in VMC",
    ),
    ...(flights.arrival.some((period) => period > 7 * 96)
      ? ["Some flights arrive over a week after period 0. Times count 15-minute periods, not minutes."]
      : []),
  ];
}

export async function readFolder(
  read: (role: string) => Promise<SourceFile>,
  constants: Constants,
): Promise<{ instance: Instance; outcomes: Outcomes; warnings: string[] }> {
  const [flights, connections, capacity, weatherFile] = await Promise.all(ROLES.map(read));
  const instance = readInstance({ flights, connections, capacity }, constants);
  const weather = readWeather(weatherFile);
  return {
    instance: { ...instance, airports: [...new Set([...instance.airports, ...weather.airports])] },
    outcomes: weather.outcomes,
    warnings: [...weather.warnings, ...airportWarnings(instance, weather.airports)],
  };
}
