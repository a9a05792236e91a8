// Aircraft rotations through hubs and outstations. The shares below follow US domestic flights on a day in 2024.
import { Random } from "../../../math/random.ts";
import { type Leg, packSchedule, type Schedule, type Turn } from "../raw/schedule.ts";
import { bankPull, type Hub, numbered } from "./hubs.ts";

/** How common rotations of 1, 2, 3, … flights are. */
const LENGTH_SHARES = [22, 31, 12, 18, 7, 8, 1, 1];
export const LONGEST_ROTATION = LENGTH_SHARES.length;

/** How common 0, 1, 2, … periods on the ground beyond the minimum are. */
const SLACK_SHARES = [12, 29, 27, 13, 6, 4, 3, 2, 1, 1, 1, 0.5, 0.5];
const MINIMUM_TURN = 2;

/** An aircraft's day, in periods. The more flights it holds, the shorter they are. */
const WORKING_PERIODS = 68;
const USUAL_GROUND_TIME = 4;
const MEDIAN_BLOCK = 9;
const BLOCKS = Array.from({ length: 22 }, (_, index) => index + 3);

const OUTSTATIONS = 150;
const LONGEST_DELAY = 21;

export interface Counts {
  readonly flights: number;
  readonly connections: number;
}

/** Each rotation has one connection fewer than flights, so the counts fix how many rotations there are. */
function rotationLengths({ flights, connections }: Counts, random: Random): number[] {
  const draw = random.weighted(LENGTH_SHARES);
  const lengths = Array.from({ length: flights - connections }, () => draw() + 1);
  let missing = lengths.reduce((left, length) => left - length, flights);
  while (missing !== 0) {
    const rotation = random.below(lengths.length);
    const length = lengths[rotation] + Math.sign(missing);
    if (length < 1 || length > LONGEST_ROTATION) continue;
    lengths[rotation] = length;
    missing -= Math.sign(missing);
  }
  return lengths;
}

/** Hubs come first among the airports. Every flight has a hub at one end at least. */
function route(length: number, home: number, hubs: readonly Hub[], random: Random): number[] {
  const anyHub = random.weighted(hubs.map(({ size }) => size));
  const hubToHub = Math.min(0.6, 0.022 * (hubs.length - 1));
  const outstation = (): number => hubs.length + Math.floor(OUTSTATIONS * random.next() ** 2);
  const after = (here: number): number => {
    if (here >= hubs.length) return random.next() < 0.8 ? home : anyHub();
    const other = anyHub();
    return other !== here && random.next() < hubToHub ? other : outstation();
  };
  const stops = random.next() < 0.4 ? [home, after(home)] : [outstation(), home];
  for (let leg = 1; leg < length; leg++) stops.push(after(stops[leg]));
  return stops;
}

/** Departure and arrival of each flight: into a hub just before one of its banks, and out with the bank. */
function times(stops: readonly number[], lag: number, hubs: readonly Hub[], random: Random): [number, number][] {
  const length = stops.length - 1;
  const pull = (stop: number, period: number): number => (stop < hubs.length ? bankPull(hubs[stop], period) : 1);
  const usualBlock = Math.min(MEDIAN_BLOCK, WORKING_PERIODS / length - USUAL_GROUND_TIME);
  const blockShares = BLOCKS.map((block) => Math.exp(-(Math.log(block / usualBlock) ** 2) / 0.4) / block);

  // Most aircraft start in the morning. The others have come from a part of the network that is left out.
  const spare = Math.max(0, WORKING_PERIODS - length * (usualBlock + USUAL_GROUND_TIME));
  let ready = lag - 6 + Math.floor(random.between(0, 4) + spare * random.next() ** 1.3);
  return stops.slice(1).map((to, leg) => {
    const departure = ready + random.weighted(SLACK_SHARES.map((share, s) => share * pull(stops[leg], ready + s)))();
    const shares = blockShares.map((share, b) => share * pull(to, departure + BLOCKS[b] + USUAL_GROUND_TIME));
    const arrival = departure + BLOCKS[random.weighted(shares)()];
    ready = arrival + MINIMUM_TURN;
    return [departure, arrival];
  });
}

/** A few flights may not be held at all. */
function delayLimit(random: Random): number {
  return random.next() < 0.03 ? random.below(4) : 4 + random.below(LONGEST_DELAY - 3);
}

/** Needs at least as many rotations as hubs, and none longer than `LONGEST_ROTATION`. */
export function generateSchedule(hubs: readonly Hub[], counts: Counts, seed: number): Schedule {
  const random = new Random(seed, 2);
  const anyHub = random.weighted(hubs.map(({ size }) => size));
  const legs: Leg[] = [];
  const turns: Turn[] = [];
  rotationLengths(counts, random).forEach((length, rotation) => {
    const home = rotation < hubs.length ? rotation : anyHub();
    const stops = route(length, home, hubs, random);
    times(stops, hubs[home].lag, hubs, random).forEach(([departure, arrival], leg) => {
      if (leg > 0) turns.push({ from: legs.length - 1, to: legs.length, minimum: MINIMUM_TURN });
      const limit = delayLimit(random);
      legs.push({
        name: numbered("F", legs.length, counts.flights),
        origin: stops[leg],
        destination: stops[leg + 1],
        departure,
        arrival,
        maxDepartureDelay: limit,
        maxArrivalDelay: limit,
      });
    });
  });
  const outstations = Array.from({ length: OUTSTATIONS }, (_, index) => numbered("S", index, OUTSTATIONS));
  return packSchedule([...hubs.map(({ code }) => code), ...outstations], legs, turns);
}
