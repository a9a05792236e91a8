// The inner loops of the distance matrix. Each compares a run of rows with a panel of 16 outcomes, which is stored
// coordinate by coordinate. Every pair has a sum of its own, so no addition waits for the one before it, and each sum
// takes its terms in the same order as `measureOf`, so the two agree to the last bit.
import { compile, doWhile, f64, f64x2, i32, i64, v128 } from "./wasm.ts";
import type { Body, Code, Local, WasmModule } from "./wasm.ts";

export const panelSize = 16;
/** A coordinate is a double, or a word of 64 binary ones. */
const cell = 8;
const stride = panelSize * cell;

const advance = (pointer: Local, bytes: number): Code => pointer.set(i32.add(pointer.get, i32.const(bytes)));

/** One sweep along a row, for as many of the panel's outcomes as have room in registers. */
interface Sweep {
  readonly start: Code;
  step(ownCell: Code, panelCells: Code): Code;
  finish(results: Code): Code;
}

/** All five parameters are addresses, and neither range is empty. It writes 16 doubles for each row. */
const kernel =
  (sweepsOf: (declare: (type: number) => Local) => Sweep[]): Body =>
  ([panel, panelEnd, row, rowsEnd, results], declare) => {
    const [own, others] = [declare(i32.type), declare(i32.type)];
    const sweeps = sweepsOf(declare).map((sweep) => [
      own.set(row.get),
      others.set(panel.get),
      sweep.start,
      doWhile(
        [sweep.step(own.get, others.get), advance(own, cell), advance(others, stride)],
        i32.ltU(others.get, panelEnd.get),
      ),
      sweep.finish(results.get),
    ]);
    return doWhile([sweeps, row.set(own.get), advance(results, stride)], i32.ltU(row.get, rowsEnd.get));
  };

/** Counts the bits that differ, for four outcomes a sweep. */
const bits = kernel((declare) => {
  const word = declare(i64.type);
  const counts = Array.from({ length: 4 }, () => declare(i64.type));
  return Array.from({ length: panelSize / counts.length }, (_, sweep): Sweep => {
    const offset = (place: number): number => (sweep * counts.length + place) * cell;
    return {
      start: counts.map((count) => count.set(i64.const(0))),
      step: (own, others) => [
        word.set(i64.load(own)),
        counts.map((count, c) =>
          count.set(i64.add(count.get, i64.popcnt(i64.xor(word.get, i64.load(others, offset(c)))))),
        ),
      ],
      finish: (results) => counts.map((count, c) => f64.store(results, offset(c), f64.convertI64S(count.get))),
    };
  });
});

/** Sums a term of each difference, for two outcomes an instruction. */
const reals = (term: (apart: Code) => Code): Body =>
  kernel((declare) => {
    const [value, apart] = [declare(v128.type), declare(v128.type)];
    const sums = Array.from({ length: panelSize / 2 }, () => declare(v128.type));
    const sweep: Sweep = {
      start: sums.map((sum) => sum.set(v128.zero)),
      step: (own, others) => [
        value.set(v128.load64Splat(own)),
        sums.map((sum, s) => [
          apart.set(f64x2.sub(v128.load(others, 2 * s * cell), value.get)),
          sum.set(f64x2.add(sum.get, term(apart.get))),
        ]),
      ],
      finish: (results) => sums.map((sum, s) => v128.store(results, 2 * s * cell, sum.get)),
    };
    return [sweep];
  });

let compiled: WasmModule | undefined;

/** The routines `bits`, `l1` and `l2`, or nothing on a processor without SIMD. */
export function kernels(): WasmModule | undefined {
  return (compiled ??= compile(5, { bits, l1: reals(f64x2.abs), l2: reals((apart) => f64x2.mul(apart, apart)) }));
}
