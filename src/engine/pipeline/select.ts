// Cuts plans down to some of their tasks. A kept task keeps all its inputs, so its key and result do not change.
import { UserError } from "../../task/errors.ts";
import { suggest } from "../../task/suggest.ts";
import type { Scalar } from "../../task/task.ts";
import { filesOf, type Plan, type PlannedTask } from "./plan.ts";

export const stagesOf = (tasks: readonly PlannedTask[]): string[] => [...new Set(tasks.map(({ stage }) => stage))];

export const dependenciesOf = ({ inputs }: PlannedTask): number[] => Object.values(inputs).flat();

/** These tasks and all that they depend on, the nearest first. */
export function upstream({ tasks }: Plan, from: readonly number[]): number[] {
  const found = new Set(from);
  for (const index of found) for (const dependency of dependenciesOf(tasks[index])) found.add(dependency);
  return [...found];
}

/** The plan of these tasks and all that they depend on, in the same order. */
export function cutTo(plan: Plan, wanted: readonly number[]): Plan {
  const kept = upstream(plan, wanted).sort((a, b) => a - b);
  const places = new Map(kept.map((index, place) => [index, place]));
  const tasks = kept.map((index) => {
    const task = plan.tasks[index];
    const inputs = Object.entries(task.inputs).map(([name, dependencies]) => {
      return [name, dependencies.flatMap((dependency) => places.get(dependency) ?? [])] as const;
    });
    return { ...task, inputs: Object.fromEntries(inputs) };
  });
  return { ...plan, tasks, otherInputs: filesOf(plan) };
}

export function requireStage(tasks: readonly PlannedTask[], stage: string): void {
  if (tasks.some((task) => task.stage === stage)) return;
  throw new UserError({ reason: `The pipeline has no stage "${stage}"`, hint: suggest(stage, stagesOf(tasks)) });
}

export interface Selection {
  /** Stages. Default: all. */
  readonly only?: readonly string[];
  /** Each is `axis=value`. Those for one axis are alternatives. */
  readonly where?: readonly string[];
}

type Filter = ReadonlyMap<string, ReadonlySet<Scalar>>;

const spells = (text: string, value: Scalar): boolean =>
  String(value) === text || (text !== "" && Number(text) === value);

function readFilter(tasks: readonly PlannedTask[], { only = [], where = [] }: Selection): Filter {
  const filter = new Map<string, Set<Scalar>>();
  for (const condition of where) {
    const at = condition.indexOf("=");
    if (at < 1) throw new UserError({ reason: "--where takes axis=value", hint: "For example: --where size=5" });
    const [axis, text] = [condition.slice(0, at).trim(), condition.slice(at + 1).trim()];
    const values = [...new Set(tasks.flatMap(({ coords }) => (Object.hasOwn(coords, axis) ? [coords[axis]] : [])))];
    if (values.length === 0) {
      const subject = only.length > 0 ? `Stage "${only.join('" or "')}"` : "The pipeline";
      const axes = [...new Set(tasks.flatMap(({ coords }) => Object.keys(coords)))];
      const hint = suggest(axis, axes) ?? "Leave --where out";
      throw new UserError({ reason: `${subject} does not vary over an axis "${axis}"`, hint });
    }
    const meant = values.filter((value) => spells(text, value));
    if (meant.length === 0) {
      // Every short number is a near spelling of every other, so numbers are listed.
      const hint = values.every((value) => typeof value === "number")
        ? `It has ${values.slice(0, 12).join(", ")}${values.length > 12 ? ", …" : ""}, and --set gives it others`
        : suggest(text, values.map(String));
      throw new UserError({ reason: `Axis "${axis}" has no value "${text}"`, hint });
    }
    filter.set(axis, new Set([...(filter.get(axis) ?? []), ...meant]));
  }
  return filter;
}

/** A task without the axis fits unless it gathers, however far upstream, values that are not asked for. */
function fitting({ tasks }: Plan, axis: string, values: ReadonlySet<Scalar>, named: boolean): boolean[] {
  const fits: boolean[] = [];
  for (const task of tasks) {
    const varies = Object.hasOwn(task.coords, axis);
    fits.push(
      varies ? values.has(task.coords[axis]) : named || dependenciesOf(task).every((dependency) => fits[dependency]),
    );
  }
  return fits;
}

/** The selected tasks with all that they need. A plan with none of them is dropped. */
export function selectTasks(plans: readonly Plan[], selection: Selection): readonly Plan[] {
  const { only = [], where = [] } = selection;
  if (only.length + where.length === 0) return plans;
  const all = plans.flatMap(({ tasks }) => tasks);
  for (const stage of only) requireStage(all, stage);
  const asked = ({ stage }: PlannedTask): boolean => only.length === 0 || only.includes(stage);
  const filter = readFilter(all.filter(asked), selection);
  const cut = plans.map((plan) => {
    const tests = [...filter].map(([axis, values]) => fitting(plan, axis, values, only.length > 0));
    const wanted = [...plan.tasks.keys()].filter((n) => asked(plan.tasks[n]) && tests.every((fits) => fits[n]));
    return cutTo(plan, wanted);
  });
  const otherInputs = cut.flatMap(filesOf);
  const kept = cut.filter(({ tasks }) => tasks.length > 0).map((plan) => ({ ...plan, otherInputs }));
  if (kept.length > 0) return kept;
  throw new UserError({ reason: `No task has ${where.join(" and ")}`, hint: "Leave one --where out" });
}
