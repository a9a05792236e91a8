// The restricted master LP. It holds only the rows that have been seen to bind, and the columns that are in use.
//
// A pattern column holds one rotation's shifts, and a path column its times on one day. A resource row is one side of an
// envelope in one period of one day, and a link row is a connection that no rotation holds. Days share the patterns but
// choose their own paths. That gives the same bound as columns that cover all days, whose number would multiply with
// every scenario. Overflow starts cheap and doubles in price while it is used, which keeps the early duals steady.
import type { Risk } from "../../../model/risk.ts";
import { ProgramBuilder } from "../../../solver/builder.ts";
import type { NewColumn, NewRow, Solver, SolverModel } from "../../../solver/backend.ts";
import { numericalTrouble } from "../../linear/failure.ts";
import {
  ColumnMaker,
  ZERO,
  type ChoiceRow,
  type PathColumn,
  type Overflow,
  type Pattern,
  type Placed,
  type ResourceRow,
} from "./columns.ts";
import { addLoad, type Network } from "./network.ts";
import type { Path } from "./paths.ts";
import { Purge } from "./purge.ts";
import { TailRows, type Permanent } from "./tail-rows.ts";

export interface Day {
  /** 0 for a day that only stands for the schedule itself: it has no path columns. */
  readonly weight: number;
  readonly limits: Float64Array;
}

export class Master {
  readonly network: Network;
  /** Under a risk measure, their weights are those that the last duals give them. */
  days: readonly Day[];
  /** By rotation. */
  readonly patterns: Pattern[][];
  /** By day and resource: the duals, not yet weighted by the day. */
  readonly prices: Float64Array[];
  objective = 0;

  readonly #model: SolverModel;
  readonly #maker: ColumnMaker;
  readonly #onTimeLoad: Float64Array;
  readonly #loads: Float64Array[];
  readonly #resourceRows: (ResourceRow | undefined)[][];
  readonly #tail: TailRows | undefined;
  /** What each day's costs count for in the objective. */
  readonly #costWeights: readonly number[];
  #columns: (Pattern | PathColumn | Overflow | Permanent)[];
  #rows: (ResourceRow | ChoiceRow | Permanent)[];
  readonly #dearer: Overflow[] = [];
  #newColumns: (Pattern | PathColumn)[] = [];
  #newRows: (ResourceRow | ChoiceRow)[] = [];

  /** `shifts` gives each rotation's first pattern. */
  constructor(solver: Solver, network: Network, shifts: ArrayLike<number>, days: readonly Day[], risk?: Risk) {
    this.network = network;
    this.days = days;
    this.#maker = new ColumnMaker(network);
    this.patterns = network.rotations.map(({ flights }, r) => {
      return [
        this.#maker.pattern(
          r,
          flights.map((f) => shifts[f]),
          0,
          days.length,
        ),
      ];
    });
    this.#onTimeLoad = new Float64Array(network.resources.length);
    for (const [first] of this.patterns) for (const cell of first.cells) addLoad(network, this.#onTimeLoad, cell, 1);
    this.#loads = days.map(() => this.#onTimeLoad.slice());
    this.prices = days.map(() => new Float64Array(network.resources.length));
    this.#resourceRows = days.map(() => Array.from(network.resources, () => undefined));
    this.#model = solver.open(new ProgramBuilder().build(), { presolve: false, growing: true });
    const weights = days.map(({ weight }) => weight);
    this.#tail = risk && new TailRows(this.#model, risk, weights);
    this.#costWeights = weights.map((weight) => weight * (this.#tail?.meanShare ?? 1) || 1);
    this.#columns = [...(this.#tail?.columns ?? [])];
    this.#rows = [...(this.#tail?.rows ?? [])];
    this.#addBrokenRows();
  }

  #firstPenalty(resource: number): number {
    const { departureDelayCost, arrivalDelayCost } = this.network.instance.constants;
    return Math.min(2 * (departureDelayCost + arrivalDelayCost) || 1, this.#fullPenalty(resource));
  }

  /** A link may not overflow at all. A price far above any saving is enough, and keeps the LP feasible in a dive. */
  #fullPenalty(resource: number): number {
    const { overflowCost, departureDelayCost, arrivalDelayCost, displacementCost } = this.network.instance.constants;
    const scale = overflowCost + departureDelayCost + arrivalDelayCost + displacementCost || 1;
    return this.network.resources[resource].column < 0 ? 1000 * scale : overflowCost;
  }

  #room({ day, resource }: ResourceRow): number {
    return this.days[day].limits[resource] - this.#onTimeLoad[resource];
  }

  #needResourceRow(day: number, resource: number): void {
    if (this.#resourceRows[day][resource]) return;
    const row = { index: -1, idle: 0, day, resource, penalty: this.#firstPenalty(resource) };
    this.#newRows.push((this.#resourceRows[day][resource] = row));
  }

  #needChoiceRow(pattern: Pattern, day: number): void {
    if (pattern.rows[day]) return;
    const row = { index: -1, idle: 0, day, pattern };
    pattern.rows[day] = row;
    this.#newRows.push(row);
  }

  /** Adds the rows that a new column would break, which saves the round that would find them broken. */
  #addRowsBrokenBy(day: number, { resources, amounts }: Pattern | PathColumn): void {
    const [load, { limits }] = [this.#loads[day], this.days[day]];
    resources.forEach(
      (r, e) => amounts[e] > 0 && load[r] + amounts[e] > limits[r] + ZERO && this.#needResourceRow(day, r),
    );
  }

  addPattern(rotation: number, shifts: Int32Array, cost: number): Pattern {
    const known = this.patterns[rotation];
    const pattern = this.#maker.pattern(rotation, shifts, cost, this.days.length, known[0]);
    known.push(pattern);
    this.#newColumns.push(pattern);
    this.days.forEach((_, day) => this.#addRowsBrokenBy(day, pattern));
    for (let day = 0; day < this.days.length; day++)
      if (known[0].pathColumns[day].length > 0) this.#needChoiceRow(known[0], day);
    if (known.length > 2) this.#needChoiceRow(known[0], this.days.length - 1);
    return pattern;
  }

  addPathColumn(pattern: Pattern, day: number, path: Path): void {
    const column = this.#maker.pathColumn(pattern, day, path);
    pattern.pathColumns[day].push(column);
    this.#newColumns.push(column);
    this.#addRowsBrokenBy(day, column);
    if (pattern.pathColumns[day].length > 1 || this.patterns[pattern.rotation].length > 1)
      this.#needChoiceRow(pattern, day);
  }

  /** Calls `visit` with each of a column's entries in the rows that exist. */
  #entries(column: Pattern | PathColumn, visit: (row: Placed | undefined, value: number) => void): void {
    const { resources, amounts } = column;
    const inResources = (day: number): void => {
      const rows = this.#resourceRows[day];
      for (let e = 0; e < resources.length; e++) visit(rows[resources[e]], amounts[e]);
    };
    if ("path" in column) {
      inResources(column.day);
      visit(this.#tail?.rows.at(column.day), column.cost);
      return visit(column.pattern.rows[column.day], 1);
    }
    for (let day = 0; day < this.days.length; day++) {
      inResources(day);
      visit(column.rows[day], -1);
      visit(this.patterns[column.rotation][0].rows[day], 1);
    }
  }

  #flush(): void {
    for (const { index, row } of this.#dearer.splice(0)) {
      this.#model.setCost(index, row.penalty * this.#costWeights[row.day]);
      if (this.#tail?.rows.at(row.day)) this.#model.setCoefficient(row.day, index, row.penalty);
    }
    const firstNew = this.#rows.length;
    const rows = this.#newRows.map((row): NewRow & { indices: number[]; values: number[] } => {
      row.index = this.#rows.push(row) - 1;
      const upper =
        "resource" in row ? this.#room(row) : Number(row.pattern === this.patterns[row.pattern.rotation][0]);
      return { lower: -Infinity, upper, indices: [], values: [] };
    });
    if (rows.length > 0) {
      let at = 0;
      const note = (row: Placed | undefined, value: number): void => {
        if (row === undefined || row.index < firstNew) return;
        rows[row.index - firstNew].indices.push(at);
        rows[row.index - firstNew].values.push(value);
      };
      for (const column of this.#columns) {
        if (!("row" in column || "permanent" in column)) this.#entries(column, note);
        at++;
      }
      this.#model.addRows(rows);
    }

    const columns = this.#newColumns.map((column): NewColumn => {
      column.index = this.#columns.push(column) - 1;
      const indices: number[] = [];
      const values: number[] = [];
      this.#entries(column, (row, value) => row && indices.push(row.index) && values.push(value));
      return {
        cost: column.cost * ("path" in column ? this.#costWeights[column.day] : 1),
        lower: 0,
        upper: 1,
        indices,
        values,
      };
    });
    for (const row of this.#newRows) {
      if (!("resource" in row)) continue;
      this.#columns.push({ index: this.#columns.length, idle: 0, row, value: 0 });
      const counted = this.#tail?.rows.at(row.day);
      columns.push({
        cost: row.penalty * this.#costWeights[row.day],
        lower: 0,
        upper: Infinity,
        indices: counted ? [counted.index, row.index] : [row.index],
        values: counted ? [row.penalty, -1] : [-1],
      });
    }
    if (columns.length > 0) this.#model.addColumns(columns);
    [this.#newRows, this.#newColumns] = [[], []];
  }

  #addBrokenRows(): void {
    this.days.forEach(({ limits }, day) => {
      const load = this.#loads[day];
      for (let r = 0; r < limits.length; r++) if (load[r] > limits[r] + ZERO) this.#needResourceRow(day, r);
    });
  }

  /** Solves the LP. `changed` says that rows or penalties were missing, so that its point is not yet a solution. */
  solve(timeLimit?: number): "solved" | "changed" | "out-of-time" {
    this.#flush();
    const result = this.#model.run({ timeLimit });
    if (result.status === "time-limit" || result.status === "out-of-time") return "out-of-time";
    if (result.status !== "optimal") throw numericalTrouble("the master problem of column generation");
    this.objective = result.objective;
    if (this.#columns.length === 0) return "solved";
    const { values, duals } = this.#model.point();

    let raised = false;
    for (const load of this.#loads) load.set(this.#onTimeLoad);
    for (const patterns of this.patterns) patterns[0].value = 1;
    const use = (load: Float64Array, { resources, amounts, value }: Pattern | PathColumn): void => {
      for (let e = 0; e < resources.length; e++) load[resources[e]] += value * amounts[e];
    };
    for (const column of this.#columns) {
      column.value = values[column.index];
      if (column.value <= 1e-9 || "permanent" in column) continue;
      if ("row" in column) raised = this.#raisePenalty(column) || raised;
      else if ("path" in column) use(this.#loads[column.day], column);
      else {
        this.patterns[column.rotation][0].value -= column.value;
        for (const load of this.#loads) use(load, column);
      }
    }
    const weights = this.#tail?.weightsUnder(duals);
    if (weights) this.days = this.days.map((day, d) => ({ ...day, weight: weights.at(d) ?? 0 }));
    for (const prices of this.prices) prices.fill(0);
    for (const row of this.#rows) {
      if (!("resource" in row)) continue;
      const price = -duals[row.index] / (this.days[row.day].weight || 1);
      this.prices[row.day][row.resource] = price < 1e-9 ? 0 : Math.min(price, this.#fullPenalty(row.resource));
    }
    this.#addBrokenRows();
    return raised || this.#newRows.length > 0 ? "changed" : "solved";
  }

  #raisePenalty(overflow: Overflow): boolean {
    const { row } = overflow;
    const full = this.#fullPenalty(row.resource);
    if (row.penalty >= full) return false;
    row.penalty = Math.min(2 * row.penalty, full);
    this.#dearer.push(overflow);
    return true;
  }

  /** Other limits, for the same number of days. The columns and the basis stay. */
  changeDays(days: readonly Day[]): void {
    const before = this.days;
    this.days = days;
    for (const row of this.#rows) {
      if (!("resource" in row) || before[row.day].limits[row.resource] === days[row.day].limits[row.resource]) continue;
      this.#model.setRowBounds(row.index, -Infinity, this.#room(row));
    }
    this.#addBrokenRows();
  }

  pathColumnsInUse(): PathColumn[] {
    return this.#columns.filter((column): column is PathColumn => column.value > ZERO && "path" in column);
  }

  bound(column: Pattern | PathColumn, lower: number, upper: number): void {
    if (column.index < 0) this.#flush();
    this.#model.setColumnBounds(column.index, lower, upper);
  }

  /** Drops the columns that have been unused for `patience` purges, and the slack rows that need not stay. */
  purge(patience: number): void {
    if (this.#columns.length === 0 || this.#newColumns.length > 0) return;
    const purge = new Purge(this.#model.basis(), patience);
    for (const column of this.#columns) if ("path" in column) purge.age(column, purge.unused(column));
    for (const patterns of this.patterns) purge.rotation(patterns);
    for (const column of this.#columns) {
      if (!("row" in column)) continue;
      const { row } = column;
      const loose = this.#loads[row.day][row.resource] < this.days[row.day].limits[row.resource] - ZERO;
      if (!purge.age(row, loose && purge.slack(row) && purge.unused(column))) continue;
      purge.stale.add(column);
      this.#resourceRows[row.day][row.resource] = undefined;
    }
    this.#columns = purge.without(this.#columns, (positions) => this.#model.deleteColumns(positions));
    this.#rows = purge.without(this.#rows, (positions) => this.#model.deleteRows(positions));
  }

  close(): void {
    this.#model.close();
  }
}
