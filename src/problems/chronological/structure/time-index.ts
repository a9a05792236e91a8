// Decides which index of the columns' names is time.
import { listed } from "../../../formats/mps/cards.ts";
import { familyHint } from "../../../model/linear/families.ts";
import { NameIndex } from "../../../model/linear/patterns.ts";
import { UserError } from "../../../task/errors.ts";
import { axisThrough, bandedShare, labelsOf, type Axis, type Slot } from "./axes.ts";
import { isEquation, noMembers, type Matrix } from "./indexed.ts";
import { withoutSerial, type Shape, type Spelling } from "./names.ts";

interface Candidate extends Slot {
  readonly labels: readonly number[];
}

/** With fewer labels, any index looks like a chain. */
const FEWEST_STEPS = 3;

/** The months of a year. A shorter chain may be one of buses or of periods. */
const USUAL_STEPS = 12;

const isYears = ({ labels }: Candidate): boolean => labels.every((label) => label >= 1900 && label < 2200);

const NAME_THE_STEPS =
  "Write the model with its indices in the columns' names: in linopy and PyPSA with " +
  "to_file(path, explicit_coordinate_names=True), and in Pyomo with symbolic_solver_labels";

export class TimeFinder {
  readonly #matrix: Matrix;
  readonly #spelling: Spelling;
  readonly #shapes: readonly Shape[];
  readonly #pairs = new Map<Shape, number[]>();

  constructor(matrix: Matrix, spelling: Spelling, shapes: readonly Shape[]) {
    this.#matrix = matrix;
    this.#spelling = spelling;
    this.#shapes = shapes;
    this.#findPairs();
  }

  /** The axes of time, the outermost first, and whether the outermost counts investment periods. */
  find(time: string | undefined): { axes: Axis[]; periods: boolean } {
    const all = this.#shapes
      .flatMap((shape) => shape.values.map((_, slot) => ({ shape, slot, labels: labelsOf({ shape, slot }) })))
      .sort((a, b) => b.labels.length - a.labels.length);
    let inner = this.#choose(time === undefined ? all : this.#named(all, time), time !== undefined);
    const { shape } = inner;
    const axes = [axisThrough(this.#matrix, this.#shapes, inner)];
    const timed = [...axes[0].keys()];
    for (let grown = true; grown;) {
      grown = false;
      for (const outer of all) {
        if (outer.shape !== shape || outer.labels.length < 2 || axes.some((axis) => axis.get(shape) === outer.slot))
          continue;
        const years = isYears(outer);
        const continues = this.#continues(inner, outer);
        if (!years && !continues) continue;
        const axis = axisThrough(this.#matrix, timed, outer, axes);
        if (axis.size < timed.length || (!continues && bandedShare(this.#matrix, axis) < 0.9)) continue;
        axes.unshift(axis);
        if (years) return { axes, periods: true };
        inner = outer;
        grown = true;
        break;
      }
    }
    return { axes, periods: false };
  }

  /** For each shape: a row and two of the shape's members that have opposite signs in it, and so on. */
  #findPairs(): void {
    const { starts, ends, columns, values } = this.#matrix.byRow;
    const width = this.#matrix.model.columns.names.length;
    const [shapeOf, place] = [noMembers(width), noMembers(width)];
    for (const [s, shape] of this.#shapes.entries()) {
      this.#pairs.set(shape, []);
      for (const [n, j] of shape.members.entries()) [shapeOf[j], place[j]] = [s, n];
    }
    // A state's equation is short, and the pairs of a long row are too many.
    const longest = 40;
    for (let i = 0; i < starts.length; i++) {
      if (ends[i] - starts[i] > longest) continue;
      for (let e = starts[i]; e < ends[i]; e++) {
        const s = shapeOf[columns[e]];
        for (let other = e + 1; s >= 0 && other < ends[i]; other++) {
          if (shapeOf[columns[other]] !== s || values[e] * values[other] > 0) continue;
          this.#pairs.get(this.#shapes[s])?.push(i, place[columns[e]], place[columns[other]]);
        }
      }
    }
  }

  /** The pairs that differ in no index but those at `slots`, as the row and the members, in the order of the first slot. */
  *#pairsAlong(shape: Shape, slots: readonly number[]): Generator<[number, number, number]> {
    const pairs = this.#pairs.get(shape) ?? [];
    const others = shape.values.filter((_, slot) => !slots.includes(slot));
    const order = shape.values[slots[0]];
    for (let p = 0; p < pairs.length; p += 3) {
      const [a, b] = [pairs[p + 1], pairs[p + 2]];
      if (order[a] === order[b] || others.some((values) => values[a] !== values[b])) continue;
      yield order[a] < order[b] ? [pairs[p], a, b] : [pairs[p], b, a];
    }
  }

  /** 2 if equations tie most labels to the one before, 1 if only inequalities do, and otherwise 0. */
  #carries({ shape, slot, labels }: Candidate): number {
    const before = new Map(labels.map((label, n) => [label, labels[n - 1]]));
    const [tied, equated] = [new Set<number>(), new Set<number>()];
    for (const [row, a, b] of this.#pairsAlong(shape, [slot])) {
      const label = shape.values[slot][b];
      if (before.get(label) !== shape.values[slot][a]) continue;
      tied.add(label);
      if (isEquation(this.#matrix.model, row)) equated.add(label);
    }
    return [tied, equated].filter(({ size }) => size >= 0.8 * (labels.length - 1)).length;
  }

  /** Whether rows tie the last label of `inner` to its first under the next label of `outer`, as with hours and days. */
  #continues(inner: Candidate, outer: Candidate): boolean {
    return this.#shapes.some((shape) => {
      if (shape.values.length !== inner.shape.values.length) return false;
      const innerSlots = [...shape.values.keys()].filter((slot) => slot > outer.slot && slot < inner.slot);
      const crossed = new Set<number>();
      for (const [, a, b] of this.#pairsAlong(shape, [outer.slot, inner.slot, ...innerSlots])) {
        const labels = shape.values[inner.slot];
        if (labels[b] === inner.labels[0] && labels[a] > labels[b]) crossed.add(shape.values[outer.slot][b]);
      }
      return crossed.size >= outer.labels.length - 1;
    });
  }

  #pattern({ shape, slot }: Slot): string {
    return this.#spelling.marked(this.#matrix.model.columns.names[shape.members[0]], [slot], "{}", "*");
  }

  /** The candidates that the user's `time` could mean. */
  #named(all: readonly Candidate[], time: string): Candidate[] {
    const { names } = this.#matrix.model.columns;
    const bare = withoutSerial(time.replace(/#?\*$/, (end) => (/\)#?\*$/.test(time) ? "" : end)));
    const marked = bare.includes("{}") || bare.split("*").length !== 2 ? bare : bare.replace("*", "{}");
    const fits = (text: string, pattern: string): boolean => new NameIndex([text]).matching(pattern).length > 0;
    const someName = ({ shape }: Slot, test: (name: string) => boolean): boolean =>
      shape.members.some((j) => test(withoutSerial(names[j])));
    const lower = time.toLowerCase();
    const readings: ((candidate: Candidate) => boolean)[] = [
      (candidate) => this.#pattern(candidate) === marked,
      (candidate) =>
        marked.includes("{}") &&
        someName(
          candidate,
          (name) =>
            name.startsWith(marked.split(/\*|\{\}/, 1)[0]) &&
            fits(this.#spelling.marked(name, [candidate.slot], "{}"), marked),
        ),
      // The word before the index, as in `week3`.
      (candidate) =>
        this.#pattern(candidate)
          .toLowerCase()
          .match(/(\p{L}+)_?\{\}/u)?.[1] === lower,
      (candidate) => someName(candidate, (name) => fits(name, bare.replace("{}", "*"))),
      (candidate) => this.#pattern(candidate).toLowerCase().startsWith(lower),
      // The file does not hold what the user calls the index.
      ({ shape, slot }) => shape.isDate[slot] && /^(snapshot|time|timestep|date|t)s?$/.test(lower),
    ];
    const usable = all.filter(({ labels }) => labels.length >= 2);
    for (const reading of readings) {
      const found = usable.filter(reading);
      if (found.length > 0) return found;
    }
    const patterns = usable.map((candidate) => this.#pattern(candidate));
    throw new UserError({
      reason: `"time" is "${time}", which marks no number or date in a column's name`,
      hint:
        patterns.length > 0 ? `Write {} for the step, as in ${listed(patterns)}` : familyHint(time, names, "column"),
    });
  }

  /** The candidates have the most labels first. */
  #choose(all: readonly Candidate[], named: boolean): Candidate {
    if (named && all.length === 1) return all[0];
    const candidates = all.filter(({ labels }) => named || labels.length >= FEWEST_STEPS);
    const { names } = this.#matrix.model.columns;
    const numbered = ({ shape }: Candidate): boolean =>
      shape.members.length >= names.length - 1 && /^_?[a-z]_?\d+$/i.test(names[shape.members[0]]);
    if (candidates.length === 0 || numbered(candidates[0])) {
      throw new UserError({
        reason: `No time index was found in the columns' names, such as ${listed(names)}`,
        hint: NAME_THE_STEPS,
      });
    }
    const isPeriods = (one: Candidate): boolean => isYears(one) && 2 * one.labels.length < candidates[0].labels.length;
    const strengths = candidates.map((candidate) => (isPeriods(candidate) ? 0 : this.#carries(candidate)));
    const strongest = strengths.reduce((most, strength) => Math.max(most, strength), 0);
    const carrying = strongest === 0 ? [] : candidates.filter((_, n) => strengths[n] === strongest);
    const date = candidates.find(({ shape, slot }) => shape.isDate[slot]);
    // Dates are the time, unless they are days with numbered hours.
    const hours = carrying.find(({ shape, slot }) => shape.isDate.includes(true) && !shape.isDate[slot]);
    if (date) {
      const day = hours && all.find(({ shape, slot }) => shape === hours.shape && shape.isDate[slot]);
      return hours && day && this.#continues(hours, day) ? hours : date;
    }

    const [first, ...rest] = carrying.length > 0 ? carrying : candidates;
    const axis = axisThrough(this.#matrix, this.#shapes, first);
    const outdoes = (other: Candidate): boolean => {
      if (other.labels.length < USUAL_STEPS) return false;
      if (carrying.length > 0)
        return first.labels.length < USUAL_STEPS && other.labels.length >= 8 * first.labels.length;
      return (
        bandedShare(this.#matrix, axisThrough(this.#matrix, this.#shapes, other)) > bandedShare(this.#matrix, axis)
      );
    };
    const rival =
      rest.find(
        ({ shape, slot, labels }) =>
          axis.has(shape) && axis.get(shape) !== slot && 2 * labels.length > first.labels.length,
      ) ?? candidates.find((other) => other.shape === first.shape && other !== first && outdoes(other));
    if (rival) {
      const chosen = candidates.find(({ shape, slot }) => shape === rival.shape && slot === axis.get(shape)) ?? first;
      const [a, b] = [chosen, rival].map((one) => `"${this.#pattern(one)}" (${one.labels.length} labels)`);
      throw new UserError({
        reason: `Two indices could be the time: ${a} and ${b}`,
        hint: 'Give the right one as "time" (--time)',
      });
    }
    return first;
  }
}
