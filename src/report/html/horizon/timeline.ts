// The horizon from start to end: the level of each state, and how finely the small model keeps the steps.
import { folded, html, section, type Content, type Markup } from "../markup.ts";
import { count, precise, rounded, whole } from "../words.ts";
import { nameAndUnit, operationsOf, withoutNoise, type Horizon } from "./plans.ts";
import { axisOf, binsOf, envelope, strip, type Axis } from "./strip.ts";

const MOST_SHOWN = 6;
const MOST_DRAWN = 40;
const MOST_NAMED = 12;

function levels(horizon: Horizon, axis: Axis): Content {
  const { problem, plans } = horizon;
  const operations = operationsOf(horizon);
  const families = operations.length > 0 ? problem.chronology.columns.filter(({ kind }) => kind === "state") : [];
  if (families.length === 0) return undefined;
  const states = families
    .map(({ name }, s) => {
      const series = operations.map((operation) => envelope(operation.levels[s]));
      const bands = series.flat().filter(({ low }) => !Number.isNaN(low));
      const [low, high] = [
        Math.min(0, ...bands.map((band) => band.low)),
        Math.max(0, ...bands.map((band) => band.high)),
      ];
      return { name: nameAndUnit(problem, name), series, low, high, size: high - low };
    })
    .sort((a, b) => b.size - a.size);
  const isUsed = ({ size }: (typeof states)[number]): boolean => withoutNoise(size, Math.max(1, states[0].size)) > 0;
  const [used, idle] = [states.filter(isUsed), states.filter((state) => !isUsed(state))];
  const strips = used.slice(0, MOST_DRAWN).map(({ name, series, low, high, size }) => {
    const note = [low, high].map((end) => precise(withoutNoise(end, 10 * size))).join(" to ");
    return strip(axis, { name, note, range: [low, high], series });
  });
  const [{ to: binned }] = binsOf(axis.steps);
  const keys = plans.map(({ head }, d) => html` <span class="legend"><i class="key key-${d}"></i>${head}</span>`);
  return section(
    "Storage levels",
    used.length > 0 &&
      html`<figure class="table" data-name="levels">
        <figcaption>
          Each level when the whole horizon is operated, the largest first.
          ${binned > 1 && `A band spans the lowest and the highest level in every ${whole(binned)} steps.`} Other levels
          may cost the same. ${plans.length > 1 && keys}
        </figcaption>
        ${strips.slice(0, MOST_SHOWN)}
      </figure>`,
    idle.length > 0 &&
      html`<p>
        At 0 throughout:
        ${idle.length > MOST_NAMED ? count(idle.length, "level") : idle.map(({ name }) => name).join(", ")}.
      </p>`,
    strips.length > MOST_SHOWN &&
      folded(
        `Smaller levels (${whole(used.length - MOST_SHOWN)})`,
        strips.slice(MOST_SHOWN),
        used.length > MOST_DRAWN && html`<p>Not drawn: the smallest ${whole(used.length - MOST_DRAWN)}.</p>`,
      ),
  );
}

function resolution({ problem }: Horizon, axis: Axis, segments: Int32Array): Markup {
  const lengths = segments.map((start, s) => (segments.at(s + 1) ?? axis.steps) - start);
  const shares = new Float64Array(axis.steps);
  for (const [s, start] of segments.entries()) shares.fill(1 / lengths[s], start, start + lengths[s]);
  const bins = binsOf(axis.steps);
  const bands = bins.map(({ from, to }) => ({
    from,
    to,
    low: 0,
    high: (shares.subarray(from, to).reduce((sum, share) => sum + share, 0) * bins[0].to) / (to - from),
  }));
  const top = Math.max(...bands.map(({ high }) => high));
  const sorted = lengths.toSorted();
  const [shortest, median, longest] = [sorted[0], sorted[(sorted.length - 1) >> 1], sorted[sorted.length - 1]];
  const spread =
    shortest === longest
      ? `Every segment has ${count(longest, "step")}.`
      : `Segments have from ${whole(shortest)} to ${whole(longest)} steps, and half of them have ${whole(median)} or fewer. The longest begins at ${problem.chronology.labels[segments[lengths.indexOf(longest)]]}.`;
  const name = bins[0].to > 1 ? `Segments in every ${whole(bins[0].to)} steps` : "Segments for each step";
  return section(
    "Where the steps are kept fine",
    html`<p>The small model merges ${count(axis.steps, "step")} into ${count(segments.length, "segment")}. ${spread}</p>
      <figure data-name="segments">
        ${strip(axis, { name, note: `0 to ${rounded(top)}`, range: [0, top], series: [bands], stepped: true })}
        <figcaption>It is high where the steps are kept fine, and low where many are merged.</figcaption>
      </figure>`,
  );
}

export function timeline(horizon: Horizon): Content {
  const axis = axisOf(horizon.problem.chronology);
  return [levels(horizon, axis), horizon.segments && resolution(horizon, axis, horizon.segments)];
}
