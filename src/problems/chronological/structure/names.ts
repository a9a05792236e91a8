// The numbers and dates in a model's names, any of which may be the step.

/** A number or a date in a name, from `start` up to `end`. A date's value is in milliseconds. */
export interface Index {
  readonly start: number;
  readonly end: number;
  readonly value: number;
  /** A date's label, in ISO form. */
  readonly date?: string;
}

/** The names that differ only in their indices. */
export interface Shape {
  /** The positions of the names. */
  readonly members: number[];
  /** For each index, its value in each name. */
  readonly values: number[][];
  readonly isDate: readonly boolean[];
}

/** linopy ends each name with `#` and a serial number, which is no index. */
export const withoutSerial = (name: string): string => name.replace(/(?<=\))#\d+$/, "");

// Modelling tools drop the space in a timestamp, and write `_` for any character that the LP format forbids.
const CLOCK = String.raw`(?:[T_ ]?([0-2]\d)[:_]([0-5]\d)(?:[:_]([0-5]\d)(?:[._]0{3,9})?)?(?:([+-]\d\d):?(\d\d)|_\d\d:\d\d|_0\d_[03]0)?)?`;
const dateWith = (mark: string): string =>
  String.raw`((?:19|2[01])\d\d)${mark}(0\d|1[0-2])${mark}([0-3]\d)${CLOCK}(?!\d)`;
/** PuLP spells a tuple's parts as Python does. */
const PYTHON_DATE = String.raw`datetime\.date(?:time)?\((\d{4}),_?(\d+),_?(\d+)(?:,_?(\d+),_?(\d+)(?:,_?(\d+))?)?\)`;
const NUMBER = String.raw`\d\d?:\d\d(?::\d\d)?|(?<!\.)\d+\.\d+(?![.\d])|\d+`;

const padded = (part = "0"): string => part.padStart(2, "0");

function meaningOf(match: RegExpExecArray): Pick<Index, "value" | "date"> {
  const parts: readonly (string | undefined)[] = match[1] ? match.slice(1, 9) : match.slice(9);
  const [year, month, day, hour, minute, second, zoneHours = "0", zoneMinutes = "0"] = parts;
  if (year === undefined) return { value: match[0].split(":").reduce((sum, part) => sum * 60 + Number(part), 0) };
  const zone = Number(zoneHours) * 60 + Number(zoneMinutes) * (zoneHours.startsWith("-") ? -1 : 1);
  const [hours, minutes, seconds] = [hour, minute, second].map((part) => Number(part ?? 0));
  const clock = hour === undefined ? "" : ` ${padded(hour)}:${padded(minute)}:${padded(second)}`;
  return {
    value: Date.UTC(Number(year), Number(month) - 1, Number(day), hours, minutes - zone, seconds),
    date: `${year}-${padded(month)}-${padded(day)}${clock}`,
  };
}

/** How one model spells its indices. */
export class Spelling {
  readonly #pattern: RegExp;
  readonly #meanings = new Map<string, Pick<Index, "value" | "date">>();

  constructor(names: readonly string[]) {
    // `2017_10_12` is a date in one model, and step 2017 of unit 12 at bus 10 in another, where few names look like it.
    const triples = names.filter((name) => /(?<!\d)\d{4}_\d+_\d/.test(name));
    const date = new RegExp(dateWith("_"));
    const underscores = 2 * triples.filter((name) => date.test(name)).length > triples.length;
    this.#pattern = new RegExp(`${dateWith(underscores ? "[-/._]" : "[-/.]")}|${PYTHON_DATE}|${NUMBER}`, "g");
  }

  /** The name must be without its serial number. */
  indices(name: string): Index[] {
    const found: Index[] = [];
    for (let match = this.#pattern.exec(name); match; match = this.#pattern.exec(name)) {
      let meaning = this.#meanings.get(match[0]);
      if (!meaning) this.#meanings.set(match[0], (meaning = meaningOf(match)));
      found.push({ start: match.index, end: this.#pattern.lastIndex, value: meaning.value, date: meaning.date });
    }
    return found;
  }

  /** The shapes of the names that have an index, without those that `skipped` flags. */
  shapes(names: readonly string[], skipped?: Uint8Array): Shape[] {
    const shapes = new Map<string, Shape>();
    for (let n = 0; n < names.length; n++) {
      if (skipped?.[n]) continue;
      const name = withoutSerial(names[n]);
      const indices = this.indices(name);
      if (indices.length === 0) continue;
      let key = "";
      let at = 0;
      for (const { start, end, date } of indices) {
        key += name.slice(at, start) + (date ? "\t" : "\n");
        at = end;
      }
      key += name.slice(at);
      let shape = shapes.get(key);
      if (!shape) {
        shape = { members: [], values: indices.map(() => []), isDate: indices.map(({ date }) => date !== undefined) };
        shapes.set(key, shape);
      }
      shape.members.push(n);
      for (let k = 0; k < indices.length; k++) shape.values[k].push(indices[k].value);
    }
    return [...shapes.values()];
  }

  /** The name with `mark` for its indices at `slots`, once for those that only punctuation parts, and `others` for the rest. */
  marked(full: string, slots: readonly number[], mark: string, others?: string): string {
    const name = withoutSerial(full);
    let text = "";
    let at = 0;
    for (const [k, { start, end }] of this.indices(name).entries()) {
      const between = name.slice(at, start);
      if (!slots.includes(k)) text += between + (others ?? name.slice(start, end));
      else if (!slots.includes(k - 1) || !/^[-_,:]+$/.test(between)) text += between + mark;
      at = end;
    }
    return text + name.slice(at);
  }

  /** The indices at `slots`, as a step's label. */
  label(full: string, slots: readonly number[]): string {
    const name = withoutSerial(full);
    const indices = this.indices(name);
    return slots.map((k) => indices[k].date ?? name.slice(indices[k].start, indices[k].end)).join(" ");
  }
}
