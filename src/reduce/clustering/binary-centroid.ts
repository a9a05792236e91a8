// Centres that range over all binary vectors. Every move lowers the cost, so none ends worse than it starts.
import { UserError } from "../../task/errors.ts";
import type { Measure } from "../../math/vectors.ts";
import { outcomeRow, type Outcomes } from "../../model/outcomes.ts";
import { Random } from "../../math/random.ts";
import { classify, type Span } from "../../model/variables.ts";

/** The observed outcomes, followed by synthetic ones that have no probability, and the distances among them all. */
export interface Candidates {
  readonly outcomes: Outcomes;
  readonly measure: Measure;
}

export function requireBinary(outcomes: Outcomes): Span[] {
  const { binary, real } = classify(outcomes);
  if (real.length === 0) return binary;
  const others = real.length > 1 ? `, as do ${real.length - 1} more` : "";
  throw new UserError({
    reason: `binary-centroid needs binary variables, but "${outcomes.variables[real[0].variable]}" takes more than two values${others}`,
    hint: "Use `k-means` for made-up scenarios, or `k-median` for observed ones",
  });
}

/** For each outcome that can occur: the place of its nearest centre, the distance to it, and to the next nearest. */
function assign({ measure }: Candidates, possible: readonly number[], centres: readonly number[]) {
  return possible.map((row) => {
    let [place, nearest, second] = [0, Infinity, Infinity];
    centres.forEach((centre, s) => {
      const distance = measure(row, centre);
      if (distance < nearest) [place, nearest, second] = [s, distance, nearest];
      else second = Math.min(second, distance);
    });
    return { row, place, nearest, second };
  });
}

/**
 * Sets of bits to change in a centre, the most promising first. Bits are ranked by how much of the group disagrees with
 * the centre. First come all that most of it disagrees with, which gives the weighted majority, then the leading half of
 * those, and so on, and then each bit alone.
 */
function movesOf(outcomes: Outcomes, binary: readonly Span[], centre: number, members: readonly number[]): number[][] {
  const own = outcomeRow(outcomes, centre);
  const gains = new Float64Array(binary.length);
  for (const row of members) {
    const [values, weight] = [outcomeRow(outcomes, row), outcomes.probabilities[row]];
    for (let b = 0; b < binary.length; b++) {
      gains[b] += values[binary[b].variable] === own[binary[b].variable] ? -weight : weight;
    }
  }
  const ranked = [...gains.keys()].sort((a, b) => gains[b] - gains[a]);
  const moves = [];
  for (let count = gains.filter((gain) => gain > 0).length; count > 1; count >>= 1) moves.push(ranked.slice(0, count));
  return [...moves, ...ranked.map((b) => [b])];
}

/** Finds an outcome by the sum of a random whole number for each bit that is set. A clash only hides one move. */
function indexOf(outcomes: Outcomes, binary: readonly Span[]) {
  const random = new Random(1);
  const codes = binary.map(() => random.below(Math.floor(2 ** 52 / binary.length)));
  const isSet = (row: number, b: number): boolean =>
    outcomes.values[row * outcomes.variables.length + binary[b].variable] === binary[b].high;
  const keys = outcomes.ids.map((_, row) => codes.reduce((sum, code, b) => (isSet(row, b) ? sum + code : sum), 0));
  const rows = new Map(keys.map((key, row) => [key, row] as const).reverse());
  const keyAfter = (row: number, move: readonly number[]): number =>
    move.reduce((key, b) => (isSet(row, b) ? key - codes[b] : key + codes[b]), keys[row]);
  return { rows, keyAfter };
}

interface Step {
  readonly centres: number[];
  /** Neighbours of the centres that are not yet candidates. With none, no move is left to try. */
  readonly proposals: Float64Array[];
}

/**
 * Moves each centre to its best neighbour among the candidates until none gains, then proposes up to `most` new
 * neighbours, shared among the centres. Only each centre's first `depth` moves are looked at.
 */
export function stepCentres(data: Candidates, start: readonly number[], most: number, depth = Infinity): Step {
  const { outcomes, measure } = data;
  const { probabilities } = outcomes;
  const binary = requireBinary(outcomes);
  const { rows, keyAfter } = indexOf(outcomes, binary);
  const possible = [...probabilities.keys()].filter((row) => probabilities[row] > 0);
  const centres = [...start];
  const moves = centres.map((): number[][] => []);

  let served = assign(data, possible, centres);
  for (let s = 0, settled = 0; settled < centres.length; s = (s + 1) % centres.length) {
    const members = served.filter(({ place }) => place === s).map(({ row }) => row);
    moves[s] = movesOf(outcomes, binary, centres[s], members).slice(0, depth);
    const costWith = (centre: number): number =>
      served.reduce((sum, { row, place, nearest, second }) => {
        return sum + probabilities[row] * Math.min(place === s ? second : nearest, measure(row, centre));
      }, 0);
    let [best, least] = [centres[s], costWith(centres[s]) * (1 - 1e-12)];
    for (const move of moves[s]) {
      const candidate = rows.get(keyAfter(centres[s], move));
      if (candidate === undefined) continue;
      const cost = costWith(candidate);
      if (cost < least) [best, least] = [candidate, cost];
    }
    settled = best === centres[s] ? settled + 1 : 0;
    centres[s] = best;
    if (settled === 0) served = assign(data, possible, centres);
  }

  const proposals = new Map<number, Float64Array>();
  const fresh = moves.map((own, s) => own.filter((move) => !rows.has(keyAfter(centres[s], move))));
  for (let rank = 0; proposals.size < most && fresh.some((own) => rank < own.length); rank++) {
    for (const [s, own] of fresh.entries()) {
      if (rank >= own.length || proposals.size >= most) continue;
      const values = outcomeRow(outcomes, centres[s]).slice();
      for (const { variable, low, high } of own[rank].map((b) => binary[b])) {
        values[variable] = values[variable] === high ? low : high;
      }
      proposals.set(keyAfter(centres[s], own[rank]), values);
    }
  }
  return { centres, proposals: [...proposals.values()] };
}
