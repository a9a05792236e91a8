// The bytes of an artifact. docs/internals/store-format.md describes the format.
import { createHash } from "node:crypto";
import type { Ref } from "../../task/ref.ts";

const ARRAYS = { f64: Float64Array, f32: Float32Array, i32: Int32Array, u32: Uint32Array, u8: Uint8Array };
type NumericArray = Float64Array | Float32Array | Int32Array | Uint32Array | Uint8Array;

/** The first line of an artifact: enough to follow its links without reading the rest. */
export interface Header {
  readonly kind: string;
  readonly links: readonly string[];
  /** The length of the JSON value that follows. */
  readonly json: number;
}

/** `bytes` is a Float64Array of whole numbers from 0 to 255, such as binary outcomes, stored at an eighth the size. */
type Escape =
  | { readonly $: keyof typeof ARRAYS | "bytes"; readonly at: number; readonly length: number }
  | { readonly $: "number"; readonly text: string }
  | { readonly $: "object"; readonly entries: readonly [string, unknown][] };

const padding = (length: number): number => -length & 7;

const isEscape = (value: object): value is Escape => Object.hasOwn(value, "$");

function isRef(value: object): value is Ref {
  return "kind" in value && "hash" in value && typeof value.hash === "string" && /^[0-9a-f]{64}$/.test(value.hash);
}

function fitsBytes(array: Float64Array): boolean {
  for (let i = 0; i < array.length; i++) if (array[i] !== (array[i] & 255)) return false;
  return true;
}

function storedForm(value: object): [keyof typeof ARRAYS | "bytes", NumericArray] | undefined {
  if (value instanceof Float64Array) return fitsBytes(value) ? ["bytes", new Uint8Array(value)] : ["f64", value];
  if (value instanceof Float32Array) return ["f32", value];
  if (value instanceof Int32Array) return ["i32", value];
  if (value instanceof Uint32Array) return ["u32", value];
  return value instanceof Uint8Array ? ["u8", value] : undefined;
}

/** An artifact's header, value and padding, and then its arrays. */
function encode(kind: string, root: unknown): { text: string; arrays: Uint8Array[] } {
  const links = new Set<string>();
  const arrays: Uint8Array[] = [];
  let at = 0;

  const plain = (value: unknown): unknown => {
    if (typeof value === "number" && !Number.isFinite(value)) return { $: "number", text: String(value) };
    if (typeof value !== "object" || value === null) return value;
    if (Array.isArray(value)) return value.map(plain);
    const stored = ArrayBuffer.isView(value) && storedForm(value);
    if (stored) {
      const [type, array] = stored;
      const escape: Escape = { $: type, at, length: array.length };
      arrays.push(new Uint8Array(array.buffer, array.byteOffset, array.byteLength));
      arrays.push(new Uint8Array(padding(array.byteLength)));
      at += array.byteLength + padding(array.byteLength);
      return escape;
    }
    const tag = Object.prototype.toString.call(value);
    if (tag !== "[object Object]") throw new TypeError(`an artifact cannot hold a ${tag.slice(8, -1)}`);
    if (isRef(value)) links.add(value.hash);
    const entries: [string, unknown][] = [];
    for (const name of Object.keys(value).sort()) {
      const field: unknown = Reflect.get(value, name);
      if (field !== undefined) entries.push([name, plain(field)]);
    }
    return "$" in value ? { $: "object", entries } : Object.fromEntries(entries);
  };

  const json = JSON.stringify(plain(root) ?? null);
  const header: Header = { kind, links: [...links].sort(), json: Buffer.byteLength(json) };
  const line = `${JSON.stringify(header)}\n`;
  return { text: line + json + " ".repeat(padding(Buffer.byteLength(line) + header.json)), arrays };
}

/** Equal values give equal bytes, whatever their key order. The parts are views: a large array is never copied. */
export function encodeArtifact(kind: string, root: unknown): Uint8Array[] {
  const { text, arrays } = encode(kind, root);
  return [Buffer.from(text), ...arrays];
}

/** Replaces the escapes within a parsed value, innermost first. A reviver in `JSON.parse` is several times slower. */
function revived(value: object, revive: (escape: Escape) => unknown): unknown {
  if (Array.isArray(value)) {
    for (let k = 0; k < value.length; k++) {
      const item: unknown = value[k];
      if (typeof item === "object" && item !== null) value[k] = revived(item, revive);
    }
    return value;
  }
  for (const name of Object.keys(value)) {
    const field: unknown = Reflect.get(value, name);
    if (typeof field === "object" && field !== null) Reflect.set(value, name, revived(field, revive));
  }
  return isEscape(value) ? revive(value) : value;
}

/** Only for bytes that matched their hash, which is what vouches for their shape. */
function parse<T>(bytes: Uint8Array, revive?: (escape: Escape) => unknown): T {
  const text = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString();
  // oxlint-disable-next-line typescript/no-unsafe-assignment
  const holder: [T] = [JSON.parse(text)];
  if (revive && text.includes('"$"')) revived(holder, revive);
  return holder[0];
}

export function decodeHeader(bytes: Uint8Array): Header {
  return parse(bytes.subarray(0, bytes.indexOf(10)));
}

/** The arrays in the result are views of `bytes`, where its alignment allows. */
export function decodeArtifact<T = unknown>(bytes: Uint8Array): T {
  const aligned = bytes.byteOffset % 8 === 0 ? bytes : new Uint8Array(bytes);
  const start = aligned.indexOf(10) + 1;
  const end = start + decodeHeader(aligned).json;
  const base = aligned.byteOffset + end + padding(end);
  return parse(aligned.subarray(start, end), (value) => {
    if (value.$ === "number") return Number(value.text);
    if (value.$ === "object") return Object.fromEntries(value.entries);
    if (value.$ === "bytes") return new Float64Array(new Uint8Array(aligned.buffer, base + value.at, value.length));
    const View: new (buffer: ArrayBufferLike, offset: number, length: number) => NumericArray = ARRAYS[value.$];
    return new View(aligned.buffer, base + value.at, value.length);
  });
}

/** Node's hashing and file calls take less than 2 GB at a time. */
export function* slices(parts: readonly Uint8Array[]): Generator<Uint8Array> {
  const size = 2 ** 28;
  for (const part of parts) for (let at = 0; at < part.length; at += size) yield part.subarray(at, at + size);
}

export function hashOf(parts: readonly Uint8Array[]): string {
  const hash = createHash("sha256");
  for (const slice of slices(parts)) hash.update(slice);
  return hash.digest("hex");
}

/** The hash of any value that an artifact could hold. */
export function fingerprint(value: unknown): string {
  const { text, arrays } = encode("", value);
  return arrays.length > 0 ? hashOf([Buffer.from(text), ...arrays]) : createHash("sha256").update(text).digest("hex");
}
