import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { readHistory } from "../../src/formats/tables/outcomes/read.ts";
import { csv } from "./file.ts";

function read(text, choice = {}) {
  const { outcomes, warnings } = readHistory([csv(text)], choice);
  return { ids: outcomes.ids, variables: outcomes.variables, values: [...outcomes.values], warnings };
}

const [A, B] = ["2025-03-01", "2025-03-02"];
const CLEAN = { ids: [A, B], variables: ["north", "south"], values: [90, 70, 79, 5.5] };
const BODY = `${A},90,70\n${B},79,5.5`;
const LONG = `date,site,value\n${A},north,90\n${B},north,79\n${A},south,70\n${B},south,5.5`;

test.each([
  `date,north,south\n${BODY}`,
  `north,south,when\n90,70,${A}\n79,5.5,${B}`,
  `,day,north,south\n0,${A},90,70\n1,${B},79,5.5`,
  `id|north|south\n${A}|90|70\n${B}|79|5,5`,
  `| id | north | south |\n|---|--:|--:|\n| ${A} | 90 | 70 |\n| ${B} | 79 | 5.5 |`,
  `Sales,daily\nid          north  south\n${A}     90     70\n${B}     79    5.5`,
  `"north" "south"\n"${A}" 90 70\n"${B}" 79 5,5`,
  `# id north south\n${A} 90 70\n${B} 79 5.5`,
  `id\t\tnorth\tsouth\n${A}\t90\t70\n${B}\t79\t5.5`,
  `Daily shop sales\nid, north, south\n${A}, 90, 70\n${B}, 79, 5.5`,
  ["```csv", "id,north,south", BODY, "```"].join("\n"),
  LONG,
  `value,shop,id\n90,north,${A}\n70,south,${A}\n5.5,south,${B}\n79,north,${B}`,
])("%j is read without a word", (text) => {
  expect(read(text)).toEqual({ ...CLEAN, warnings: [] });
});

test.each([
  [`id,north,south\n,kg,kg\n${BODY}`, "line 2 holds units"],
  [`id,north,south\n-,-,-\n${BODY}`, "line 2 holds units"],
  [`date,north,south\nunit,(t),0/1\n${BODY}`, "line 2 holds units"],
  [`,Demand,Demand\nid,north,south\n${BODY}`, "line 1 is left out"],
  [`date,Demand,\n,north,south\n${BODY}`, "the names are those of line 2"],
  [`id,Demand,\n,north,south\n${BODY}`, "lines 1 and 2 are one header"],
  [`,demand,demand\n,north,south\ndate,,\n${BODY}`, "lines 1 and 2 are one header"],
  [`id,north,note,south\n${A},90,"wet, cold",70\n${B},79,,5.5`, 'column "note" holds no numbers'],
  [`region,date,north,south\nwest,${A},90,70\nwest,${B},79,5.5`, 'column "region" holds no numbers'],
  [`id,north,south\n${BODY}\nTotal,169,75.5`, 'line 4 ("Total") is the sum'],
  [`${LONG}\nTotal,,244.5`, 'line 6 ("Total") is the sum'],
  [`${LONG}\nTotal,north,169\nTotal,south,75.5`, 'line 6 ("Total") is the sum'],
])("%j is read with a warning", (text, warning) => {
  expect(read(text)).toEqual({ ...CLEAN, warnings: [expect.stringContaining(warning)] });
});

test.each([
  [LONG.replace(`${B},north,79\n`, ""), `data.csv:4: "${B}" has no row whose "site" is "north"`],
  [`${LONG}\n${A},north,91`, `data.csv:6, column "site": "north" already has a value for "${A}", on line 2`],
  [LONG.replace("79", "?"), 'data.csv:3, column "value": "?" is not a number'],
  ["id,a,b\nx,NA,NA\ny,1,2", 'data.csv:2, column "a": "NA" is not a number'],
  ["id,a,b\nx,-,-\ny,1,2", '"-" is not a number'],
  ["id,a\nx,many\ny,1", '"many" is not a number'],
  ["a,b\n1,$5\n2,$6", '"$5" is not a number'],
  ["a,rhs:b\n1,low\n2,high", '"low" is not a number'],
])("%j is refused", (text, message) => {
  expect(() => read(text)).toThrow(message);
});

test("a long table may have numbered outcomes, probabilities, several values and chosen variables", () => {
  const text = "scenario,probability,node,load\n1,0.25,7,1\n1,0.25,8,2\n2,0.75,7,3\n2,0.75,8,4";
  const { outcomes } = readHistory([csv(text)], { id: "scenario" });
  expect(outcomes).toMatchObject({ variables: ["7", "8"], probabilities: Float64Array.of(0.25, 0.75) });
  expect(read(LONG, { columns: ["south"] }).values).toEqual([70, 5.5]);
  expect(read(LONG, { columns: ["value"] }).ids).toEqual(["1", "2", "3", "4"]);
  const both = read(`date,site,load,price\n${A},n,1,2\n${A},s,3,4\n${B},n,5,6\n${B},s,7,8`);
  expect(both).toMatchObject({ variables: ["load[n]", "load[s]", "price[n]", "price[s]"] });
  expect(both.values).toEqual([1, 3, 2, 4, 5, 7, 6, 8]);
});

test("a long table may have one variable, and a wide one may have columns that repeat", () => {
  expect(read(`date,site,value\n${A},north,1\n${B},north,2`)).toMatchObject({ variables: ["north"], values: [1, 2] });
  const wide = "label,shop,month,x\np,a,1,5\nq,b,1,6\nr,a,2,9\ns,b,2,8";
  expect(read(wide)).toMatchObject({ ids: ["p", "q", "r", "s"], variables: ["month", "x"] });
});

test("a bar in the name of the only column is no delimiter", () => {
  expect(read("load|north\n1\n2").variables).toEqual(["load|north"]);
});

const column = (delimiter, cells, choice = {}) =>
  read([`id${delimiter}x`, ...cells.map((cell, n) => `${n}${delimiter}"${cell}"`)].join("\n"), choice);

describe("thousands marks", () => {
  test.each([",", ";", "\t", "|", " "])("of every kind, with %j between cells", (delimiter) => {
    for (const mark of [",", ".", " ", "\u202f", "'", "’"]) {
      const { values } = column(delimiter, [`1${mark}080`, "948", "972", "660", `12${mark}345`]);
      expect(values).toEqual([1080, 948, 972, 660, 12_345]);
    }
  });

  test("fractions with three decimals stay fractions", () => {
    expect(column(",", ["1.250", "2", "3.125"])).toMatchObject({ values: [1.25, 2, 3.125], warnings: [] });
    expect(column("\t", ["123.456", "124", "130", "101"])).toMatchObject({ values: [123.456, 124, 130, 101] });
    expect(column(",", ["1.125", "500"])).toMatchObject({ values: [1.125, 500], warnings: [expect.any(String)] });
    expect(read("daily demand\n1 234\n2 345").values).toEqual([1234, 2345]);
  });

  test("a real ambiguity names the option that settles it", () => {
    const cells = ["1.081", "948", "972", "660"];
    expect(() => column("\t", cells)).toThrow(/"1.081" could be 1.081 or 1081. Set "decimal-mark: point"/);
    expect(column("\t", cells, { "decimal-mark": "comma" })).toMatchObject({ values: [1081, 948, 972, 660] });
    expect(column("\t", cells, { "decimal-mark": "point" }).values[0]).toBe(1.081);
  });
});

function uniform(seed) {
  const draws = fc.sample(fc.noBias(fc.nat(1e9)), { seed, numRuns: 20_000 });
  let at = 0;
  return (size) => draws[at++ % draws.length] % size;
}

describe("summary rows", () => {
  const draw = uniform(1);
  const random = (height, width, least, range) =>
    Array.from({ length: height }, () => Array.from({ length: width }, () => least + draw(range)));
  const text = (rows) => [rows[0].map((_, c) => `x${c}`), ...rows].join("\n");
  const sums = (rows) => rows[0].map((_, c) => rows.reduce((sum, row) => sum + row[c], 0));

  test("go whatever their label, at either end", () => {
    for (let run = 0; run < 60; run++) {
      const rows = random(20 + draw(60), 2 + draw(4), 50, 100);
      const [sum, mean] = [sums(rows), sums(rows).map((total) => total / rows.length)];
      const tables = [
        [...rows, sum],
        [sum, ...rows],
        [...rows, sum, mean],
      ];
      for (const table of tables) expect(read(text(table)).values).toEqual(rows.flat());
      const dated = rows.map((row, n) => [`${2000 + n}-03-01`, ...row]);
      const rounded = ["Mittel", ...mean.map((value) => value.toFixed(1))];
      expect(read(text([...dated, rounded])).values).toEqual(rows.flat());
    }
  });

  test("are not seen in random tables, however small or coarse", () => {
    for (let run = 0; run < 1000; run++) {
      const rows = random(1 + draw(9), [1, 2, 3, 30][draw(4)], draw(2), [2, 3, 10, 100][draw(4)]);
      expect(read(text(rows)).ids).toHaveLength(rows.length);
    }
  });

  test.each([
    "a,b\n5,7\n5,7\n5,7\n5,7\n5,7\n5,7",
    "a,b\n0,0\n0,0\n0,0",
    "a,b\n10,20\n20,40\n30,60",
    "a,b\n10,10\n10,10\n10,10\n10,10\n40,40",
    "id,a,b\nlow,80,41.5\nhigh,120,58.7\naverage,100,50.1",
    "id,a,b\nbase,101.37,55.21\ns1,91.37,55.21\ns2,111.37,55.21\ns3,101.37,45.21\ns4,101.37,65.21\ns5,101.37,55.21",
    "id,probability,a\np,0.3,1234\nq,0.3,2345\nr,0.3,1717\nTotal,0.1,5296",
  ])("%j keeps every row", (table) => {
    expect(read(table).ids).toHaveLength(table.split("\n").length - 1);
  });
});
