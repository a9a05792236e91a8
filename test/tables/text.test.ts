import { expect, test } from "vitest";
import { readText } from "../../src/formats/text.ts";

const read = (...parts) => readText({ name: "a.csv", bytes: Buffer.concat(parts.map((part) => Buffer.from(part))) });

test("Windows-1252 is read with its own punctuation", () => {
  expect(read("Gr", [0xf6, 0xdf], "e ", [0x80, 0x20, 0x93, 0xc9, 0x94], "\r\n")).toBe("Größe € “É”\n");
});

test.each([
  ["Cyrillic in a code page", [[0xcc, 0xee, 0xf1, 0xea, 0xe2, 0xe0]]],
  ["UTF-8 with a stray byte", ["Tromsø ", [0xe9]]],
])("%s is refused, not garbled", (_, parts) => {
  expect(() => read("id\n", ...parts)).toThrow(/^a\.csv:2: .*Save it as UTF-8/);
});
