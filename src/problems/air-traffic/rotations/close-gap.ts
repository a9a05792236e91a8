// Closes a gap that the dive left, exactly. Against the LP's duals, a plan costs the Lagrangian bound plus at least
// what each rotation's path costs beyond that rotation's cheapest. So a plan within `margin` of the bound uses only
// the few times that some path within `margin` passes through, and a small MIP over those finds the best one.
import { solveProgram } from "../../../solver/solve.ts";
import { ProgramBuilder } from "../../../solver/builder.ts";
import type { Solver } from "../../../solver/backend.ts";
import { numericalTrouble } from "../../linear/failure.ts";
import type { Master } from "./master.ts";
import { addLoad } from "./network.ts";
import type { PathTables } from "./paths.ts";
import type { Plan } from "./plan-cost.ts";

interface Leg {
  readonly departure: number;
  readonly arrival: number;
  column: number;
}

function legsWithin(master: Master, tables: PathTables, margin: number): Leg[][] {
  const { network } = master;
  const legs: Leg[][] = Array.from(network.longestHold, () => []);
  network.rotations.forEach((rotation, r) => {
    const [{ shifts }] = master.patterns[r];
    const ceiling = tables.cheapest(rotation, shifts, Infinity) + margin;
    rotation.flights.forEach((f, i) => {
      tables.advance(rotation, i, shifts[i], shifts.at(i + 1) ?? 0, Infinity, (departure, arrival, cost) => {
        if (cost <= ceiling) legs[f].push({ departure, arrival, column: -1 });
      });
    });
  });
  return legs;
}

/** The best plan among those within `margin` of the bound that `tables` gave, to `gap`; or none if there is none. */
export function closeGap(
  solver: Solver,
  master: Master,
  tables: PathTables,
  shifts: ArrayLike<number>,
  { margin, gap, workLimit }: { margin: number; gap: number; workLimit?: number },
): { times: Pick<Plan, "departure" | "arrival">; bound: number } | undefined {
  const { network } = master;
  const { flights, constants, connections } = network.instance;
  const [{ limits }] = master.days;
  const legs = legsWithin(master, tables, margin);
  const program = new ProgramBuilder();
  const certain = new Float64Array(limits.length);
  const users = Array.from(limits, () => new Map<number, number>());
  let offset = 0;

  legs.forEach((choices, f) => {
    for (const leg of choices) {
      const held = leg.departure - flights.departure[f] - shifts[f];
      const late = Math.max(0, leg.arrival - flights.arrival[f] - shifts[f]);
      const cost = constants.departureDelayCost * held + constants.arrivalDelayCost * late;
      const cells = [network.departureCell[f] + leg.departure, network.arrivalCell[f] + leg.arrival];
      if (choices.length === 1) {
        offset += cost;
        for (const cell of cells) addLoad(network, certain, cell, 1);
        continue;
      }
      leg.column = program.column({ cost, upper: 1, integer: true });
      const { starts, resources, amounts } = network.uses;
      for (const cell of cells) {
        for (let e = starts[cell]; e < starts[cell + 1]; e++) {
          users[resources[e]].set(leg.column, (users[resources[e]].get(leg.column) ?? 0) + amounts[e]);
        }
      }
    }
    if (choices.length > 1)
      program.row(
        1,
        1,
        choices.map(({ column }) => [column, 1]),
      );
  });

  // Where either flight has one choice, the other's were already limited to those that fit it.
  const linked = new Set(network.links);
  connections.from.forEach((from, c) => {
    const [before, after] = [legs[from], legs[connections.to[c]]];
    if (linked.has(c) || before.length === 1 || after.length === 1) return;
    for (const time of new Set(before.map(({ arrival }) => arrival))) {
      const tooSoon = after.filter(({ departure }) => departure < time + connections.minimum[c]);
      const clash = [...before.filter(({ arrival }) => arrival >= time), ...tooSoon];
      if (tooSoon.length > 0)
        program.row(
          -Infinity,
          1,
          clash.map(({ column }) => [column, 1]),
        );
    }
  });

  users.forEach((entries, r) => {
    const room = limits[r] - certain[r];
    if ([...entries.values()].reduce((sum, amount) => sum + amount, 0) <= room) return;
    if (network.resources[r].column >= 0) entries.set(program.column({ cost: constants.overflowCost }), -1);
    program.row(-Infinity, room, entries);
  });

  const answer = solveProgram(solver, program.build("minimise", offset), { gap, workLimit });
  if (answer.status === "infeasible") return undefined;
  if (!("values" in answer)) throw numericalTrouble("the delays of a day");
  const { values, bound } = answer;
  const chosen = legs.map((choices) => choices.find(({ column }) => values[column] > 0.5) ?? choices[0]);
  const times = {
    departure: Int32Array.from(chosen, ({ departure }) => departure),
    arrival: Int32Array.from(chosen, ({ arrival }) => arrival),
  };
  return { times, bound };
}
