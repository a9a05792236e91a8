// The compact file in which Python hands over a model of a whole horizon, with its library's own coordinates.
// It is numpy's .npz: a zip archive of little-endian .npy arrays.
import { unzipSync } from "fflate";
import type { ChronologicalProblem } from "../model/chronology.ts";
import type { LinearModel } from "../model/linear/model.ts";
import { summarise, UserError } from "../task/errors.ts";
import type { SourceFile } from "../task/task.ts";

/** For each column or row: its family's position in `names` and its step, which are both -1 if it has no step. */
interface Coordinates {
  readonly names: readonly string[];
  readonly family: Int32Array;
  readonly step: Int32Array;
}

export interface Compact extends Pick<ChronologicalProblem, "captions"> {
  readonly model: LinearModel;
  readonly labels: readonly string[];
  readonly times?: Float64Array;
  readonly lengths?: Float64Array;
  readonly breaks: readonly number[];
  readonly columns: Coordinates;
  readonly rows: Coordinates;
}

function check(holds: boolean, fault: string): asserts holds {
  if (!holds) throw new Error(fault);
}

const isRecord = (value: unknown): value is Record<string, unknown> => typeof value === "object" && value !== null;
const isTexts = (value: unknown): value is string[] =>
  Array.isArray(value) && value.every((item) => typeof item === "string");
const isNumbers = (value: unknown): value is number[] =>
  Array.isArray(value) && value.every((item) => Number.isFinite(item));

/** A copy of the array's data, which aligns it. */
function dataOf(parts: Record<string, Uint8Array | undefined>, name: string, type: string): ArrayBuffer {
  const bytes = parts[`${name}.npy`];
  check(bytes !== undefined, `it has no array "${name}"`);
  const part = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  const start = part[6] === 1 ? 10 + part.readUInt16LE(8) : 12 + part.readUInt32LE(8);
  check(part.toString("latin1", 0, start).includes(`${type}'`), `"${name}" is not of the type ${type}`);
  return new Uint8Array(bytes.subarray(start)).buffer;
}

function captionsOf(given: unknown): Compact["captions"] {
  if (!isRecord(given)) return undefined;
  return Object.fromEntries(
    Object.entries(given).map(([key, caption]) => {
      check(isRecord(caption) && typeof caption.name === "string", `the caption of "${key}" has no name`);
      return [key, { name: caption.name, ...(typeof caption.unit === "string" && { unit: caption.unit }) }];
    }),
  );
}

function unpacked(bytes: Uint8Array): Compact {
  // Only stored parts are read, so nothing is larger than the file.
  const parts = unzipSync(bytes, { filter: ({ compression }) => compression === 0 });
  const sized = <T extends { readonly length: number }>(name: string, array: T, length = array.length): T => {
    check(array.length === length, `"${name}" has ${array.length} numbers and not ${length}`);
    return array;
  };
  const reals = (name: string, length?: number): Float64Array => {
    const array = sized(name, new Float64Array(dataOf(parts, name, "<f8")), length);
    check(!array.includes(NaN), `"${name}" holds a NaN`);
    return array;
  };
  const whole = (name: string, length?: number): Int32Array =>
    sized(name, new Int32Array(dataOf(parts, name, "<i4")), length);

  const about: unknown = JSON.parse(new TextDecoder().decode(dataOf(parts, "about", "u1")));
  check(isRecord(about), '"about" is no object');
  const { sense, offset, labels } = about;
  const [lengths, breaks] = [about.lengths ?? undefined, about.breaks ?? []];
  check((sense === "minimise" || sense === "maximise") && typeof offset === "number", "it has no sense or no offset");
  check(isTexts(labels) && isNumbers(breaks), "its labels or breaks are no list");
  check(
    lengths === undefined || (isNumbers(lengths) && lengths.length === labels.length),
    "it has not one length for each step",
  );

  const marks = labels.map((label) => label.replace(/ (?=\d\d:)/, "T").replace(/\s/g, "_"));
  const side = (what: string, count: number): { coordinates: Coordinates; members: string[] } => {
    const names = about[`${what}_families`];
    check(isTexts(names), `it has no "${what}_families"`);
    const [family, step] = [whole(`${what}_family`, count), whole(`${what}_step`, count)];
    const members = Array.from(family, (f, n) => {
      check(
        f >= 0 && f < names.length && step[n] >= -1 && step[n] < labels.length,
        `a ${what}'s family or step is unknown`,
      );
      return step[n] < 0 ? names[f] : names[f].replace("*", () => marks[step[n]]);
    });
    return { coordinates: { names, family: family.map((f, n) => (step[n] < 0 ? -1 : f)), step }, members };
  };

  const [cost, rowLower, values] = [reals("cost"), reals("row_lower"), reals("values")];
  const [width, height] = [cost.length, rowLower.length];
  const [rowUpper, starts, rowOf] = [
    reals("row_upper", height),
    whole("starts", width + 1),
    whole("rows", values.length),
  ];
  check(
    starts[0] === 0 && starts[width] === values.length && starts.every((start, j) => j === 0 || start >= starts[j - 1]),
    '"starts" does not rise to the last entry',
  );
  for (let j = 0; j < width; j++) {
    for (let e = starts[j]; e < starts[j + 1]; e++) {
      check(
        rowOf[e] > (e > starts[j] ? rowOf[e - 1] : -1) && rowOf[e] < height,
        '"rows" does not rise within a column',
      );
    }
  }
  const [columns, rows] = [side("column", width), side("row", height)];
  const integer = sized("integer", new Uint8Array(dataOf(parts, "integer", "u1")), width);
  const times = Float64Array.from(labels, (label) => {
    const [, day, clock = "00:00"] = /(\d{4}-\d\d-\d\d)(?:[ T](\d\d:[\d:]+))?$/.exec(label) ?? [];
    return Date.parse(`${day}T${clock}Z`);
  });
  return {
    model: {
      sense,
      offset,
      columns: { names: columns.members, cost, lower: reals("lower", width), upper: reals("upper", width), integer },
      rows: {
        names: rows.members,
        lower: rowLower,
        upper: rowUpper,
        rhs: rowUpper.map((upper, i) => [upper, rowLower[i]].find(Number.isFinite) ?? 0),
      },
      matrix: { starts, rows: rowOf, values },
    },
    labels,
    times: times.includes(NaN) ? undefined : times,
    lengths: lengths?.every((length) => length > 0) ? Float64Array.from(lengths) : undefined,
    breaks,
    columns: columns.coordinates,
    rows: rows.coordinates,
    captions: captionsOf(about.captions),
  };
}

export function readCompact(file: SourceFile): Compact {
  try {
    return unpacked(file.bytes);
  } catch (error) {
    throw new UserError({
      place: { file: file.name },
      reason: `this zip archive is not a model from fewcast's Python package (${summarise(error)})`,
      hint: "Give an LP or MPS file, gzipped or not",
    });
  }
}
