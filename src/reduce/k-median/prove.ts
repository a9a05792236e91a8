import { Relaxation, type Branch, type Pace, type Proof } from "./relaxation.ts";

/** The first bound is worth many steps. A branch starts from its parent's radii, and needs few. */
const rootPace: Pace = { first: 1, last: 4e-3, patience: 15 };
const branchPace: Pace = { first: 1, last: 0.1, patience: 5 };
/** The work allowed when no time limit is stated, in distances read. */
const budget = { root: 1e10, branches: 1e9 };
/** Once the open branches hold this many radii, the search goes depth first, which opens few more. */
const mostRadii = 1e7;

/** Where the lowest bound is. Among equals the latest, so that the search dives. */
function weakest(open: readonly Branch[]): number {
  return open.reduce((best, { bound }, place) => (bound <= open[best].bound ? place : best), 0);
}

/**
 * Branch and bound on which points are medians, lowest bound first. It improves the incumbent as it goes. Returns a
 * bound on the sets that it had no time for, which is infinite if there are none, and tells `report` of it meanwhile.
 */
export function prove(proof: Proof, radii: Float64Array, report: (bound: number) => void): number {
  const { incumbent, savings, effort } = proof;
  const root = new Relaxation(proof, { fixed: [], free: [...radii.keys()], bound: 0, radii }, rootPace);
  for (const allowed = effort.allow(budget.root); !root.converged; report(root.bound)) {
    if (!allowed()) return root.bound;
    if (!root.step()) return Infinity;
    savings.narrow([...root.fixed, ...root.free]);
  }
  const open = root.split();
  for (const allowed = effort.allow(budget.branches); open.length > 0;) {
    const lowest = weakest(open);
    const { bound } = open[lowest];
    if (!allowed()) return bound;
    report(bound);
    const [branch] = open.splice(open.length * radii.length < mostRadii ? lowest : -1, 1);
    if (incumbent.dismisses(branch.bound)) continue;
    const relaxation = new Relaxation(proof, branch, branchPace);
    let alive = relaxation.step();
    while (alive && !relaxation.converged && allowed()) alive = relaxation.step();
    if (alive) open.push(...relaxation.split());
  }
  return Infinity;
}
