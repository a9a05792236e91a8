import fc from "fast-check";
import { expect, test } from "vitest";
import { readSeries } from "../../src/formats/series/read.ts";
import { localTimeIn } from "../../src/formats/tables/convert/local-time.ts";
import { tableOf } from "../../src/formats/tables/convert/table-file.ts";
import { readHistory } from "../../src/formats/tables/outcomes/read.ts";
import { writeCsv } from "../../src/formats/tables/write.ts";
import { periodSheet } from "../../src/report/export/period-sheet.ts";
import { project } from "../rig.ts";

const range = (count, from = 0) => Array.from({ length: count }, (_, n) => from + n);
const at = (start, hours) => new Date(Date.parse(`${start}T00:00Z`) + hours * 3_600_000);
const iso = (date) => date.toISOString().slice(0, 16).replace("T", " ");
/** The value in each row is the number of the row. */
const rows = (start, count, write = iso, step = 1) => range(count).map((n) => `${write(at(start, n * step))},${n}`);
const csv = (lines, header = "time,x") => [header, ...lines].join("\n");
const files = (texts) => [texts].flat().map((text, n) => ({ name: `${"abc"[n]}.csv`, bytes: Buffer.from(text) }));
function read(texts, period = "day", choice = {}) {
  const { outcomes, warnings } = readSeries(files(texts), choice, period);
  return { ...outcomes, values: [...outcomes.values], said: warnings.join("\n") };
}
const dmy = (date) => iso(date).slice(0, 10).split("-").toReversed();
const hour = (date) => date.getUTCHours();

test.each([
  ["time,x", (date) => date.toISOString()],
  [",x", (date) => `${iso(date)}:00-05:00`],
  ["time,x", (date) => `${dmy(date).join("/")} ${hour(date)}:00`],
  ["time,x", (date) => `${dmy(date).join(".")} ${hour(date)}:00 - ${hour(date) + 1}:00`],
  ["time,x", (date) => `1/${date.getUTCDate()}/2021 ${hour(date) % 12 || 12}:00:00 ${hour(date) < 12 ? "AM" : "PM"}`],
  ["time,x", (date) => `${date.getUTCDate()}-Jan-21 ${hour(date)}:00`],
  ["time,x", (date) => iso(date).replace(/\D/g, "")],
  ["time,x", (date) => `${iso(date).slice(0, 10)} ${hour(date) + 1}:00`],
  ["hour ending,x", (date) => iso(new Date(date.getTime() + 3_600_000))],
  ["date,time,x", (date) => iso(date).replace(" ", ",")],
  ["date,hour,x", (date) => `${iso(date).slice(0, 10)},${hour(date)}`],
  ["Date,HE,x", (date) => `${iso(date).slice(0, 10)},${hour(date) + 1}`],
  ["Year,Month,Day,Period,x", (date) => `2021,1,${date.getUTCDate()},${hour(date) + 1}`],
])("times under %s, form %#, give the same days, which export and read back", (header, write) => {
  const text = csv(rows("2021-01-12", 48, write), header);
  const days = read(text);
  expect(days).toMatchObject({ ids: ["2021-01-12", "2021-01-13"], values: range(48), said: "" });
  expect(days.variables).toEqual(range(24).map((n) => `x[${n}]`));
  const { outcomes } = readSeries(files(text), {}, "day");
  const sheet = periodSheet(outcomes, outcomes.periods);
  expect(sheet.rows.map((row) => row.slice(3).join())).toEqual(text.split("\n").slice(1));
  expect(read(writeCsv(sheet.columns, sheet.rows))).toEqual(days);
});

test("any step, start and order of rows gives the complete days", () => {
  const series = fc.tuple(fc.constantFrom(2, 8, 24, 96), fc.nat(95), fc.nat(95), fc.integer({ min: 1, max: 50 }));
  fc.assert(
    fc.property(series, ([steps, early, late, stride]) => {
      const [from, to] = [early % steps, 4 * steps - (late % steps)];
      const lines = rows("2021-06-01", to, iso, 24 / steps).slice(from);
      const shuffled = range(lines.length).toSorted((a, b) => (a % stride) - (b % stride) || b - a);
      const [first, last] = [Math.ceil(from / steps), Math.floor(to / steps)];
      const { values, said } = read(csv(shuffled.map((n) => lines[n])), "day", { stamps: "start" });
      expect(values).toEqual(range((last - first) * steps, first * steps));
      expect(said.includes("incomplete")).toBe(last - first < 4);
    }),
    { seed: 1, numRuns: 40 },
  );
});

const berlin = localTimeIn("Europe/Berlin");
test.each([berlin, (date) => berlin(date).slice(0, 16)])("days of 23 and 25 hours get 24", (write) => {
  const spring = read(csv(rows("2021-03-27", 46, write).slice(23)));
  expect(spring.values).toEqual([23, 24, 24, ...range(21, 25)]);
  expect(spring.said).toMatch(/a.csv, the clocks go forward.*2021-03-28 02:00/);
  const autumn = read(csv(rows("2021-10-30", 47, write).slice(22)));
  expect(autumn.values).toEqual([22, 23, 24, ...range(21, 26)]);
  expect(autumn.said).toMatch(/a.csv, the clocks go back.*2021-10-31 02:00/);
});

test("years have 365 days, and weeks start on Monday", () => {
  const text = csv(rows("2020-01-01", 731, iso, 24));
  const years = read(text, "year");
  expect(years).toMatchObject({ ids: ["2020-01-01", "2021-01-01"], values: range(731).filter((n) => n !== 59) });
  expect(years.said).toMatch(/leap days.*2020-02-29/);
  expect(read(csv(rows("2020-01-01", 365, iso, 24)), "year").values).toEqual(range(365));
  const weeks = read(text, "week");
  expect([weeks.ids[0], weeks.values[0], weeks.periods.days]).toEqual(["2020-01-06", 5, 721]);
});

test("gaps and missing values cost their period, and say where", () => {
  const lines = rows("2021-06-01", 120).with(30, "2021-06-02 06:00,NA").toSpliced(72, 24).toSpliced(5, 1);
  const { ids, said } = read(csv(lines));
  expect(ids).toEqual(["2021-06-03", "2021-06-05"]);
  expect(said).toMatch(/no row for 2021-06-01 05:00.*no "x" for 2021-06-02 06:00/);
  expect(said).toContain("between 2021-06-03 23:00 and 2021-06-05 00:00");
});

test("what cannot be mended names the file and the time", () => {
  const day = rows("2021-06-01", 24);
  expect(read(csv([...day, day[3]])).said).toMatch(/repeat.*2021-06-01 03:00/);
  expect(() => read(csv([...day, "2021-06-01 03:00,9"]))).toThrow(/a.csv:26.*2021-06-01 03:00 .* line 5/);
  expect(() => read(csv([...day, "2021-06-01 03:10,9"]))).toThrow(/a.csv:26: 2021-06-01 03:10/);
  expect(() => read(csv(day.with(2, "2021-06-31 02:00,2")))).toThrow(/a.csv:4.*2021-06-31 02:00/);
  expect(() => read(csv(day.with(2, "2021-06-01 02:00,2x")))).toThrow(/a.csv:4.*2021-06-01 02:00/);
  expect(() => read(csv(day), "week")).toThrow(/no complete week.*a.csv.*2021-05-31 00:00/);
  expect(() => read([csv(day), csv(rows("2021-06-02", 48, iso, 0.5))])).toThrow(/b.csv.*30 minutes/);
  expect(() => read("x\n1\n2")).toThrow(/a.csv.*number of rows/);
});

test("files hold later times or other columns, in any zone", () => {
  const utc = csv(
    rows("2021-06-01", 72, (date) => date.toISOString()),
    "time,y",
  );
  const local = rows("2021-06-01", 70, berlin).slice(22);
  const { ids, values, said } = read([csv(local.slice(0, 30)), csv(local.slice(30)), utc]);
  expect(ids).toEqual(["2021-06-02", "2021-06-03"]);
  expect(values).toEqual([22, 22, 46, 46].flatMap((from) => range(24, from)));
  expect(said).toContain("c.csv, times in another time zone");
});

test("a long table is pivoted, and exports as it came", () => {
  const lines = rows("2021-06-01", 4, iso, 12).flatMap((line, n) => [
    line.replace(",", ",n,"),
    `${line.slice(0, 16)},s,${n + 10}`,
  ]);
  const { outcomes } = readSeries(files(csv(lines, "time,site,value")), {}, "day");
  expect(outcomes.variables).toEqual(["n[0]", "n[1]", "s[0]", "s[1]"]);
  expect([...outcomes.values]).toEqual([0, 1, 10, 11, 2, 3, 12, 13]);
  const sheet = periodSheet(outcomes, outcomes.periods);
  expect(sheet.rows.map((row) => row.slice(3).join())).toEqual(lines);
  expect(readSeries(files(writeCsv(sheet.columns, sheet.rows)), {}, "day").outcomes).toEqual(outcomes);
});

test("a number of rows needs no timestamps", () => {
  const { ids, values, said } = read("x,y\n1,2\n3,4\n5,6\n7,8\n9,10", 2);
  expect({ ids, values }).toEqual({ ids: ["1", "2"], values: [1, 3, 2, 4, 5, 7, 6, 8] });
  expect(said).toContain("1 of 2 rows");
  expect(read(csv(rows("2021-06-01", 24)), 12).ids).toEqual(["2021-06-01 00:00", "2021-06-01 12:00"]);
});

test("a workbook's dates and times of day are read", () => {
  const cells = range(24).map((n) => [at("2021-06-01", 0), at("1899-12-30", n + 1), n]);
  const { outcomes } = readSeries([tableOf("a.xlsx", [["date", "time", "x"], ...cells])], {}, "day");
  expect([outcomes.ids, [...outcomes.values]]).toEqual([["2021-06-01"], range(24)]);
});

test("an hourly table without a period is pointed to it, and a daily one is not", () => {
  const hourly = csv(rows("2021-06-01", 48));
  for (const choice of [{}, { id: "time" }])
    expect(readHistory(files(hourly), choice).warnings[0]).toMatch(/1 hour apart.*"period"/);
  const split = csv(
    rows("2021-06-01", 48, (date) => `${iso(date).slice(0, 10)},${hour(date)}`),
    "date,hour,x",
  );
  expect(() => readHistory(files(split), { id: "date" })).toThrow('Set "period"');
  const compact = csv(
    rows("2021-06-01", 48, (date) => iso(date).replace(/\D/g, "")),
    "date,x",
  );
  expect(readHistory(files(compact), {}).warnings).toEqual([expect.stringContaining('Set "period"')]);
  const daily = readHistory(files(csv(rows("2021-06-01", 48, iso, 24))), {});
  expect([daily.warnings, "periods" in daily.outcomes]).toEqual([[], false]);
});

test("sets keep their timestamps through the stages that make them", async () => {
  const lines = rows("2021-06-01", 20, iso, 12);
  const folder = project({
    "series.csv": csv(lines),
    "pipeline.yaml": `stages:
  days: { uses: outcomes, with: { path: series.csv, period: day } }
  split: { uses: split, needs: [days], with: { fraction: 0.3 } }
  sample: { uses: sample, needs: [split], with: { size: 20 } }
  out: { uses: export, needs: [sample], with: { what: scenarios, path: set.csv } }`,
  });
  await folder.run();
  const text = folder.read("set.csv");
  const exported = text
    .trim()
    .split("\n")
    .slice(1)
    .map((line) => line.split(","));
  for (const [id, probability, days, time, x] of exported) {
    expect([`${time},${x}`, time.slice(0, 10)]).toEqual([lines[x], id]);
    expect(Number(days)).toBeCloseTo(10 * probability, 9);
  }
  expect(read(text).values).toEqual(exported.map((cells) => Number(cells[4])));
});
