// Assigns a grid's branches to shards. It reads only the plans, so every machine makes the same assignment.
import type { Plan, PlannedTask } from "./plan.ts";
import { cutTo, dependenciesOf, upstream } from "./select.ts";

export interface Shard {
  /** Counted from 1. */
  readonly index: number;
  readonly of: number;
}

/** Final tasks that have the same values on the axes that make their work independent. */
interface Branch {
  readonly plan: Plan;
  readonly values: readonly string[];
  readonly ends: number[];
}

/** The axes along which a task's work is independent: those that no upstream gather removes. Null if there is none. */
type Apart = readonly string[] | "all" | null;

function apartBy({ tasks }: Plan, wholeGathers: boolean): Apart[] {
  const found: Apart[] = [];
  const common = (a: Apart, b: Apart): Apart => {
    if (a === "all" || b === "all") return a === "all" ? b : a;
    const both = a?.filter((axis) => b?.includes(axis)) ?? [];
    return both.length > 0 && wholeGathers ? both : null;
  };
  for (const task of tasks) {
    const own = Object.keys(task.coords);
    let apart: Apart = "all";
    for (const dependency of dependenciesOf(task)) {
      const theirs = Object.keys(tasks[dependency].coords);
      apart = common(apart, found[dependency]);
      if (theirs.some((axis) => !own.includes(axis))) apart = common(common(own, theirs), apart);
    }
    found.push(apart);
  }
  return found;
}

function branchesOf(plan: Plan, apart: readonly Apart[]): Branch[] {
  const used = new Set(plan.tasks.flatMap((task, n) => (apart[n] ? dependenciesOf(task) : [])));
  const branches = new Map<string, Branch>();
  plan.tasks.forEach(({ stage, coords }, n) => {
    const axes = apart[n];
    if (!axes || used.has(n)) return;
    const values = (axes === "all" ? Object.keys(coords) : axes).map((axis) => JSON.stringify([axis, coords[axis]]));
    const name = JSON.stringify([axes === "all", values.length > 0 ? values : stage]);
    const branch = branches.get(name) ?? { plan, values, ends: [] };
    branch.ends.push(n);
    branches.set(name, branch);
  });
  return [...branches.values()];
}

function findBranches(plans: readonly Plan[], count: number, only: readonly string[]): Branch[] {
  const named = ({ stage }: PlannedTask): Apart => (only.includes(stage) ? "all" : null);
  if (only.length > 0) return plans.flatMap((plan) => branchesOf(plan, plan.tasks.map(named)));
  const coarse = plans.flatMap((plan) => branchesOf(plan, apartBy(plan, true)));
  return coarse.length >= count ? coarse : plans.flatMap((plan) => branchesOf(plan, apartBy(plan, false)));
}

/**
 * One shard's branches, with all that they need. The largest branch goes first, each to the shard with the fewest tasks
 * and then with the fewest of its values, since one value of an axis is often far slower than another. With `only`,
 * each task of those stages is a branch, whatever it gathers.
 */
export function shardOf(plans: readonly Plan[], { index, of }: Shard, only: readonly string[] = []): Plan[] {
  const branches = findBranches(plans, of, only).map((one) => ({ ...one, size: upstream(one.plan, one.ends).length }));
  const hands = Array.from({ length: Math.min(of, branches.length) }, () => ({
    load: 0,
    held: new Map<string, number>(),
  }));
  const mine: Branch[] = [];
  for (const branch of branches.sort((a, b) => b.size - a.size)) {
    const alike = ({ held }: (typeof hands)[number]): number =>
      branch.values.reduce((sum, value) => sum + (held.get(value) ?? 0), 0);
    const hand = hands.reduce((best, next) => ((next.load - best.load || alike(next) - alike(best)) < 0 ? next : best));
    hand.load += branch.size;
    for (const value of branch.values) hand.held.set(value, (hand.held.get(value) ?? 0) + 1);
    if (hand === hands[index - 1]) mine.push(branch);
  }
  return plans.map((plan) =>
    cutTo(
      plan,
      mine.flatMap((branch) => (branch.plan === plan ? branch.ends : [])),
    ),
  );
}
