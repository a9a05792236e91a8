// Damaged files must come out as messages. FUZZ_RUNS sets a longer search.
import fc from "fast-check";
import { expect, test } from "vitest";
import { UserError } from "../../src/task/errors.ts";
import { readHistory } from "../../src/formats/tables/outcomes/read.ts";
import { asTable } from "../../src/formats/tables/convert/to-csv.ts";
import { renderMistakes } from "../../src/engine/pipeline/render.ts";
import { contract, mistakes } from "../pipeline/fakes.ts";
import { csv } from "./file.ts";
import { date, workbook } from "./xlsx.ts";

const settings = { seed: 1, numRuns: Number(process.env.FUZZ_RUNS ?? 300) };

const edited = (original, pieces) =>
  fc
    .array(fc.tuple(fc.noBias(fc.nat(original.length)), fc.nat(8), fc.constantFrom("", ...pieces)), {
      minLength: 1,
      maxLength: 4,
    })
    .map((edits) =>
      edits.reduce((text, [at, cut, piece]) => text.slice(0, at) + piece + text.slice(at + cut), original),
    );

async function readsOrRefuses(content) {
  const result = await asTable(csv(content))
    .then((file) => readHistory([file], {}).outcomes)
    .catch((error) => {
      if (error instanceof UserError) return error;
      throw error;
    });
  if (result instanceof UserError) {
    expect(result.fields.place?.file).toBe("data.csv");
    return;
  }
  expect(result.values).toHaveLength(result.ids.length * result.variables.length);
  expect([...result.values, ...result.probabilities].every(Number.isFinite)).toBe(true);
}

const TABLE_PIECES = [...'",;\t\n\r .%-e\0\uFEFFé'.split(""), '""', '" "', "id", "1e999", "1,234", "__proto__", "\n\n"];

test("tables", async () => {
  const tables = ['Title\nid,probability,"a b",c\np,0.5,1.5,yes\n"q",50%,"2,5",0\n', '"a";"b"\n"1";1,5;2\n"2";3;4'];
  const texts = fc.oneof(
    ...tables.map((table) => edited(table, TABLE_PIECES)),
    fc.uint8Array(),
    fc.string({ unit: fc.constantFrom(...TABLE_PIECES, "1", "x") }),
  );
  await fc.assert(fc.asyncProperty(texts, readsOrRefuses), settings);
});

test("workbooks", async () => {
  const whole = workbook({
    Data: [
      ["id", "x"],
      [date(45_000), 1],
    ],
  }).toString("latin1");
  const xml = '<row r="1"><c r="A1" t="str"><v>x</v></c></row><row r="2"><c r="A2" s="1"><v>1</v></c></row>';
  const files = fc.oneof(
    edited(whole, ["\0", "\xff\xff"]).map((text) => Buffer.from(text, "latin1")),
    edited(xml, ["<", ">", '"', "1e99", "99999999", "ZZZZZZ", "-", "&"]).map((Data) => workbook({ Data })),
  );
  await fc.assert(fc.asyncProperty(files, readsOrRefuses), settings);
});

function plansOrLocates(text) {
  const found = mistakes(text);
  if (found.length > 0) expect(renderMistakes(found)).toMatch(/p\.yaml:\d+:\d+/);
}

test("pipelines", () => {
  const words = [
    "&a ",
    "*a",
    "<<: ",
    "!!binary ",
    "!!set ",
    "!!omap ",
    "!!pairs ",
    "? ",
    "- ",
    "---\n",
    "%YAML 1.1\n---\n",
    "$seed",
    "${",
    ".inf",
    ".nan",
    "1e99",
    "null",
    "__proto__",
    "constructor",
    "[]",
    "{}",
  ];
  fc.assert(fc.property(edited(contract, [..."[]{}:,#\"'|>\n\t $-0".split(""), ...words]), plansOrLocates), settings);
});

test.each([
  ["deep lists", "[".repeat(5000) + "]".repeat(5000)],
  ["deep mappings", `stages: ${"{a: ".repeat(700)}1${"}".repeat(700)}`],
  ["ordered mappings", "stages: !!omap [a: 1]"],
  ["pairs", "stages: { a: { uses: sample, needs: !!pairs [a: 1] } }"],
])("a pipeline of %s", (_, text) => {
  expect(renderMistakes(mistakes(text))).toMatch(/p\.yaml:\d+:\d+/);
});

test.each([
  ["a long unclosed quote", `x\n"${"a".repeat(5e6)}`],
  ["a long run of carriage returns", `x${"\r".repeat(2e5)}1`],
])("a table with %s", (_, text) => readsOrRefuses(text));
