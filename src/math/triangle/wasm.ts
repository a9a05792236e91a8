// Just enough of WebAssembly's binary format (chapter 5 of its specification) to write loops as nested calls, which
// read like its folded text format. Instructions keep their names from there.

/** Bytes, nested as they were written. */
export type Code = number | readonly Code[];

/** Node's types leave this global out. */
declare const WebAssembly: {
  validate(bytes: Uint8Array): boolean;
  Module: new (bytes: Uint8Array) => object;
  Memory: new (pages: { initial: number }) => { readonly buffer: ArrayBuffer };
  Instance: new (module: object, imports: object) => { readonly exports: Record<string, Routine> };
};

type Routine = (...parameters: number[]) => void;

const flatten = (code: Code): number[] => (typeof code === "number" ? [code] : code.flatMap(flatten));

/** LEB128, for numbers that are not negative. A signed one must leave bit 6 of its last byte clear. */
const leb = (value: number, limit: number): Code =>
  value < limit ? value : [0x80 | (value & 0x7f), leb(value >>> 7, limit)];
const unsigned = (value: number): Code => leb(value, 0x80);
const signed = (value: number): Code => leb(value, 0x40);

const list = (items: readonly Code[]): Code => [unsigned(items.length), items];
const sized = (code: Code): Code => list(flatten(code));
const name = (text: string): Code => list([...Buffer.from(text)]);
const simd = (opcode: number): Code => [0xfd, unsigned(opcode)];

const operator =
  (opcode: Code) =>
  (...operands: Code[]): Code => [operands, opcode];
/** Addresses are hinted to be multiples of 2^3. */
const load =
  (opcode: Code) =>
  (address: Code, offset = 0): Code => [address, opcode, 3, unsigned(offset)];
const store =
  (opcode: Code) =>
  (address: Code, offset: number, value: Code): Code => [address, value, opcode, 3, unsigned(offset)];

export const i32 = {
  type: 0x7f,
  const: (value: number): Code => [0x41, signed(value)],
  add: operator(0x6a),
  ltU: operator(0x49),
};
export const i64 = {
  type: 0x7e,
  const: (value: number): Code => [0x42, signed(value)],
  load: load(0x29),
  add: operator(0x7c),
  xor: operator(0x85),
  popcnt: operator(0x7b),
};
export const f64 = { store: store(0x39), convertI64S: operator(0xb9) };
export const v128 = {
  type: 0x7b,
  zero: [simd(0x0c), Array.from({ length: 16 }, () => 0)],
  load: load(simd(0x00)),
  load64Splat: load(simd(0x0a)),
  store: store(simd(0x0b)),
};
export const f64x2 = {
  abs: operator(simd(0xec)),
  add: operator(simd(0xf0)),
  sub: operator(simd(0xf1)),
  mul: operator(simd(0xf2)),
};

/** A `loop` that ends in a `br_if`, so its body runs at least once. */
export const doWhile = (body: Code, condition: Code): Code => [0x03, 0x40, body, condition, 0x0d, 0, 0x0b];

export interface Local {
  readonly get: Code;
  set(value: Code): Code;
}

const localAt = (index: number): Local => ({
  get: [0x20, unsigned(index)],
  set: (value) => [value, 0x21, unsigned(index)],
});

/** Writes a function's body. Its parameters are of type i32, and it returns nothing. */
export type Body = (parameters: readonly Local[], declare: (type: number) => Local) => Code;

function encodeFunction(arity: number, body: Body): Code {
  const types: number[] = [];
  const parameters = Array.from({ length: arity }, (_, index) => localAt(index));
  const code = body(parameters, (type) => localAt(arity + types.push(type) - 1));
  return sized([list(types.map((type) => [1, type])), code, 0x0b]);
}

/** Gives an instance of a module a memory of its own. */
export type WasmModule = (bytes: number) => { buffer: ArrayBuffer; routines: Record<string, Routine> };

/** Compiles functions that all take `arity` parameters. Gives nothing on a processor that lacks their instructions. */
export function compile(arity: number, bodies: Readonly<Record<string, Body>>): WasmModule | undefined {
  const entries = Object.entries(bodies);
  const section = (id: number, items: readonly Code[]): Code => [id, sized(list(items))];
  const preamble = [0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
  const types = [[0x60, list(Array.from({ length: arity }, () => i32.type)), list([])]];
  const imports = [[name("host"), name("memory"), 0x02, 0x00, 0]];
  const signatures = entries.map(() => 0);
  const exports = entries.map(([label], index) => [name(label), 0x00, unsigned(index)]);
  const code = entries.map(([, body]) => encodeFunction(arity, body));
  const sections = [section(1, types), section(2, imports), section(3, signatures), section(7, exports)];
  const bytes = Uint8Array.from(flatten([preamble, sections, section(10, code)]));
  if (!WebAssembly.validate(bytes)) return undefined;

  const module = new WebAssembly.Module(bytes);
  return (size) => {
    const memory = new WebAssembly.Memory({ initial: Math.ceil(size / 2 ** 16) });
    return { buffer: memory.buffer, routines: new WebAssembly.Instance(module, { host: { memory } }).exports };
  };
}
