// The instance as column generation sees it: rotations that compete for resources.
import type { Instance, WeatherColumns } from "../instance.ts";

/** A chain of connected flights. `turns[i]` is the least time between flight i's arrival and the next departure. */
export interface Rotation {
  readonly flights: Int32Array;
  readonly turns: Int32Array;
}

/**
 * A side of an envelope in one period, or a connection between two rotations at one period t. The latter is the row
 * [arrives at t or later] + [next departs before t + minimum] <= 1: it has no weather column and may never overflow.
 */
interface Resource {
  readonly column: number;
  readonly vmc: number;
  readonly imc: number;
}

/** A cell is an end of a flight at a time: `departureCell[flight] + time`. Flights at one airport share their cells. */
export interface Network {
  readonly instance: Instance;
  readonly rotations: readonly Rotation[];
  /** The connections that no rotation holds. */
  readonly links: readonly number[];
  readonly resources: readonly Resource[];
  readonly departureCell: Int32Array;
  readonly arrivalCell: Int32Array;
  readonly cells: number;
  /** Cell c uses `amounts[e]` of `resources[e]`, for e from `starts[c]` up to `starts[c + 1]`. */
  readonly uses: { readonly starts: Int32Array; readonly resources: Int32Array; readonly amounts: Float64Array };
  /** The longest departure delay that the arrival limit leaves possible, for each flight. */
  readonly longestHold: Int32Array;
}

/** Covers the connections with chains, tightest first, so that those left over are the least likely to bind. */
function chain({ flights, connections }: Instance): Pick<Network, "rotations" | "links"> {
  const { from, to, minimum } = connections;
  const slack = (c: number): number => flights.departure[to[c]] - flights.arrival[from[c]] - minimum[c];
  const onward = new Int32Array(flights.names.length).fill(-1);
  const reached = new Uint8Array(flights.names.length);
  const links: number[] = [];
  for (const c of Array.from(from.keys()).sort((a, b) => slack(a) - slack(b))) {
    if (onward[from[c]] >= 0 || reached[to[c]]) links.push(c);
    else [onward[from[c]], reached[to[c]]] = [c, 1];
  }
  const rotations: Rotation[] = [];
  for (let first = 0; first < reached.length; first++) {
    if (reached[first]) continue;
    const held: number[] = [];
    for (let c = onward[first]; c >= 0; c = onward[to[c]]) held.push(c);
    rotations.push({
      flights: Int32Array.from([first, ...held.map((c) => to[c])]),
      turns: Int32Array.from(held, (c) => minimum[c]),
    });
  }
  return { rotations, links };
}

export function networkOf(instance: Instance, columns: WeatherColumns): Network {
  const { airports, flights, connections, capacity, constants } = instance;
  const { rotations, links } = chain(instance);
  const lastArrival = flights.arrival.map((time, f) => time + flights.maxArrivalDelay[f] + constants.maxShift);
  const first = flights.departure.reduce((a, b) => Math.min(a, b), flights.departure[0]) - constants.maxShift;
  const span = lastArrival.reduce((a, b) => Math.max(a, b), first) - first + 1;

  // A line is the cells of one end of a flight over all time. It starts as its airport's, and is copied on a link.
  const lines: [resource: number, amount: number][][][] = Array.from({ length: 2 * airports.length }, () => []);
  const resources: Resource[] = [];
  const use = (line: number, time: number, amount: number): void => {
    const at = time - first;
    if (amount > 0 && at >= 0 && at < span) lines[line][at] = [...(lines[line][at] ?? []), [resources.length, amount]];
  };
  columns.airport.forEach((airport, column) => {
    capacity.airport.forEach((owner, side) => {
      if (owner !== airport) return;
      use(2 * airport, columns.period[column], capacity.departureWeight[side]);
      use(2 * airport + 1, columns.period[column], capacity.arrivalWeight[side]);
      resources.push({ column, vmc: capacity.vmc[side], imc: capacity.imc[side] });
    });
  });

  const departureLine = flights.origin.map((airport) => 2 * airport);
  const arrivalLine = flights.destination.map((airport) => 2 * airport + 1);
  const own = (lineOf: Int32Array, flight: number): number => {
    if (lineOf[flight] < 2 * airports.length) lineOf[flight] = lines.push(lines[lineOf[flight]].slice()) - 1;
    return lineOf[flight];
  };
  for (const c of links) {
    const [from, to, minimum] = [connections.from[c], connections.to[c], connections.minimum[c]];
    const earliest = flights.departure[to] - constants.maxShift;
    for (let t = earliest - minimum + 1; t <= lastArrival[from]; t++) {
      for (let arrival = t; arrival <= lastArrival[from]; arrival++) use(own(arrivalLine, from), arrival, 1);
      for (let departure = earliest; departure < t + minimum; departure++) use(own(departureLine, to), departure, 1);
      resources.push({ column: -1, vmc: 1, imc: 1 });
    }
  }

  const cells = lines.flatMap((line) => Array.from({ length: span }, (_, at) => line[at] ?? []));
  const entries = cells.flat();
  const starts = new Int32Array(cells.length + 1);
  cells.forEach((cell, c) => (starts[c + 1] = starts[c] + cell.length));
  return {
    instance,
    rotations,
    links,
    resources,
    departureCell: departureLine.map((line) => line * span - first),
    arrivalCell: arrivalLine.map((line) => line * span - first),
    cells: cells.length,
    uses: {
      starts,
      resources: Int32Array.from(entries, ([resource]) => resource),
      amounts: Float64Array.from(entries, ([, amount]) => amount),
    },
    longestHold: flights.maxDepartureDelay.map((limit, f) => {
      return Math.min(
        limit,
        flights.arrival[f] + flights.maxArrivalDelay[f] - flights.minEnroute[f] - flights.departure[f],
      );
    }),
  };
}

/** How much of each resource there is on a day. */
export function limitsOn({ resources }: Network, weather: Float64Array): Float64Array {
  return Float64Array.from(resources, ({ column, vmc, imc }) => (column < 0 || weather[column] === 1 ? vmc : imc));
}

/** Adds `times` what a cell uses to `load`. */
export function addLoad({ uses }: Network, load: Float64Array, cell: number, times: number): void {
  for (let e = uses.starts[cell]; e < uses.starts[cell + 1]; e++) load[uses.resources[e]] += times * uses.amounts[e];
}

/** The price of each cell, from the prices of the resources. */
export function priceCells({ uses, cells }: Network, prices: Float64Array, into: Float64Array): void {
  for (let cell = 0; cell < cells; cell++) {
    let sum = 0;
    for (let e = uses.starts[cell]; e < uses.starts[cell + 1]; e++) sum += uses.amounts[e] * prices[uses.resources[e]];
    into[cell] = sum;
  }
}
