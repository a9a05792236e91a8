// IMSOAN as a two-stage MIP in "by period t" binaries (Bertsimas and Stock Patterson 1998). Every rule between two
// times is an implication for each period, which makes the relaxation nearly always whole.
import { requireRoom } from "../../solver/load.ts";
import { BINARY, constant, minus, ModelBuilder, sum, times, type Expression } from "../../model/linear/builder.ts";
import type { Binding, LinearProblem } from "../../model/linear/model.ts";
import type { Instance } from "./instance.ts";
import { weatherColumns } from "./weather.ts";

/** A time from `first` on. `steps[k]` is 1 if it is `first + k` or earlier, and after the last step it is certain. */
interface Time {
  readonly first: number;
  readonly steps: readonly Expression[];
}

interface PerPeriodModel {
  readonly problem: LinearProblem;
  /** The flights' second-stage times at a point of the model. */
  timesAt(values: Float64Array): { departure: Int32Array; arrival: Int32Array };
}

const last = ({ first, steps }: Time): number => first + steps.length;
const by = ({ first, steps }: Time, t: number): Expression => steps[t - first] ?? constant(t < first ? 0 : 1);
const asNumber = (time: Time): Expression => minus(constant(last(time)), sum(time.steps));
const periods = (from: number, before: number): number[] => Array.from({ length: before - from }, (_, k) => from + k);

/** `later` is at least `gap` periods after `earlier`: if it has come by t, then `earlier` had by t - gap. */
function follow(model: ModelBuilder, name: string, later: Time, earlier: Time, gap: number): void {
  for (let t = later.first; t <= last(later) && t - gap < last(earlier); t++) {
    model.row(`${name}:${t}`, -Infinity, minus(by(later, t), by(earlier, t - gap)), 0);
  }
}

function keepRising(model: ModelBuilder, name: string, { first, steps }: Time): void {
  for (let k = 1; k < steps.length; k++) model.row(`${name}:${first + k}`, 0, minus(steps[k], steps[k - 1]), Infinity);
}

/** The first and last periods in which a flight can depart, and arrive, under any shift. */
function windows(
  { flights, constants: { maxShift } }: Instance,
  f: number,
): Record<"departure" | "arrival", [number, number]> {
  const [first, latest] = [
    flights.departure[f] - maxShift,
    flights.departure[f] + maxShift + flights.maxDepartureDelay[f],
  ];
  const lastArrival = Math.min(
    flights.arrival[f] + maxShift + flights.maxArrivalDelay[f],
    latest + flights.maxEnroute[f],
  );
  return { departure: [first, latest], arrival: [first + flights.minEnroute[f], lastArrival] };
}

/** About how many columns one second stage has, without building it. */
export function perPeriodColumns(instance: Instance): number {
  return instance.flights.names.reduce((total, _, f) => {
    const { departure, arrival } = windows(instance, f);
    return total + 1 + departure[1] - departure[0] + 2 * (arrival[1] - arrival[0]);
  }, 0);
}

function addConnections(
  model: ModelBuilder,
  kind: string,
  { flights, connections }: Instance,
  ends: readonly Ends[],
): void {
  for (const [c, from] of connections.from.entries()) {
    const to = connections.to[c];
    const name = `${kind}:${flights.names[from]}:${flights.names[to]}`;
    follow(model, name, ends[to].departure, ends[from].arrival, connections.minimum[c]);
  }
}

interface Ends {
  readonly departure: Time;
  readonly arrival: Time;
}

function addSchedule(model: ModelBuilder, instance: Instance): Ends[] {
  const { flights } = instance;
  const { rho, maxShift, displacementCost } = instance.constants;
  const shifts = flights.names.map((name) =>
    model.column(name, { lower: 0 - maxShift, upper: maxShift, integer: true }),
  );
  const step = { ...BINARY, cost: rho * 2 * displacementCost };
  const scheduled = flights.names.map((name, f): Ends => {
    const steps = periods(-maxShift, maxShift).map((s) =>
      s < 0
        ? model.column(`earlier:${name}:${-s}`, step)
        : minus(constant(1), model.column(`later:${name}:${s + 1}`, step)),
    );
    const shift = { first: -maxShift, steps };
    keepRising(model, `shifted:${name}`, shift);
    model.row(`shift:${name}`, 0, minus(shifts[f], asNumber(shift)), 0);
    return {
      departure: { first: flights.departure[f] - maxShift, steps },
      arrival: { first: flights.arrival[f] - maxShift, steps },
    };
  });
  addConnections(model, "scheduled-connection", instance, scheduled);
  return scheduled;
}

function addFlight(model: ModelBuilder, instance: Instance, f: number, scheduled: Ends): Ends {
  const { flights, constants } = instance;
  const name = flights.names[f];
  const open = (kind: string, [first, latest]: [number, number]): Time => {
    const time = { first, steps: periods(first, latest).map((t) => model.column(`${kind}:${name}:${t}`, BINARY)) };
    keepRising(model, `stays-${kind}:${name}`, time);
    return time;
  };
  const window = windows(instance, f);
  const [departure, arrival] = [open("departed", window.departure), open("arrived", window.arrival)];
  follow(model, `not-early:${name}`, departure, scheduled.departure, 0);
  follow(model, `max-departure-delay:${name}`, scheduled.departure, departure, -flights.maxDepartureDelay[f]);
  follow(model, `max-arrival-delay:${name}`, scheduled.arrival, arrival, -flights.maxArrivalDelay[f]);
  follow(model, `min-enroute:${name}`, arrival, departure, flights.minEnroute[f]);
  follow(model, `max-enroute:${name}`, departure, arrival, -flights.maxEnroute[f]);

  const weight = 1 - constants.rho;
  const held = model.column(`held:${name}`, { cost: weight * constants.departureDelayCost });
  model.row(`departure-delay:${name}`, 0, minus(minus(asNumber(departure), asNumber(scheduled.departure)), held), 0);
  // Lateness is charged period by period, or the early part of a split flight would pay for its late part.
  for (const t of periods(scheduled.arrival.first, last(arrival))) {
    const late = model.column(`late:${name}:${t}`, { cost: weight * constants.arrivalDelayCost });
    model.row(`arrival-delay:${name}:${t}`, -Infinity, minus(minus(by(scheduled.arrival, t), by(arrival, t)), late), 0);
  }
  return { departure, arrival };
}

/** For each airport and period, one expression for each flight that may have its `end` then. */
function movements(flown: readonly Ends[], end: keyof Ends, airports: Int32Array): Map<string, Expression[]> {
  const found = new Map<string, Expression[]>();
  for (const [f, { [end]: time }] of flown.entries()) {
    for (const t of periods(time.first, last(time) + 1)) {
      const others = found.get(`${airports[f]}:${t}`) ?? [];
      others.push(minus(by(time, t), by(time, t - 1)));
      found.set(`${airports[f]}:${t}`, others);
    }
  }
  return found;
}

function addCapacity(
  model: ModelBuilder,
  instance: Instance,
  flown: readonly Ends[],
  variables: readonly string[],
): Binding[] {
  const { airports, flights, capacity, constants } = instance;
  const columns = weatherColumns(instance, variables);
  const departures = movements(flown, "departure", flights.origin);
  const arrivals = movements(flown, "arrival", flights.destination);
  return variables.map((variable, k) => {
    const [airport, t] = [columns.airport[k], columns.period[k]];
    const [leaving, landing] = [departures, arrivals].map((found) => found.get(`${airport}:${t}`) ?? []);
    const sides = [...capacity.airport.keys()].filter((side) => capacity.airport[side] === airport);
    const targets = sides.flatMap((side, n) => {
      const [out, into, vmc, imc] = [
        capacity.departureWeight[side],
        capacity.arrivalWeight[side],
        capacity.vmc[side],
        capacity.imc[side],
      ];
      if (out * leaving.length + into * landing.length <= Math.min(vmc, imc)) return [];
      const place = `${airports[airport]}:${t}:${n + 1}`;
      const overflow = model.column(`overflow:${place}`, { cost: (1 - constants.rho) * constants.overflowCost });
      const load = minus(sum([times(out, sum(leaving)), times(into, sum(landing))]), overflow);
      model.row(`capacity:${place}`, -Infinity, load, vmc);
      return [{ target: `rhs:capacity:${place}`, scale: vmc - imc, offset: imc - load.constant }];
    });
    return { variable, targets };
  });
}

/** The model for outcomes that list these weather `variables`. Its first columns are the flights' shifts. */
export function perPeriodModel(instance: Instance, variables: readonly string[]): PerPeriodModel {
  const size = perPeriodColumns(instance);
  requireRoom(
    { columns: size, rows: 2 * size, entries: 6 * size, integer: true },
    "The per-period formulation is for small instances",
  );
  const model = new ModelBuilder();
  const scheduled = addSchedule(model, instance);
  model.endFirstStage();
  const flown = scheduled.map((ends, f) => addFlight(model, instance, f, ends));
  addConnections(model, "connection", instance, flown);
  const bindings = addCapacity(model, instance, flown, variables);
  return {
    problem: { ...model.build(), bindings },
    timesAt(values) {
      const read = (end: keyof Ends): Int32Array =>
        Int32Array.from(flown, ({ [end]: time }) => {
          const { constant: latest, terms } = asNumber(time);
          return terms.reduce((t, [column, weight]) => t + weight * Math.round(values[column]), latest);
        });
      return { departure: read("departure"), arrival: read("arrival") };
    },
  };
}
