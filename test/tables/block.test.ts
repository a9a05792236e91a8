// The layouts are those of grid operators and weather services. The words and the numbers are made up.
import { expect, test } from "vitest";
import { readSeries } from "../../src/formats/series/read.ts";
import { asTable } from "../../src/formats/tables/convert/to-csv.ts";
import { readHistory } from "../../src/formats/tables/outcomes/read.ts";
import { csv } from "./file.ts";

const range = (count) => Array.from({ length: count }, (_, n) => n);
const [day, hour] = [(n) => 13 + Math.floor(n / 24), (n) => `${n % 24}`.padStart(2, "0")];
const stamp = (n) => `2021-06-${day(n)} ${hour(n)}:00`;
const lines = (write, count = 48) => range(count).map(write).join("\n");
const BODY = lines((n) => `${stamp(n)},${n}`);
const PARTS = lines((n) => `2021,6,${day(n)},${n % 24},0,${n},,`);
const TAGGED = lines((n) => `D,GRID,SUM,4,"${stamp(n)}",${n}`);
const changed = (cell) => `time,x\n${lines((n) => `${stamp(n)},${n < 48 ? n : cell}`, 72)}`;

async function read(text, choice = {}, period = "day") {
  const { outcomes, warnings } = readSeries([await asTable(csv(text))], choice, period);
  return { columns: outcomes.periods.columns, values: [...outcomes.values], said: warnings.join("\n") };
}

test.each([
  ["comments", `# Roof, 1.5, 2\n# {"a": {"b": "c", "d": 1}}\n#\ntime,x\n${BODY}`, /^$/],
  ["many comments", `${lines((n) => `# note; ${n}`, 150)}\n\ntime,x\n${BODY}`, /^$/],
  ["comments without a space", `#Roof,1.5,2\n#Tilt,30\ntime,x\n${BODY}`, /lines 1 .* to 2 are above/],
  ["a title with a year", `Load, 2021\ntime,x\n${BODY}`, /^$/],
  ["facts in words", `Region,North\nUnit,MW\n\ntime,x\n${BODY}`, /^$/],
  ["facts in numbers", `Latitude,45.1\nLongitude,8\ntime,x\n${BODY}`, /lines 1 .* to 2 are above/],
  [
    "a wider site table",
    `A,B,C,D,E,F,G,H,I\nM,7,-,1,2,3,4,c,v3\nYear,Month,Day,Hour,Minute,x,,\n${PARTS}`,
    /to 2 are above/,
  ],
  [
    "a padded site table",
    `A,B,C,D,E,F,G,H\nM,7,-,1,2,3,4,5\nYear,Month,Day,Hour,Minute,x,,\n${PARTS}`,
    /to 2 are above/,
  ],
  ["units", `lat,lon\n1,2\ntime,x\nUTC,MW\n${BODY}`, /line 4 holds units/],
  [
    "a table of months above, and a key below",
    `Height (m):\t250\nmonth,year\n${lines((n) => `${n + 1},2010`, 12)}\ntime(UTC),x\n${lines((n) => `202106${day(n)}:${hour(n)}10,${n}`)}\n\nx: power (W)\n\nOffice (c) Union, 2001-2024`,
    /to 14 are above.*\n.*lines 65 .* to 67 are below/,
  ],
  ["a copyright line", `time,x\n${BODY}\nWeather Office, 2025`, /line 50 .* is below/],
  ["a count of rows", `time,x,\n${BODY.replaceAll("\n", ",\n")},\nFTR,48`, /line 50 .* is below/],
  ["a note below dates in parts", `Year,Month,Day,Hour,Minute,x,,\n${PARTS}\nSource: a model`, /line 50 .* is below/],
  [
    "tagged records",
    `C,SYS,REPORT,OP,PUBLIC,2021/06/15,04:05:00,7\nI,GRID,SUM,4,TIME,x\n${TAGGED}\nC,"END OF REPORT",51`,
    /line 51 .* is below/,
  ],
  [
    "several tagged tables",
    `I,GRID,CASE,2,TIME,a,b\nD,GRID,CASE,2,${stamp(0)},1,2\nI,GRID,SUM,4,TIME,x\n${TAGGED}\nI,GRID,LINK,1,TIME,a,b,c\nD,GRID,LINK,1,${stamp(0)},1,2,3`,
    /to 2 are above.*\n.*lines 52 .* to 53 are below/,
  ],
  [
    "a header that comes again",
    `time,x\n${BODY.replace(stamp(24), `time,x\n${stamp(24)}`)}`,
    /repeated headers.*line 26/,
  ],
  ["a comment among the rows", `time,x\n${BODY.replace(stamp(24), `# new meter\n${stamp(24)}`)}`, /comments.*line 26/],
  ["a quoted word in a title", `"Roof" array\ntime,x\n${BODY}`, /^$/],
  ["pandas' named levels", `name,x\nunit,MW\nsnapshot,\n${BODY}`, /line 2 holds units/],
  [
    "empty rows between its steps",
    `time,x\n${lines((n) => `${stamp(n)},${n}\n${stamp(n).replace(":00", ":30")},`)}`,
    /blank rows between/,
  ],
  ["a column of dashes", `time,x,y\n${lines((n) => `${stamp(n)},${n},-`)}`, /"y" holds no numbers/],
  ["a sparse column", `time,y,x\n${lines((n) => `${stamp(n)},${n ? "" : 9},${n}`)}`, /every period are left out: "y"/],
  ...["ND", "n/e", "k.A.", "***"].map((mark) => [mark, changed(mark), /missing where it says .* line 50 of "x"/]),
])("a series is found beside %s", async (_, text, said) => {
  expect(await read(text)).toEqual({ columns: ["x"], values: range(48), said: expect.stringMatching(said) });
});

test.each([
  [`time,x\n${BODY.replace(",0", ",1O")}`, /:2.*"1O"/],
  [`time,x\n${BODY}O`, /:49.*"47O"/],
  [`time,x\n${BODY.replace(stamp(47), "tomorrow")}`, /:49.*"tomorrow"/],
  [`time,x\n${BODY.replace(stamp(0), "today")}`, /:2.*"today"/],
  [`time,x\n${BODY.replace(stamp(9), `see the note\n${stamp(9)}`)}`, /:11.*"see the note"/],
  [changed("twelve"), /:50.*"twelve"/],
  [changed("１２"), /:50.*"１２"/],
  [BODY, /:1.*Add a header/],
  [`HDR,LOAD\n${lines((n) => `L,20210613,${n + 1},${n}`)}\nFTR,48`, /Add a header/],
])("a mistake is not taken for a note, case %#", (text, message) => expect(read(text)).rejects.toThrow(message));

test("a sparse column that is asked for is not left out, and a code for no value is pointed out", async () => {
  const text = `time,y,x\n${lines((n) => `${stamp(n)},${n ? "" : 9},${n}`)}`;
  await expect(read(text, { columns: ["x", "y"] })).rejects.toThrow(/no complete day.*"columns"/);
  expect((await read(changed("-9999"))).said).toMatch(/"-9999" .* is read as a number/);
});

test("rows that hold only a forecast, between the steps of the other columns, are left out", async () => {
  const text = `time,x,y,plan\n${lines((n) => `${stamp(n)},${n},1,2\n${stamp(n).replace(":00", ":30")},,,3`)}`;
  const { columns, values, said } = await read(text);
  expect([columns, values.slice(0, 24)]).toEqual([["x", "y", "plan"], range(24)]);
  expect(said).toContain("blank rows between");
});

test("outcomes without dates are found too", () => {
  const { outcomes, warnings } = readHistory(
    [csv("Year,2024\nShops,2\nid,a,b\np,1,-\nq,2,-\nr,4,-\nSource: our tills")],
    {},
  );
  expect([outcomes.ids, [...outcomes.values]]).toEqual([
    ["p", "q", "r"],
    [1, 2, 4],
  ]);
  expect(warnings).toHaveLength(3);
});

test.each([0, 60])("an EPW file is read, with %i as its minute", async (minute) => {
  const site = `LOCATION,X,-,1\nDESIGN CONDITIONS,0\nA,0\nB,1,2\nC,No\nCOMMENTS 1,"a" b\nCOMMENTS 2,\nDATA PERIODS,1,1,Data`;
  const text = `${site}\n${lines((n) => `2021,6,${day(n)},${(n % 24) + 1},${minute},?9,${n},99.9,${range(27).join()}`)}`;
  const { values, said } = await read(text, { columns: ["dry_bulb_temperature"] });
  expect(values).toEqual(range(48));
  expect(said).toContain('99.9 in "dew_point_temperature"');
});
