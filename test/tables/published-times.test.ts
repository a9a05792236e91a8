import { expect, test } from "vitest";
import { readSeries } from "../../src/formats/series/read.ts";
import { localTimeIn } from "../../src/formats/tables/convert/local-time.ts";

const range = (count, from = 0) => Array.from({ length: count }, (_, n) => from + n);
const at = (start, hours) => new Date(Date.parse(`${start}T00:00Z`) + hours * 3_600_000).toISOString();
const iso = (start, hours) => at(start, hours).slice(0, 16).replace("T", " ");
const two = (number) => `${number}`.padStart(2, "0");
/** The value in each row is the number of the row. */
const csv = (header, stamps) => [header, ...stamps.map((stamp, n) => `${stamp},${n}`)].join("\n");
function read(texts, choice = {}, period = "day") {
  const files = [texts].flat().map((text, n) => ({ name: `${"abcd"[n]}.csv`, bytes: Buffer.from(text) }));
  const { outcomes, warnings } = readSeries(files, choice, period);
  return { ...outcomes, values: [...outcomes.values], said: warnings.join("\n") };
}

const JUNE = "2025-06-02";
const day = (n) => iso(JUNE, n).slice(0, 10);
const twelve = (n) => `${n % 12 || 12} ${n % 24 < 12 ? "a" : "p"}.m.`;
test.each([
  ["Timestamp (Hour Ending)", (n) => `${day(n + 1)} ${twelve(n + 1)} MDT`],
  ["time", (n) => `${iso(JUNE, n)} (CEST)`],
  ["time", (n) => `${iso(JUNE, n)}:00 SAST`],
  ["time", (n) => `${at(JUNE, n).slice(0, 16)}+02:00[Europe/Berlin]`],
  ["time", (n) => `${day(n).replaceAll("-", "")}:${two(n % 24)}10`],
  ["MTU (CET/CEST)", (n) => `${iso(JUNE, n)} – ${iso(JUNE, n + 1)}`],
  ["date,from - to", (n) => `${day(n)},${two(n % 24)}:00-${two((n % 24) + 1)}:00`],
  ["intervalEnd", (n) => iso(JUNE, n + 1)],
  ["END_TIME", (n) => iso(JUNE, n + 1)],
  ["Datum bis", (n) => iso(JUNE, n + 1)],
  ["timestamp", (n) => (45_810 + n / 24).toFixed(5)],
  ["when", (n) => (45_810 + n / 24).toFixed(8)],
  ["date,hour", (n) => `${45_810 + Math.floor(n / 24)},${n % 24}`],
  ["time", (n) => Date.parse(at(JUNE, n)) / 1000],
  ["year,month,day,hour", (n) => `2025.0,6.0,${2 + Math.floor(n / 24)}.0,${n % 24}.0`],
  ["year,month,day,hour,minute", (n) => `2025,6,${2 + Math.floor(n / 24)},${(n % 24) + 1},60`],
  ["date,time", (n) => `${day(n)},${two(n % 24)}00`],
  ["date,hour", (n) => `${day(n)},${100 * ((n % 24) + 1)}`],
  ["date,hours", (n) => `${day(n)},${two(n % 24)} - ${two((n + 1) % 24)}`],
  ["date,time", (n) => `${day(n)},${((n % 24) / 24).toFixed(6)}`],
  ["date,time", (n) => `${day(n)},${two((n + 1) % 24)}:00`],
  ["time", (n) => `${day(n)} ${n % 24 === 23 ? "23:59" : `${(n % 24) + 1}:00`}`],
  ["time", (n) => `${day(n)} ${two(n % 24)}H`],
  ["OperDay,HourEnding,DSTFlag", (n) => `${day(n)},${two((n % 24) + 1)}:00,False`],
])("times under %s, form %#, give two whole days", (header, write) => {
  const days = read(csv(`${header},x`, range(48).map(write)));
  expect(days).toMatchObject({ ids: [JUNE, "2025-06-03"], values: range(48), said: "" });
});

test("the time of publication is not the time of the step", () => {
  const stamps = range(24).map((n) => `${iso(JUNE, n + 5)},${iso(JUNE, n)}`);
  expect(read(csv("publishTime,startTime,x", stamps)).values).toEqual(range(24));
});

test("large numbers are not taken for serial dates", () => {
  expect(read(csv("load,x", [45_810, 45_811, 45_812, 45_813]), {}, 2).variables).toContain("load[0]");
  expect(read(csv("lead time,x", [36_000, 36_000]), {}, 2).variables).toContain("lead time[0]");
});

test("times that fill whole days only as ends are read as ends, and stamps settles any doubt", () => {
  const halves = (count, from) =>
    csv(
      "when,x",
      range(count, from).map((n) => iso(JUNE, n / 2)),
    );
  expect(read(halves(96, 1))).toMatchObject({ values: range(96), said: expect.stringMatching(/ends.*"stamps"/) });
  expect(read(halves(96, 1), { stamps: "start" }).values).toEqual(range(48, 47));
  expect(read([halves(48, 1), halves(60, 49)]).values).toEqual([...range(48), ...range(48)]);
  expect(read(halves(100, 1)).said).toMatch(/starts.*set "stamps" to end/);
  expect(read(halves(100, 1), { stamps: "end" }).values).toEqual(range(96));
});

const numbered = (...days) => days.flatMap(([date, count]) => range(count, 1).map((n) => `${date},${n}`));
const [SHORT, LONG] = [
  [0, 1, 1, ...range(21, 2)],
  [0, 1, 2, ...range(21, 4)],
];
test.each([
  ["SETTLEMENT_PERIOD", "2023-03-26", 46, [0, 1, 0, 1, ...range(44, 2)]],
  ["settlementPeriod", "2023-10-29", 50, [...range(4), ...range(44, 6)]],
  ["Period", "2023-03-26", 92, [...range(8), ...range(88, 4)]],
  ["Period", "2023-10-29", 100, [...range(12), ...range(84, 16)]],
  ["Hour Ending", "2023-03-12", 23, SHORT],
  ["Hour", "2023-10-29", 25, LONG],
  ["Hour", "2023-11-05", 25, [0, 1, ...range(22, 3)]],
])("%s on %s runs on to %i, and the odd hour is in the night", (name, date, count, values) => {
  const days = read(csv(`date,${name},x`, numbered([date, count])));
  expect(days).toMatchObject({ ids: [date], values, said: expect.stringContaining("the clocks go") });
});

test("a day that lacks its last hour on another Sunday is incomplete", () => {
  const text = csv("date,hour,x", numbered(["2023-03-18", 24], ["2023-03-19", 23]));
  expect(read(text).ids).toEqual(["2023-03-18"]);
});

test.each([
  ["date,hour", (n) => `2023-11-05,${n}`, "2023-11-05,25"],
  ["date,hour", (n) => `2023-11-05,${two(n)}`, "2023-11-05,02X"],
  ["Hour Ending", (n) => `2023-11-05 ${two(n)}:00`, "2023-11-05 02:00 DST"],
  ["date,HourEnding,DSTFlag", (n) => `2023-11-05,${two(n)}:00,N`, "2023-11-05,02:00,Y"],
  ["Hour Ending", (n) => `2023-11-05 ${two(n)}:00`, "2023-11-05 02:00"],
])("under %s, form %#, the second pass is left out in either order of rows", (header, write, again) => {
  const [head, ...lines] = csv(`${header},x`, range(24, 1).map(write).toSpliced(2, 0, again)).split("\n");
  for (const order of [lines, lines.toReversed()]) {
    const { values, said } = read([head, ...order].join("\n"));
    expect(values).toEqual([0, 1, ...range(22, 3)]);
    expect(said).toMatch(/^In a.csv, the clocks go back.*2023-11-05 01:00.$/);
  }
});

test.each([
  ["2023-03-12", 8, 23, SHORT],
  ["2023-11-05", 7, 25, [0, 1, ...range(22, 3)]],
])("ends that are read off the clock on %s give the day that starts would", (date, from, count, values) => {
  const ends = range(count, from).map((n) => localTimeIn("America/Denver")(new Date(at(date, n))));
  const named = ends.map((end) => end.replace("-07:00", " MST").replace("-06:00", " MDT"));
  for (const stamps of [ends, named, ends.map((end) => end.slice(0, 16))])
    expect(read(csv("Hour Ending,x", stamps)).values).toEqual(values);
});

test("a blank skipped hour is filled and keeps its own stamp, but another blank costs its day", () => {
  const blankAt = (header, date) =>
    csv(
      header,
      range(24).map((n) => iso(date, n)),
    ).replace(":00,2\n", ":00,\n");
  const { values, periods, said } = read(blankAt("time,x", "2023-03-26"));
  expect(values).toEqual(range(24).with(2, 1));
  expect(periods.times[0].split("\n")).toEqual(range(24).map((n) => iso("2023-03-26", n)));
  expect(said).toContain("the clocks go forward");
  expect(() => read(blankAt("time,x", "2023-03-19"))).toThrow('no "x" for 2023-03-19 02:00');
  expect(() => read(blankAt("time (UTC),x", "2023-03-26"))).toThrow('no "x" for 2023-03-26 02:00');
});

test("blank rows between all steps are left out", () => {
  const lines = range(96).map((n) => `${iso(JUNE, n / 4)},${n % 2 ? "" : n / 2}`);
  expect(read(["time,x", ...lines].join("\n")).values).toEqual(range(48));
});

test("hours may be divided into numbered quarters", () => {
  const stamps = range(96).map((n) => `${JUNE},${Math.floor(n / 4) + 1},${(n % 4) + 1}`);
  expect(read(csv("Delivery Date,Delivery Hour,Delivery Interval,x", stamps)).values).toEqual(range(96));
});

test("files are joined by their counter, and by position only with a warning if they differ", () => {
  const [town, gas] = [csv("Time_Index,town", range(4, 1)), csv("Time_Index,gas", range(5))];
  const joined = read([town, gas], {}, 2);
  expect(joined.values).toEqual([0, 1, 1, 2, 2, 3, 3, 4]);
  expect(joined.said).toMatch(/b.csv, rows are joined by "Time_Index".*0 \(line 2\)/);
  expect(read([town, town, gas, gas], {}, 4).values).toEqual([0, 1, 2, 3, 1, 2, 3, 4, 0, 1, 2, 3, 1, 2, 3, 4]);
  expect(read([town, gas.replace("\n3,3", "")], {}, 2).ids).toEqual(["1"]);
  expect(read([town, town], { columns: ["town"] }, 4).values).toEqual([...range(4), ...range(4)]);
  expect(read(["x\n1\n2", "y\n1\n2\n3"], {}, 2).said).toMatch(/by position.*"y" has 3 and "x" has 2/);
  expect(read(gas, {}, 2).said).toMatch(/row 0 is read as the first step.*"stamps"/);
  expect(read(gas, { stamps: "end", columns: ["gas"] }, 2).values).toEqual([1, 2, 3, 4]);
});

test("a file takes its times from another with the same row numbers", () => {
  const times = [",snapshot", ...range(4).map((n) => `${n},${iso(JUNE, 12 * n)}`)].join("\n");
  const loads = csv(",x", [3, 2, 1, 0]);
  for (const texts of [
    [times, loads],
    [loads, times],
  ])
    expect(read(texts)).toMatchObject({ ids: [JUNE, "2025-06-03"], values: [3, 2, 1, 0], said: "" });
  expect(() => read([times, csv(",x", range(4, 1))])).toThrow(/b.csv.*no row 4.*number of rows/);
});
