import { limits } from "../../task/limits.ts";
import type { StageType } from "../../task/define.ts";
import { coordinate } from "./axis.ts";
import type { LinkedStage } from "./graph.ts";
import { finder, type Grid, type Point } from "./grid.ts";
import type { Mistakes } from "./mistakes.ts";
import type { Setting } from "./options.ts";
import { placeOutputs } from "./outputs.ts";
import type { PlannedTask } from "./plan.ts";

export interface CheckedStage {
  readonly linked: LinkedStage;
  readonly type: StageType;
  /** One for each combination of the axes that the stage mentions. */
  readonly settings: readonly Setting[];
  readonly sources: ReadonlyMap<string, readonly LinkedStage[]>;
}

/** Whether the grid is small enough to expand. It is counted without being built. */
export function checkSize(stages: readonly LinkedStage[], grid: Grid, mistakes: Mistakes): boolean {
  const bounds = [
    { what: "tasks", limit: limits.tasks, axesOf: ({ axes }: LinkedStage) => axes },
    {
      what: "inputs",
      limit: limits.gatheredInputs,
      axesOf: ({ axes, gathered }: LinkedStage) => [...axes, ...gathered],
    },
  ];
  for (const { what, limit, axesOf } of bounds) {
    const total = stages.reduce((sum, stage) => sum + grid.size(axesOf(stage)), 0);
    if (total <= limit) continue;
    const largest = stages.reduce((a, b) => (grid.size(axesOf(b)) > grid.size(axesOf(a)) ? b : a));
    const sizes = axesOf(largest).map(({ name, values }) => `${name} (${values.length.toLocaleString("en")})`);
    const reason = `the pipeline has ${total.toLocaleString("en")} ${what}, and the limit is ${limit.toLocaleString("en")}`;
    mistakes.add(largest.stage.span, reason, `This stage varies over ${sizes.join(" × ")}. Shorten an axis`);
    return false;
  }
  return true;
}

/** Each point's gathered points: its own positions, followed by those on the gathered axes. */
function gatheredPoints({ axes, gathered }: LinkedStage, points: readonly Point[], grid: Grid): Point[][] {
  if (gathered.length === 0) return points.map((point) => [point]);
  const wide = [...axes, ...gathered];
  const groups = points.map((): Point[] => []);
  const placeOf = finder(axes, points)(wide);
  for (const point of grid.points(wide)) groups[placeOf(point)].push(point);
  return groups;
}

/** Lists the tasks of stages that are in order and free of mistakes. */
export function expand(stages: readonly CheckedStage[], grid: Grid): PlannedTask[] {
  const tasks: PlannedTask[] = [];
  const done = new Map<LinkedStage, { first: number; points: readonly Point[] }>();
  for (const { linked, type, settings, sources } of stages) {
    const { axes, gathered, stage } = linked;
    const points = grid.points(axes);
    done.set(linked, { first: tasks.length, points });
    const groups = gatheredPoints(linked, points, grid);
    const placed = placeOutputs(linked);
    const settingAt = finder(stage.mentions, grid.points(stage.mentions))(axes);
    const labels = axes.map(({ values }) => values.map(coordinate));

    const feeds = Object.entries(type.takes).map(([name, { count }]) => {
      const each = (sources.get(name) ?? []).map((source) => {
        const { first = 0, points: theirs = [] } = done.get(source) ?? {};
        const placeOf = finder(source.axes, theirs)([...axes, ...gathered]);
        return (point: Point): number => first + placeOf(point);
      });
      const at = (group: readonly Point[]): number[] => {
        if (count === "one") return each.map((dependency) => dependency(group[0]));
        const all = each.flatMap((dependency) => group.map(dependency));
        return count === "every" ? [...new Set(all)] : all;
      };
      return { name, at };
    });

    points.forEach((point, n) => {
      const { options, files, adjusted, expect } = settings[settingAt(point)];
      const inputs: Record<string, readonly number[]> = {};
      for (const { name, at } of feeds) inputs[name] = adjusted[name] !== "unused" ? at(groups[n]) : [];
      const coords = Object.fromEntries(axes.map(({ name }, a) => [name, labels[a][point[a]]]));
      tasks.push({ stage: stage.name, type, coords, options: placed(options, coords), files, inputs, expect });
    });
  }
  return tasks;
}
