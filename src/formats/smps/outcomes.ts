// Independent sources -> outcomes: every combination of their realisations, or a sample.
import { UserError } from "../../task/errors.ts";
import { limits } from "../../task/limits.ts";
import type { Outcomes } from "../../model/outcomes.ts";
import { Random } from "../../math/random.ts";
import { fail } from "../mps/cards.ts";
import { type DiscreteSource, isDiscrete, type Source } from "./sources.ts";
import type { Target } from "./targets.ts";

export interface Sampling {
  readonly size: number;
  readonly seed: number;
}

const ASK_FOR_SAMPLE = 'Set "sample-size" to draw a sample of it';

/** The random numbers of the model, in the order in which they first appear. */
function randomTargets(sources: readonly Source[]): Target[] {
  const owners = new Map<Target, Source>();
  for (const source of sources) {
    const groups = isDiscrete(source) ? source.realisations.map(({ values }) => values.keys()) : [source.targets];
    for (const group of groups) {
      for (const target of group) {
        const owner = owners.get(target) ?? source;
        if (owner !== source)
          fail(source.card, `${target.name} already has a distribution, on line ${owner.card.line}`);
        owners.set(target, source);
      }
    }
  }
  return [...owners.keys()];
}

/** A table of `count` outcomes. Each has the core's values, but for those that `changes` gives for it. */
function tabulate(
  targets: readonly Target[],
  count: number,
  changes: (row: number) => readonly ReadonlyMap<Target, number>[],
): Pick<Outcomes, "variables" | "values"> {
  const columns = new Map(targets.map((target, column) => [target, column]));
  const core = Float64Array.from(targets, (target) => target.core);
  const values = new Float64Array(count * targets.length);
  for (let row = 0, start = 0; row < count; row++, start += targets.length) {
    values.set(core, start);
    for (const change of changes(row)) {
      for (const [target, value] of change) values[start + (columns.get(target) ?? 0)] = value;
    }
  }
  return { variables: targets.map(({ name }) => name), values };
}

function numbered(count: number): string[] {
  return Array.from({ length: count }, (_, row) => String(row + 1));
}

/** Every combination, with the last source changing fastest. */
export function listOutcomes(sources: readonly Source[]): Outcomes {
  const targets = randomTargets(sources);
  const discrete = sources.map((source): DiscreteSource =>
    isDiscrete(source) ? source : fail(source.card, `${source.label} has a continuous distribution`, ASK_FOR_SAMPLE),
  );
  const count = discrete.reduce((product, { realisations }) => product * realisations.length, 1);
  if ((discrete.length > 1 && count > limits.combinations) || count * targets.length > limits.cells) {
    const size = count < 1e15 ? count.toLocaleString("en-GB") : "over 10^15";
    fail(sources[0].card, `the distribution has ${size} outcomes, which is too large to list`, ASK_FOR_SAMPLE);
  }
  const ids = numbered(count);
  const probabilities = new Float64Array(count).fill(1);
  const table = tabulate(targets, count, (row) => {
    let stride = count;
    return discrete.map(({ realisations }) => {
      stride /= realisations.length;
      const { name, probability, values } = realisations[Math.floor(row / stride) % realisations.length];
      probabilities[row] *= probability;
      if (discrete.length === 1 && name !== undefined) ids[row] = name;
      return values;
    });
  });
  return { ...table, ids, probabilities };
}

/** Equally likely independent draws. A larger sample with the same seed starts with the smaller one. */
export function sampleOutcomes(sources: readonly Source[], { size, seed }: Sampling): Outcomes {
  const targets = randomTargets(sources);
  if (size * targets.length > limits.cells) {
    throw new UserError({
      reason: `a sample of ${size} outcomes with ${targets.length} variables each is too large to hold`,
      hint: `Set "sample-size" to at most ${Math.floor(limits.cells / targets.length)}`,
    });
  }
  const random = new Random(seed);
  const draws = sources.map((source) => {
    if (!isDiscrete(source)) return () => source.draw(random);
    const pick = random.weighted(source.realisations.map(({ probability }) => probability));
    return () => source.realisations[pick()].values;
  });
  const table = tabulate(targets, size, () => draws.map((draw) => draw()));
  return { ...table, ids: numbered(size), probabilities: new Float64Array(size).fill(1 / size) };
}
