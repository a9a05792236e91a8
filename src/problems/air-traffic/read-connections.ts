import { suggest } from "../../task/suggest.ts";
import { InputTable } from "../../formats/tables/table.ts";
import { readText } from "../../formats/text.ts";
import type { SourceFile } from "../../task/task.ts";
import { periodsIn } from "./cells.ts";
import type { Connections, Flights } from "./instance.ts";

interface Link {
  readonly from: number;
  readonly to: number;
  readonly minimum: number;
}

/** The links of some cycle, in flying order. None if there is no cycle. */
function findCycle<L extends Link>(flights: number, links: readonly L[]): L[] {
  const leaving = Array.from({ length: flights }, (): L[] => []);
  const waiting = new Int32Array(flights);
  for (const link of links) {
    leaving[link.from].push(link);
    waiting[link.to]++;
  }
  const ready = [...waiting.keys()].filter((flight) => waiting[flight] === 0);
  for (const flight of ready) for (const { to } of leaving[flight]) if (--waiting[to] === 0) ready.push(to);

  // Every flight that is left has a predecessor that is left too, so following predecessors reaches a cycle.
  const entering = new Map(links.filter(({ from }) => waiting[from] > 0).map((link) => [link.to, link]));
  const walked = new Set<L>();
  let link = entering.values().next().value;
  for (; link && !walked.has(link); link = entering.get(link.from)) walked.add(link);
  return link ? [...walked].slice([...walked].indexOf(link)).reverse() : [];
}

function readLinks(file: SourceFile, { names, departure, arrival }: Flights): Link[] {
  const table = new InputTable(file, { required: { from: [], to: [], min_connection: [] } });
  const numbers = new Map(names.map((name, flight) => [name, flight]));
  const [fromColumn, toColumn] = [table.column("from"), table.column("to")];
  const minimumOf = periodsIn(table, "min_connection", 0);
  const links = table.rows.map((row) => {
    const [from, to] = [fromColumn, toColumn].map((column) => {
      const name = table.text(row, column).normalize();
      const flight = numbers.get(name);
      if (flight === undefined) throw table.error(row, column, `there is no flight "${name}"`, suggest(name, names));
      return flight;
    });
    return { row, from, to, minimum: minimumOf(row) };
  });

  const cycle = findCycle(names.length, links);
  if (cycle.length > 0) {
    const last = cycle.reduce((a, b) => (b.row.line > a.row.line ? b : a));
    const first = cycle.indexOf(last) + 1;
    const flown = [...cycle.slice(first), ...cycle.slice(0, first)].map(({ from }) => `"${names[from]}"`);
    const shown = flown.length > 8 ? [...flown.slice(0, 4), "…", ...flown.slice(-3)] : flown;
    throw table.error(last.row, undefined, `this connection closes a cycle: ${[...shown, flown[0]].join(" to ")}`);
  }
  for (const { row, from, to, minimum } of links) {
    if (departure[to] - arrival[from] >= minimum) continue;
    const times = `"${names[from]}" arrives in period ${arrival[from]} and "${names[to]}" departs in ${departure[to]}`;
    throw table.error(
      row,
      undefined,
      `the schedule cannot keep this connection: ${times}, but it needs ${minimum} between them`,
    );
  }
  return links;
}

/** Where a pair of flights is listed twice, the longer connection holds. */
export function readConnections(file: SourceFile, flights: Flights): Connections {
  const byPair = new Map<number, Link>();
  // An empty data frame is saved as nothing, or as one empty name.
  for (const link of /^[\s"]*$/.test(readText(file)) ? [] : readLinks(file, flights)) {
    const pair = link.from * flights.names.length + link.to;
    if (link.minimum > (byPair.get(pair)?.minimum ?? -1)) byPair.set(pair, link);
  }
  const field = (name: keyof Link): Int32Array => Int32Array.from(byPair.values(), (link) => link[name]);
  return { from: field("from"), to: field("to"), minimum: field("minimum") };
}
