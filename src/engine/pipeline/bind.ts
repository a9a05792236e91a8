// Puts the values that axes have at a point of the grid in the place of their `$name`.
import type { Axis } from "./axis.ts";
import type { Point } from "./grid.ts";
import { fieldOf, nullAt, type Entries, type Node } from "./nodes.ts";

export function bind(node: Node, axes: readonly Axis[]): (point: Point) => Node {
  if (node.kind === "list") {
    const items = node.items.map((item) => bind(item, axes));
    return (point) => ({ ...node, items: items.map((item) => item(point)) });
  }
  if (node.kind === "map") {
    const entries = bindEntries(node.entries, axes);
    return (point) => ({ ...node, entries: entries(point) });
  }
  if (node.kind !== "axis") return () => node;
  const column = axes.findIndex(({ name }) => name === node.name);
  const leftOut = [node.name, ...node.fields].join(".");
  return (point) => {
    const value = axes[column].values[point[column]];
    return { ...(fieldOf(value, node.fields) ?? { ...nullAt(value.span), leftOut }), usedAt: node.span };
  };
}

export function bindEntries(entries: Entries, axes: readonly Axis[]): (point: Point) => Entries {
  const bound = [...entries].map(([name, { key, value }]) => ({ name, key, at: bind(value, axes) }));
  return (point) => new Map(bound.map(({ name, key, at }) => [name, { key, value: at(point) }]));
}
