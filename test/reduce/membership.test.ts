import { expect, test } from "vitest";
import { Random } from "../../src/math/random.ts";
import { assign } from "../../src/reduce/sets/assignment.ts";

const scaled = (values: number[]) => Float64Array.from(values, (value) => value / values.reduce((a, b) => a + b));

function instance(seed, count, size, mass: (random: Random, row: number) => number = () => 1) {
  const random = new Random(seed);
  const points = Array.from({ length: count }, () => [random.below(50), random.below(50)]);
  const own = Array.from({ length: size }, (_, s) => (random.below(4) === 0 ? -1 : s));
  return {
    own,
    shares: scaled(points.map((_, row) => mass(random, row))),
    weights: scaled(own.map(() => random.between(0.01, 1))),
    distances: own.map((_, s) =>
      Float64Array.from(points, ([x, y]) => (x - points[s][0]) ** 2 + (y - points[s][1]) ** 2),
    ),
  };
}

function score({ shares, weights, distances }, map) {
  const room = [...weights];
  let distance = 0;
  map.forEach((s, row) => {
    room[s] -= shares[row];
    distance += shares[row] * distances[s][row];
  });
  return { error: room.reduce((sum, left) => sum + left ** 2, 0), distance };
}

function everyMap({ shares, own }) {
  let maps: number[][] = [[]];
  for (const row of shares.keys()) {
    const choices = own.includes(row) ? [own.indexOf(row)] : [...own.keys()];
    maps = maps.flatMap((map) => choices.map((s) => [...map, s]));
  }
  return maps;
}

test("for equally likely outcomes, no map is nearer to the weights and no exchange shortens the distances", () => {
  for (let seed = 0; seed < 60; seed++) {
    const problem = instance(seed, 8, 1 + (seed % 3));
    const map = [...assign(problem)];
    const found = score(problem, map);
    const all = everyMap(problem).map((other) => ({ other, ...score(problem, other) }));
    expect(all.some(({ other }) => other.join() === map.join())).toBe(true);
    expect(found.error).toBeCloseTo(Math.min(...all.map(({ error }) => error)), 12);
    const rivals = all.filter(
      ({ other, error }) =>
        error < found.error + 1e-12 && (problem.own.length < 3 || other.filter((s, row) => s !== map[row]).length <= 2),
    );
    expect(found.distance).toBeCloseTo(Math.min(...rivals.map(({ distance }) => distance)), 9);
  }
});

test("for any probabilities, no move comes nearer to the weights, and what cannot happen goes to its nearest", () => {
  for (let seed = 0; seed < 60; seed++) {
    const problem = instance(seed, 8, 3, (random, row) => (row === 7 ? 0 : random.between(0, 1)));
    const map = [...assign(problem)];
    const near = everyMap(problem).filter((other) => other.filter((s, row) => s !== map[row]).length <= 1);
    expect(score(problem, map).error).toBeCloseTo(Math.min(...near.map((other) => score(problem, other).error)), 12);
    expect(problem.distances[map[7]][7]).toBe(Math.min(...problem.distances.map((row) => row[7])));
  }
});

test("20,000 outcomes meet each weight to within one outcome", { tags: "slow" }, () => {
  const problem = instance(1, 20_000, 10);
  const map = assign(problem);
  problem.weights.forEach((weight, s) =>
    expect(Math.abs(map.filter((each) => each === s).length - 20_000 * weight)).toBeLessThan(1),
  );
});
