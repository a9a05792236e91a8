import { suggest } from "../../task/suggest.ts";
import type { Axis } from "./axis.ts";
import type { Mistakes } from "./mistakes.ts";
import type { Name, Stage } from "./stages.ts";

/** A stage with its `needs` followed. */
export interface LinkedStage {
  readonly stage: Stage;
  /** Undefined stands for a need that is a mistake. */
  readonly needs: readonly (LinkedStage | undefined)[];
  /** The stage has one task for each combination of these. They are in the order of `matrix`. */
  readonly axes: readonly Axis[];
  readonly gathered: readonly Axis[];
  /** False if a mistake here or upstream may have changed `axes`. */
  readonly axesKnown: boolean;
}

function linkAxes(stage: Stage, needs: LinkedStage["needs"], matrix: readonly Axis[], mistakes: Mistakes): LinkedStage {
  const inherited = matrix.filter((axis) => needs.some((need) => need?.axes.includes(axis)));
  const inheritedKnown = needs.every((need) => need?.axesKnown);

  const findGathered = ({ name, span }: Name): Axis | undefined => {
    const axis = inherited.find((candidate) => candidate.name === name);
    if (stage.mentions.some((mentioned) => mentioned.name === name)) {
      const hint = `A task that receives every value of "${name}" has no single $${name}: remove one of the two`;
      mistakes.add(span, `stage "${stage.name}" both gathers "${name}" and uses $${name}`, hint);
      return undefined;
    }
    if (!axis && inheritedKnown) {
      const names = inherited.map((candidate) => candidate.name);
      const hint = suggest(name, names) ?? 'No stage in its "needs" varies over an axis';
      mistakes.add(span, `stage "${stage.name}" inherits no axis "${name}" to gather`, hint);
    }
    return axis;
  };
  const found = stage.gather.map((entry) => entry && findGathered(entry));
  const named = found.filter((axis) => axis !== undefined);
  // A key that `include` added to some values of an axis would otherwise split the task that gathers them.
  const goesAlong = (axis: Axis): boolean =>
    !named.includes(axis) && !stage.mentions.includes(axis) && named.some(({ name }) => axis.follows.includes(name));
  const gathered = [...named, ...inherited.filter(goesAlong)];
  const varies = (axis: Axis): boolean => inherited.includes(axis) || stage.mentions.includes(axis);
  const axes = matrix.filter((axis) => varies(axis) && !gathered.includes(axis));
  const axesKnown = inheritedKnown && stage.mentionsKnown && named.length === found.length;
  return { stage, needs, axes, gathered, axesKnown };
}

/** Puts the stages in file order, except that each is preceded by those that it needs. */
export function linkStages(stages: readonly Stage[], matrix: readonly Axis[], mistakes: Mistakes): LinkedStage[] {
  const byName = new Map(stages.map((stage) => [stage.name, stage]));
  const linked = new Map<Stage, LinkedStage>();
  const path: Stage[] = [];
  const ranks = new Map(stages.map(({ name }, index) => [name, index]));
  const rank = ({ name }: Name): number => ranks.get(name) ?? 0;

  function follow(from: Stage, { name, span }: Name): LinkedStage | undefined {
    const stage = byName.get(name);
    if (!stage) {
      const others = [...byName.keys()].filter((other) => other !== from.name);
      const words = name.split(/[\s,]+/);
      const hint = words.every((word) => byName.has(word)) ? `Write [${words.join(", ")}]` : suggest(name, others);
      mistakes.add(span, `unknown stage "${name}"`, hint);
      return undefined;
    }
    if (!path.includes(stage)) return visit(stage);
    const cycle = [from, ...path.slice(path.indexOf(stage))].map((step) => step.name).join(" -> ");
    mistakes.add(span, `"needs" goes round in a cycle: ${cycle}`, "Remove one of these needs");
    return undefined;
  }

  function visit(stage: Stage): LinkedStage {
    const done = linked.get(stage);
    if (done) return done;
    path.push(stage);
    const inFileOrder = stage.needs.filter((need) => need !== undefined).sort((a, b) => rank(a) - rank(b));
    const followed = new Map(inFileOrder.map((need) => [need, follow(stage, need)]));
    const needs = stage.needs.map((need) => need && followed.get(need));
    path.pop();
    const result = linkAxes(stage, needs, matrix, mistakes);
    linked.set(stage, result);
    return result;
  }

  for (const stage of stages) visit(stage);
  return [...linked.values()];
}
