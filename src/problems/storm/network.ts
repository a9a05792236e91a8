import type { Outcomes } from "../../model/outcomes.ts";
import { Random } from "../../math/random.ts";

interface Point {
  readonly x: number;
  readonly y: number;
}

export interface Edge {
  /** Its nodes, counted from 1: `3_7`. */
  readonly name: string;
  readonly from: number;
  readonly to: number;
  readonly length: number;
  readonly middle: Point;
}

export interface Network {
  readonly nodes: number;
  readonly edges: readonly Edge[];
  readonly commodities: readonly { readonly from: number; readonly to: number; readonly demand: number }[];
}

interface NetworkSettings {
  readonly nodes: number;
  readonly edges: number;
  readonly commodities: number;
  readonly seed: number;
}

const anywhere = (random: Random): Point => ({ x: random.next(), y: random.next() });
const distance = (a: Point, b: Point): number => Math.sqrt((a.x - b.x) ** 2 + (a.y - b.y) ** 2);

export const failureOf = (edge: Edge): string => `fails_${edge.name}`;

/** Nodes lie uniformly in the unit square, and the closest pairs are joined. */
export function generateNetwork({ nodes, edges, commodities, seed }: NetworkSettings): Network {
  const random = new Random(seed, 0);
  const places = Array.from({ length: nodes }, () => anywhere(random));
  const pairs = places.flatMap((b, to) =>
    places.slice(0, to).map((a, from): Edge => {
      const middle = { x: (a.x + b.x) / 2, y: (a.y + b.y) / 2 };
      return { name: `${from + 1}_${to + 1}`, from, to, length: distance(a, b), middle };
    }),
  );
  return {
    nodes,
    edges: pairs.sort((a, b) => a.length - b.length).slice(0, edges),
    commodities: Array.from({ length: commodities }, () => {
      const from = random.below(nodes);
      return { from, to: (from + 1 + random.below(nodes - 1)) % nodes, demand: 5 + random.below(11) };
    }),
  };
}

/** Equally likely outcomes, each with a 1 for every edge that fails. */
export function generateStorms({ edges }: Network, count: number, seed: number): Outcomes {
  const random = new Random(seed, 1);
  const values = new Float64Array(count * edges.length);
  for (let n = 0; n < count; n++) {
    const [strikes, eye, radius] = [random.next() < 0.8, anywhere(random), random.between(0.15, 0.35)];
    edges.forEach(({ middle }, e) => {
      const byStorm = random.next() < 0.9 * Math.exp(-((distance(eye, middle) / radius) ** 2));
      const byItself = random.next() < 0.02;
      values[n * edges.length + e] = Number((strikes && byStorm) || byItself);
    });
  }
  return {
    variables: edges.map(failureOf),
    ids: Array.from({ length: count }, (_, n) => `day_${n + 1}`),
    probabilities: new Float64Array(count).fill(1 / count),
    values,
  };
}
