import { UserError } from "../../task/errors.ts";
import { suggest } from "../../task/suggest.ts";
import { LAST_PERIOD } from "./cells.ts";
import type { Instance, WeatherColumns } from "./instance.ts";

/** Makes the error for a variable, from the rest of a sentence that starts with it. */
type Refusal = (variable: string, reason: string, hint?: string) => UserError;

export function notWeather(value: number): string | undefined {
  return value === 0 || value === 1 ? undefined : `${value} is neither 1 (VMC) nor 0 (IMC)`;
}

/** The airport and period that each `AIRPORT:period` variable names. */
export function weatherSlots(variables: readonly string[], refusal: Refusal): { airport: string; period: number }[] {
  const seen = new Map<string, string>();
  return variables.map((variable) => {
    const match = /^(.*\S)\s*:\s*(-?\d+)$/.exec(variable);
    if (!match) throw refusal(variable, "is not named AIRPORT:period", 'Weather is named as in "JFK:12"');
    const [airport, period] = [match[1].normalize(), Number(match[2]) + 0];
    if (Math.abs(period) > LAST_PERIOD) throw refusal(variable, `is over ${LAST_PERIOD} periods from period 0`);
    const earlier = seen.get(`${airport}:${period}`);
    if (earlier !== undefined) throw refusal(variable, `has the same airport and period as "${earlier}"`);
    seen.set(`${airport}:${period}`, variable);
    return { airport, period };
  });
}

const inOutcomes: Refusal = (variable, reason, hint) =>
  new UserError({ reason: `The outcomes have a variable "${variable}" that ${reason}`, hint });

export function weatherColumns({ airports }: Instance, variables: readonly string[]): WeatherColumns {
  const numbers = new Map(airports.map((name, number) => [name, number]));
  const slots = weatherSlots(variables, inOutcomes);
  return {
    airport: Int32Array.from(slots, ({ airport }, k) => {
      const number = numbers.get(airport);
      if (number === undefined)
        throw inOutcomes(variables[k], "is not at an airport of the problem", suggest(airport, airports));
      return number;
    }),
    period: Int32Array.from(slots, ({ period }) => period),
  };
}

/** Outcomes may come from any stage, so their values are checked where they are used. `which` names the outcome. */
export function requireWeather(variables: readonly string[], values: Float64Array, which: string): void {
  for (const [k, value] of values.entries()) {
    const wrong = notWeather(value);
    if (wrong === undefined) continue;
    throw new UserError({
      reason: `${which} is not weather at "${variables[k]}": ${wrong}`,
      hint: "A scenario that averages several days must be rounded, or replaced by an observed day",
      finding: "impossible",
    });
  }
}
