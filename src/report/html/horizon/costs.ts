// What each decision's objective is made of.
import { writeCsv } from "../../../formats/tables/write.ts";
import { groupBy } from "../../../math/groups.ts";
import { bars, sizeOf, type Group, type Line } from "../bars.ts";
import { download, section, type Content } from "../markup.ts";
import { familyName } from "../names.ts";
import { precise, whole } from "../words.ts";
import { capacitiesOf } from "./capacities.ts";
import { operationsOf, shownName, withoutNoise, type Horizon } from "./plans.ts";

const MOST_LISTED = 12;

export function costSplit(horizon: Horizon): Content {
  const { problem, plans, unit } = horizon;
  const sum = (name: string, lines: readonly Line[]): Line => ({
    name,
    values: plans.map((_, d) => lines.reduce((total, { values }) => total + values[d], 0)),
  });
  const invested = capacitiesOf(horizon).map(({ name, cost, values }) => ({
    name,
    values: values.map((value) => cost * value),
  }));
  const each = invested.map(({ name, values }) => ({ name: shownName(problem, name), values }));
  const families = groupBy(invested, ({ name }) => familyName(name)).map((same) => sum(familyName(same[0].name), same));
  const operations = operationsOf(horizon);
  const operated = (operations.length > 0 ? problem.chronology.columns : []).map(({ name }, f) => ({
    name: shownName(problem, name),
    values: operations.map(({ costs }) => costs[f]),
  }));
  const total = { name: "Total", values: plans.map(({ objective }) => objective) };
  const known = sum("", [...invested, ...operated]);
  const rest = {
    name: operations.length > 0 ? "Constants and terms with no step" : "Operation",
    values: total.values.map((value, d) => value - known.values[d]),
  };
  const parts = [sum("Investment", invested), ...(operations.length > 0 ? [sum("Operation", operated)] : [])];

  const clean = ({ name, values }: Line): Line => ({
    name,
    values: values.map((value) => withoutNoise(value, sizeOf(total))),
  });
  const visible = (lines: readonly Line[]): Line[] => lines.map(clean).filter((line) => sizeOf(line) > 0);
  const summary = [...parts.map(clean), ...visible([rest]), total];
  const detail = (title: string, lines: readonly Line[]): Group[] => {
    const sorted = visible(lines).sort((a, b) => sizeOf(b) - sizeOf(a));
    const others = sorted.length > MOST_LISTED ? sorted.splice(MOST_LISTED - 1) : [];
    if (others.length > 0) sorted.push(sum(`${whole(others.length)} others`, others));
    return sorted.length > 0 ? [{ title, lines: sorted }] : [];
  };
  const groups = [
    { lines: summary },
    ...(each.length > MOST_LISTED
      ? detail("Investment, by family", families)
      : detail("Investment, by capacity", each)),
    ...detail("Operation, by family", operated),
  ];
  const span = groups.flatMap(({ lines }) => lines);
  const heads = plans.map(({ head }) => head);
  const rows = Object.entries({ Investment: each, Operation: operated, Other: [rest] }).flatMap(([part, lines]) =>
    lines.map(({ name, values }) => [part, name, ...values]),
  );
  const csv = download("CSV", "costs.csv", "text/csv", writeCsv(["Part", "Name", ...heads], rows));
  const isCost = problem.linear.model.sense === "minimise";
  return section(
    isCost ? "What it costs" : "What it earns",
    bars(
      "costs",
      [`Each decision, operated over the whole horizon, in ${unit}.${isCost ? "" : " Costs are negative."} `, csv],
      ["Part", ...heads],
      groups.map((group) => ({ ...group, span, format: precise })),
    ),
  );
}
