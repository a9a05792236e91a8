// The transportation problem by successive shortest paths (Ahuja, Magnanti and Orlin, Network Flows, 9.7). A path
// only ever passes from one sink to another by moving a source, so the search runs over the few sinks alone.

/** Mass below this is rounding, where the whole is at most 1. */
export const NO_MASS = 1e-14;

/** What each sink receives, and which of its sources is the cheapest to move to each other sink. */
class Plan {
  readonly flows: Map<number, number>[];
  readonly movers: Int32Array;
  readonly #costs: Float64Array;
  readonly #sinks: number;

  constructor(costs: Float64Array, sinks: number) {
    this.#costs = costs;
    this.#sinks = sinks;
    this.flows = Array.from({ length: sinks }, () => new Map<number, number>());
    this.movers = new Int32Array(sinks * sinks).fill(-1);
  }

  reroutingCost(source: number, from: number, to: number): number {
    return this.#costs[source * this.#sinks + to] - this.#costs[source * this.#sinks + from];
  }

  #offer(source: number, from: number, to: number): void {
    const held = this.movers[from * this.#sinks + to];
    if (held < 0 || this.reroutingCost(source, from, to) < this.reroutingCost(held, from, to)) {
      this.movers[from * this.#sinks + to] = source;
    }
  }

  add(source: number, sink: number, amount: number): void {
    const flows = this.flows[sink];
    const flow = (flows.get(source) ?? 0) + amount;
    if (flow > NO_MASS) {
      if (!flows.has(source)) for (let to = 0; to < this.#sinks; to++) this.#offer(source, sink, to);
      flows.set(source, flow);
      return;
    }
    flows.delete(source);
    for (let to = 0; to < this.#sinks; to++) {
      if (to === sink || this.movers[sink * this.#sinks + to] !== source) continue;
      this.movers[sink * this.#sinks + to] = -1;
      for (const other of flows.keys()) this.#offer(other, sink, to);
    }
  }
}

/**
 * The least cost of moving `supply` to `demand`, which have the same sum, of at most 1. `costs` has a row for each
 * source. It is quickest when the sinks are the fewer.
 */
export function transportCost(costs: Float64Array, supply: readonly number[], demand: readonly number[]): number {
  const sinks = demand.length;
  const plan = new Plan(costs, sinks);
  const room = Float64Array.from(demand);
  // A source only ever sends to the sinks where its cost plus the potential is least, which proves the plan optimal.
  const potentials = new Float64Array(sinks);
  const reach = new Float64Array(sinks);
  const previous = new Int32Array(sinks);
  const settled = new Uint8Array(sinks);
  const noise = 1e-13 * costs.reduce((most, cost) => Math.max(most, cost), 0);

  /** Dijkstra's search for the nearest sink with room, or -1 if all are full. */
  const search = (source: number): number => {
    for (let k = 0; k < sinks; k++) reach[k] = costs[source * sinks + k] + potentials[k];
    previous.fill(-1);
    settled.fill(0);
    for (;;) {
      let next = -1;
      for (let k = 0; k < sinks; k++) {
        if (settled[k]) continue;
        if (next < 0 || reach[k] < reach[next] || (reach[k] === reach[next] && room[k] > room[next])) next = k;
      }
      if (next < 0 || room[next] > NO_MASS) return next;
      settled[next] = 1;
      for (let k = 0; k < sinks; k++) {
        const mover = plan.movers[next * sinks + k];
        if (settled[k] || mover < 0) continue;
        const length = reach[next] + plan.reroutingCost(mover, next, k) + potentials[k] - potentials[next];
        if (length >= reach[k] - noise) continue;
        reach[k] = length;
        previous[k] = next;
      }
    }
  };

  for (const [source, mass] of supply.entries()) {
    for (let left = mass; left > NO_MASS;) {
      const end = search(source);
      if (end < 0) break;
      for (let k = 0; k < sinks; k++) if (settled[k]) potentials[k] += reach[end] - reach[k];

      const moves: { mover: number; from: number; to: number }[] = [];
      let [start, amount] = [end, Math.min(left, room[end])];
      for (; previous[start] >= 0; start = previous[start]) {
        const from = previous[start];
        const mover = plan.movers[from * sinks + start];
        moves.push({ mover, from, to: start });
        amount = Math.min(amount, plan.flows[from].get(mover) ?? 0);
      }
      for (const { mover, from, to } of moves) {
        plan.add(mover, from, -amount);
        plan.add(mover, to, amount);
      }
      plan.add(source, start, amount);
      room[end] -= amount;
      left -= amount;
    }
  }

  let cost = 0;
  for (const [sink, flows] of plan.flows.entries()) {
    for (const [source, flow] of flows) cost += flow * costs[source * sinks + sink];
  }
  return cost;
}
