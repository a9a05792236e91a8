import fc from "fast-check";
import { expect, test } from "vitest";
import { decodeArtifact, decodeHeader, encodeArtifact, fingerprint } from "../../src/engine/store/codec.ts";

const bytes = (value) => Buffer.concat(encodeArtifact("thing", value));
const number = fc.double().map((x) => x + 0);

const { value } = fc.letrec((tie) => ({
  value: fc.oneof(
    { depthSize: "small" },
    fc.constantFrom(null, true),
    number,
    fc.string({ unit: "binary" }),
    fc.array(number).map((list) => Float64Array.from(list)),
    fc.array(fc.nat(255)).map((list) => Float64Array.from(list)),
    fc.float32Array(),
    fc.int32Array(),
    fc.uint32Array(),
    fc.uint8Array(),
    fc.array(tie("value")),
    fc.dictionary(fc.oneof(fc.constantFrom("$", "at", "__proto__"), fc.string()), tie("value"), {
      noNullPrototype: true,
    }),
  ),
}));

test("every value reads back as it was written, at any alignment", () => {
  const roundTrip = (original, shift) => {
    const shifted = Buffer.concat([Buffer.alloc(shift), bytes(original)]).subarray(shift);
    expect(decodeArtifact(shifted)).toEqual(original);
  };
  fc.assert(fc.property(value, fc.nat(8), roundTrip), { seed: 1, numRuns: 500 });
});

test("key order and absent fields do not change the bytes, and values do", () => {
  expect(fingerprint({ a: 1, b: 2, c: undefined })).toBe(fingerprint({ b: 2, a: 1 }));
  const different = [1, "1", [1], Float64Array.of(1), Uint8Array.of(1), Infinity, "Infinity", null, NaN];
  expect(new Set(different.map(fingerprint)).size).toBe(different.length);
});

test("the header lists the links", () => {
  const ref = { kind: "outcomes", hash: "a".repeat(64) };
  expect(decodeHeader(bytes({ deep: [ref, ref] }))).toMatchObject({ kind: "thing", links: [ref.hash] });
});

test("a value that would be stored as nothing is refused", () => {
  expect(() => bytes({ names: new Map([[1, 2]]) })).toThrow("cannot hold a Map");
});
