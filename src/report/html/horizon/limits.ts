// The rows that sum over steps: how much of each is used, and what more of it would be worth.
import { folded, html, section, table, type Content, type Markup } from "../markup.ts";
import { percent, precise, whole } from "../words.ts";
import { nameAndUnit, operationsOf, withoutNoise, type Horizon } from "./plans.ts";

const MOST_LISTED = 10;
const MOST_FOLDED = 200;

interface Use {
  readonly name: string;
  readonly head: string;
  readonly lower: number;
  readonly upper: number;
  readonly use: number;
  readonly price: number;
  readonly longRun?: number;
}

/** The bound that the use is nearer to. */
const boundOf = ({ lower, upper, use }: Use): number =>
  Math.abs(upper - use) <= Math.abs(use - lower) ? upper : lower;

function boundInWords({ lower, upper }: Use): string {
  if (lower === upper) return `= ${precise(upper)}`;
  if (lower === -Infinity) return upper === Infinity ? "none" : `≤ ${precise(upper)}`;
  return upper === Infinity ? `≥ ${precise(lower)}` : `${precise(lower)} to ${precise(upper)}`;
}

export function limits(horizon: Horizon): Content {
  const { problem, plans, unit, longRunPrices } = horizon;
  const { names, lower, upper } = problem.linear.model.rows;
  const operations = operationsOf(horizon);
  if (operations.length === 0 || problem.chronology.limits.length === 0) return undefined;
  const scaleOf = (row: Use): number => Math.max(1, Number.isFinite(boundOf(row)) ? Math.abs(boundOf(row)) : 0);
  const priceOf = (row: Use): number =>
    withoutNoise(row.price, Math.min(1, Math.abs(plans[0].objective) / scaleOf(row)));
  const worth = (uses: readonly Use[]): number => Math.max(...uses.map((row) => Math.abs(priceOf(row)) * scaleOf(row)));
  const all = Array.from(problem.chronology.limits, (i, l) =>
    operations.map(({ limits: { use, price } }, d) => ({
      name: nameAndUnit(problem, names[i]),
      head: plans[d].head,
      lower: lower[i],
      upper: upper[i],
      use: use[l],
      price: price[l],
      longRun: d === 0 ? longRunPrices?.[l] : undefined,
    })),
  ).sort((a, b) => worth(b) - worth(a));

  const used = (row: Use): Content => {
    const use = withoutNoise(row.use, scaleOf(row));
    const share = use / boundOf(row);
    // Two digits would round a limit that does not bind up to all of it.
    const words = share > 0.99 && share < 1 - 1e-6 ? "over 99%" : percent(share);
    return [precise(use), share > 0 && Number.isFinite(share) && html`<small>${words}</small>`];
  };
  const listed = (caption: string, some: readonly Use[][]): Markup =>
    table("limits", caption, some.flat(), [
      { name: "Limit", value: ({ name }) => name },
      { name: "Decision", value: ({ head }) => (plans.length > 1 ? head : null) },
      { name: "Bound", value: boundOf, format: precise, shown: boundInWords },
      { name: "Use", value: ({ use }) => use, format: precise, shown: used },
      { name: "Price", value: ({ price }) => price, format: precise, shown: (row) => precise(priceOf(row)) },
      {
        name: "Long-run price",
        value: ({ longRun }) => longRun ?? null,
        format: precise,
        shown: (row) => row.longRun !== undefined && precise(priceOf({ ...row, price: row.longRun })),
      },
    ]);
  const others = all.slice(MOST_LISTED);
  return section(
    "Limits",
    listed(
      `A price is the change in the objective, in ${unit}, if the bound rises by 1 and the capacities stay as they are. A decision that just meets a limit can show 0, and one that builds slightly less a very high price.${longRunPrices ? " The long-run price is that of the small model, in which the capacities change too." : ""}`,
      all.slice(0, MOST_LISTED),
    ),
    others.length > 0 &&
      folded(
        `The other limits (${whole(others.length)})`,
        listed(
          others.length > MOST_FOLDED ? `The ${MOST_FOLDED} that are worth most.` : "By what they are worth.",
          others.slice(0, MOST_FOLDED),
        ),
      ),
  );
}
