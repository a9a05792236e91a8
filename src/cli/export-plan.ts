// Adds export tasks to a pipeline's plan, and drops every task that they do not need.
import { UserError } from "../task/errors.ts";
import { suggest } from "../task/suggest.ts";
import { pathAt, PLACEHOLDER } from "../engine/pipeline/outputs.ts";
import type { Plan, PlannedTask } from "../engine/pipeline/plan.ts";
import type { Coords } from "../task/task.ts";
import { cutTo, requireStage, stagesOf, upstream } from "../engine/pipeline/select.ts";
import type { StageType } from "../task/define.ts";
import { INPUTS, requestOf, type Asked, type InputName, type Request, type Subject } from "../report/export/request.ts";

export interface ExportCall extends Asked {
  readonly stage: string;
  /** The stage that gives the model. */
  readonly problem?: string;
}

const gives = ({ type }: PlannedTask, kind: string): boolean => type.gives.some(({ name }) => name === kind);

function tasksOf({ tasks }: Plan, stage: string): number[] {
  requireStage(tasks, stage);
  return [...tasks.keys()].filter((index) => tasks[index].stage === stage);
}

function usualSubject(task: PlannedTask): Subject {
  if (gives(task, "outcomes")) return "scenarios";
  return (["decision", "costs"] as const).find((kind) => gives(task, kind)) ?? "table";
}

function problemFor(plan: Plan, index: number, named: string | undefined): number {
  const { tasks } = plan;
  const isProblem = (other: number): boolean => gives(tasks[other], "problem");
  const nearest = named === undefined ? upstream(plan, [index]).find(isProblem) : undefined;
  if (nearest !== undefined) return nearest;
  const { stage, coords } = tasks[index];
  const agrees = (other: number): boolean =>
    Object.entries(tasks[other].coords).every(
      ([axis, value]) => !Object.hasOwn(coords, axis) || coords[axis] === value,
    );
  const found = (named === undefined ? [...tasks.keys()] : tasksOf(plan, named)).filter(isProblem).filter(agrees);
  if (found.length === 1) return found[0];
  throw new UserError({
    reason: `${found.length === 0 ? "No" : "More than one"} problem goes with stage "${stage}"`,
    hint: "Name the stage that gives it with --problem, and fix its axes with --set",
  });
}

function giverOf(plan: Plan, index: number, input: InputName, call: ExportCall, { inputs }: Request): number {
  const task = plan.tasks[index];
  if (input === "problem") return problemFor(plan, index, call.problem);
  if (input === "tasks" || gives(task, input)) return index;
  // The model of a `solve` is the one over the outcomes that it took.
  const taken = inputs.includes("problem") ? task.inputs[input]?.at(0) : undefined;
  if (taken !== undefined) return taken;
  const others = stagesOf(plan.tasks.filter((other) => gives(other, input)));
  const hint = others.length > 0 ? `These stages do: ${others.join(", ")}` : undefined;
  throw new UserError({ reason: `Stage "${task.stage}" gives no ${input}`, hint });
}

/** Tasks with the same coordinates here share a file. */
function fileCoords({ tasks }: Plan, { coords, inputs }: PlannedTask, { path }: Asked, what: Subject): Coords {
  if (what !== "table" && what !== "costs") return coords;
  const basis = what === "costs" ? [inputs.problem ?? [], inputs.outcomes ?? []].flat() : [];
  const apart = (axis: string): boolean => path.includes(`{${axis}}`) || basis.some((n) => axis in tasks[n].coords);
  return Object.fromEntries(Object.entries(coords).filter(([axis]) => apart(axis)));
}

/** `type` is the export stage, and the call's path is absolute. */
export function planExport(plan: Plan, type: StageType, call: ExportCall): Plan {
  const sources = tasksOf(plan, call.stage);
  const first = plan.tasks[sources[0]];
  const request = requestOf(call, usualSubject(first));
  if ("reason" in request) throw new UserError({ reason: `Cannot export: ${request.reason}`, hint: request.hint });
  for (const [, axis] of call.path.matchAll(PLACEHOLDER)) {
    if (axis in first.coords) continue;
    const hint = suggest(axis, Object.keys(first.coords)) ?? `Remove "{${axis}}" from the path`;
    throw new UserError({ reason: `Stage "${call.stage}" does not vary over an axis "${axis}"`, hint });
  }

  const groups = new Map<string, { coords: Coords; members: number[] }>();
  for (const index of sources) {
    const coords = fileCoords(plan, plan.tasks[index], call, request.what);
    const group = groups.get(JSON.stringify(coords)) ?? { coords, members: [] };
    groups.set(JSON.stringify(coords), group);
    group.members.push(index);
  }
  const { what, format } = request;
  const added = [...groups.values()].map(({ coords, members }): PlannedTask => {
    const dependencies = (input: InputName): number[] =>
      request.inputs.includes(input) ? members.map((index) => giverOf(plan, index, input, call, request)) : [];
    const path = pathAt(call.path, new Map(Object.entries(coords)));
    const options = { path, what, format, ...(call.table !== undefined && { table: call.table }) };
    const inputs = Object.fromEntries(INPUTS.map((input) => [input, dependencies(input)]));
    return { stage: `export of ${call.stage}`, type, coords, options, files: [], inputs };
  });
  const wanted = added.map((_, n) => plan.tasks.length + n);
  return cutTo({ ...plan, tasks: [...plan.tasks, ...added] }, wanted);
}
