// Gives each task of a stage its own output paths.
import { basename, dirname, join } from "node:path";
import { suggest } from "../../task/suggest.ts";
import type { LinkedStage } from "./graph.ts";
import type { Mistakes } from "./mistakes.ts";
import type { Node } from "./nodes.ts";
import type { Coords, Scalar } from "../../task/task.ts";

type Values = Readonly<Record<string, unknown>>;

export const PLACEHOLDER = /\{([^{}/\\]+)\}/g;
const EXTENSION = /(?<=.)(\.[a-z]\w*(\.gz)?)?$/i;

const safe = (value: Scalar): string => String(value).replace(/[^\p{L}\p{M}\p{N}.+-]|^\.|^$/gu, "_");

function outputOptions({ stage }: LinkedStage): { name: string; node: Node }[] {
  return [...(stage.options ?? [])]
    .filter(([name]) => stage.type?.options[name]?.shape.type === "output")
    .map(([name, { value }]) => ({ name, node: value }));
}

export function checkOutputs(linked: LinkedStage, mistakes: Mistakes): void {
  const axes = linked.axes.map(({ name }) => name);
  for (const { node } of outputOptions(linked)) {
    if (node.kind !== "scalar") continue;
    for (const [, name] of node.text.matchAll(PLACEHOLDER)) {
      if (axes.includes(name)) continue;
      const reason = `stage "${linked.stage.name}" does not vary over an axis "${name}"`;
      mistakes.add(node.span, reason, suggest(name, axes) ?? `Remove "{${name}}" from the path`, node.usedAt);
    }
  }
}

export function pathAt(path: string, coords: ReadonlyMap<string, Scalar>): string {
  const unmentioned = [...coords].filter(([axis]) => !path.includes(`{${axis}}`));
  const tail = unmentioned.map(([axis, value]) => `-${safe(axis)}-${safe(value)}`).join("");
  const name = basename(path).replace(EXTENSION, (extension) => tail + extension);
  return join(dirname(path), name).replace(PLACEHOLDER, (whole, axis: string) =>
    coords.has(axis) ? safe(coords.get(axis) ?? null) : whole,
  );
}

/** A stage's options at a point: `{axis}` in an output path is its coordinate, and other axes follow the stem. */
export function placeOutputs(linked: LinkedStage): (options: Values, coords: Coords) => Values {
  const outputs = outputOptions(linked);
  return (options, coords) =>
    outputs.reduce((placed, { name, node }) => {
      const path = options[name];
      if (typeof path !== "string") return placed;
      // An axis of paths already tells its tasks apart.
      const others = Object.entries(coords).filter(
        ([axis]) => node.kind !== "axis" || node.name !== axis || node.fields.length > 0,
      );
      return { ...placed, [name]: pathAt(path, new Map(others)) };
    }, options);
}
