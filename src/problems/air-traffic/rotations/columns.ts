// The columns of the master problem. Each is stored as its difference from a default column, which keeps it sparse.
import { addLoad, type Network, type Rotation } from "./network.ts";
import { delayCost, onTimePath, pathCells, type Path } from "./paths.ts";

/** A row's or a column's place in the LP: -1 while it waits to be added. */
export interface Placed {
  index: number;
  /** For how many purges in a row it has been of no use. */
  idle: number;
}

export interface Column extends Placed {
  /** Not yet weighted by its day. */
  readonly cost: number;
  /** How much more of each resource it uses than what it replaces. */
  readonly resources: readonly number[];
  readonly amounts: readonly number[];
  value: number;
}

/** Shifts for one rotation. It replaces the rotation's first pattern, on every day, and that one is the LP's slack. */
export interface Pattern extends Column {
  readonly rotation: number;
  readonly shifts: Int32Array;
  readonly onTime: Path;
  readonly cells: Int32Array;
  /** By day. */
  readonly pathColumns: PathColumn[][];
  /** By day: the row that lets the path columns sum to no more than the pattern, once there is need of it. */
  readonly rows: (Placed | undefined)[];
}

/** A path on one day. It replaces being on time under its pattern. */
export interface PathColumn extends Column {
  readonly pattern: Pattern;
  readonly day: number;
  readonly path: Path;
  readonly cells: Int32Array;
}

export interface ResourceRow extends Placed {
  readonly day: number;
  readonly resource: number;
  /** What overflow costs for now. It starts low, which keeps early duals from swinging, and doubles while it is used. */
  penalty: number;
}

export interface Overflow extends Placed {
  readonly row: ResourceRow;
  value: number;
}

export interface ChoiceRow extends Placed {
  readonly day: number;
  readonly pattern: Pattern;
}

/** A value in the LP that is this near a whole number is taken as whole. */
export const ZERO = 1e-6;

export class ColumnMaker {
  readonly #network: Network;
  readonly #change: Float64Array;

  constructor(network: Network) {
    this.#network = network;
    this.#change = new Float64Array(network.resources.length);
  }

  #difference(from: Int32Array, to: Int32Array): { resources: number[]; amounts: number[] } {
    const { uses } = this.#network;
    const change = this.#change;
    const moved: number[] = [];
    for (let end = 0; end < to.length; end++) {
      if (to[end] === from[end]) continue;
      addLoad(this.#network, change, from[end], -1);
      addLoad(this.#network, change, to[end], 1);
      moved.push(from[end], to[end]);
    }
    const resources: number[] = [];
    const amounts: number[] = [];
    for (const cell of moved) {
      for (let e = uses.starts[cell]; e < uses.starts[cell + 1]; e++) {
        const resource = uses.resources[e];
        if (Math.abs(change[resource]) > 1e-12) {
          resources.push(resource);
          amounts.push(change[resource]);
        }
        change[resource] = 0;
      }
    }
    return { resources, amounts };
  }

  pattern(rotation: number, shifts: Int32Array, cost: number, days: number, first?: Pattern): Pattern {
    const chain: Rotation = this.#network.rotations[rotation];
    const onTime = onTimePath(this.#network, chain, shifts);
    const cells = pathCells(this.#network, chain, onTime);
    const { resources, amounts } = this.#difference(first?.cells ?? cells, cells);
    const pathColumns = Array.from({ length: days }, () => []);
    const rows = Array.from({ length: days }, () => undefined);
    return {
      cost,
      resources,
      amounts,
      index: -1,
      value: first ? 0 : 1,
      idle: 0,
      rotation,
      shifts,
      onTime,
      cells,
      pathColumns,
      rows,
    };
  }

  pathColumn(pattern: Pattern, day: number, path: Path): PathColumn {
    const cells = pathCells(this.#network, this.#network.rotations[pattern.rotation], path);
    const { resources, amounts } = this.#difference(pattern.cells, cells);
    const cost = delayCost(this.#network, pattern.onTime, path);
    return { cost, resources, amounts, index: -1, value: 0, idle: 0, pattern, day, path, cells };
  }
}
