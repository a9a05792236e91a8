// Names the method behind each solve, from the tasks that made its scenario set.
import { distinct, groupBy } from "../../math/groups.ts";
import { outcomesKind } from "../../model/outcomes.ts";
import type { SetMethod, TracedTask } from "../../task/inputs.ts";
import { asText, giversOf, outputsOf, type Lineage } from "./lineage.ts";

export interface Method extends Omit<SetMethod, "family"> {
  /** A `reduction` clusters the data alone. */
  readonly family: SetMethod["family"] | "reduction";
  /** The size that was asked for. A sample with repeated draws has fewer scenarios. */
  readonly size?: number;
  /** What tells one run of the method at this size from another. */
  readonly draw: string;
}

interface Recipe extends Method {
  readonly solve: TracedTask;
  readonly stage: string;
  readonly settings: ReadonlyMap<string, string>;
}

/** Options that make another run or size of a method, or that its name already states. */
const NOT_SETTINGS = ["size", "seed", "draw", "space", "invent"];

/** A set with no stated method, such as one from a file, goes by the name of its stage. */
function baseName({ method, stage }: TracedTask, space: unknown): Omit<Method, "size" | "draw"> {
  if (method?.family !== "clustering" || !space) return method ?? { name: stage, family: "other" };
  if (space === "input") {
    const meaning = "groups the outcomes that have similar data, and picks one for each group";
    return { name: `reduction (${method.name})`, family: "reduction", meaning };
  }
  const meaning =
    "groups the outcomes with the help of what trial decisions cost in them, and picks one for each group";
  return { ...method, name: `${method.name} (${asText(space)})`, meaning };
}

type SetsOption = (axis: string, task: TracedTask, option: string) => boolean;

/** An axis may have any name, so it is known by the option that it sets throughout a stage. */
function axisTest(lineage: Lineage): SetsOption {
  const known = new Map<string, boolean>();
  return (axis, { stage }, option) => {
    const id = `${stage}\n${axis}\n${option}`;
    const sets =
      known.get(id) ??
      lineage.every(
        (task) =>
          task.stage !== stage || (Object.hasOwn(task.coords, axis) && task.coords[axis] === task.options[option]),
      );
    known.set(id, sets);
    return sets;
  };
}

function recipeOf(lineage: Lineage, solve: TracedTask, sets: SetsOption): Recipe {
  const giver = (task: TracedTask | undefined, input: string): TracedTask | undefined =>
    giversOf(lineage, task, input).at(0);
  const maker = solve.method || outputsOf(solve, outcomesKind).length > 0 ? solve : (giver(solve, "outcomes") ?? solve);
  const distances = giver(maker, "distances");
  const features = giver(distances, "features");
  const chain = [features, distances, maker, solve].filter((task) => task !== undefined);

  const setsAnOption = (axis: string): boolean =>
    chain.some((task) => Object.keys(task.options).some((option) => sets(axis, task, option)));
  const settings = new Map(
    solve.axes.filter((axis) => !setsAnOption(axis)).map((axis) => [axis, asText(solve.coords[axis])]),
  );
  for (const task of chain) {
    for (const [option, value] of Object.entries(task.options)) {
      if (!NOT_SETTINGS.includes(option) && !(option === "segments" && typeof value === "number"))
        settings.set(task === maker ? option : `${task.uses} ${option}`, asText(value));
    }
  }
  settings.set("from", giver(maker, "outcomes")?.stage ?? "");
  const { segments, size = segments, seed, draw } = maker.options;
  return {
    ...baseName(maker, features?.options.space),
    size: typeof size === "number" ? size : undefined,
    draw: JSON.stringify([seed, draw]),
    solve,
    stage: maker.stage,
    settings,
  };
}

/** One for each solve. Methods of one name are told apart by the settings in which they differ, or else by their stages. */
export function methodsOf(lineage: Lineage, solves: readonly TracedTask[]): Method[] {
  const sets = axisTest(lineage);
  const recipes = groupBy(
    solves.map((solve) => recipeOf(lineage, solve, sets)),
    ({ name }) => name,
  ).flatMap((group) => {
    const keys = [...new Set(group.flatMap(({ settings }) => [...settings.keys()]))];
    const differing = keys.filter((key) => distinct(group, ({ settings }) => settings.get(key) ?? "").length > 1);
    return group.map((recipe) => {
      const shown = differing.flatMap((key) =>
        recipe.settings.has(key) ? [`${key}=${recipe.settings.get(key)}`] : [],
      );
      return { ...recipe, name: [recipe.name, ...shown].join(", ") };
    });
  });
  const named = groupBy(recipes, ({ name }) => name).flatMap((group) => {
    const clash = groupBy(group, ({ size }) => size ?? 0).some(
      (same) => distinct(same, ({ stage }) => stage).length > 1,
    );
    if (!clash || group[0].family === "sampling") return group;
    return group.map((recipe) => ({ ...recipe, name: `${recipe.name}, ${recipe.stage}` }));
  });
  const places = new Map(solves.map((solve, place) => [solve, place]));
  return named.sort((a, b) => (places.get(a.solve) ?? 0) - (places.get(b.solve) ?? 0));
}
