import fc from "fast-check";
import { expect, test } from "vitest";
import { readSegments } from "../../src/formats/tables/segments.ts";
import { csv } from "./file.ts";

const HOUR = 3_600_000;
const dated = (count, step = HOUR) =>
  Array.from({ length: count }, (_, t) =>
    new Date(Date.UTC(2017, 0, 1) + t * step).toISOString().slice(0, 19).replace("T", " "),
  );
const numbered = (count) => Array.from({ length: count }, (_, t) => `${t + 1}`);
const read = (text, labels = dated(48), breaks = [0]) => [
  ...readSegments(csv(text), { labels, breaks: Int32Array.from(breaks) }).segments,
];

test.each([
  "start,steps\n2017-01-01 00:00:00,6\n2017-01-01 06:00:00,18\n2017-01-02 00:00:00,24\n",
  "Steps;Start\n6,0;01.01.2017 00:00\n18,0;01.01.2017 06:00\n24,0;02.01.2017 00:00\n",
  "start\n1/1/2017\n1/1/2017 6:00 AM\n1/2/2017\n",
  "snapshot\n2017-01-01T00:00Z\n2017-01-01T06:00Z\n2017-01-02T00:00Z\n",
  "start\n42736\n42736.25\n42737\n",
  ",steps\n0,6\n1,18\n2,24\n",
  "6\n18\n24\n",
  "2017-01-01 00:00:00\n2017-01-01 06:00:00\n2017-01-02 00:00:00\n",
  "2017-01-01 00:00,6\n2017-01-01 06:00,18\n2017-01-02 00:00,24\n",
])("%j is read", (text) => {
  expect(read(text)).toEqual([0, 6, 24]);
});

test("numbers match however they are written, and a label may come again after a break", () => {
  expect(read('start,steps\n1.0,"1,200"\n"1,201",300', numbered(1500))).toEqual([0, 1200]);
  expect(read("start\na\nc\na\nb", ["a", "b", "c", "a", "b", "c"], [0, 3])).toEqual([0, 2, 3, 4]);
});

test.each([
  ["start\n2\n5", /data.csv:2, column "start": this segment starts at "2", but the horizon begins at "1"/],
  ["start,steps\n1,3\n5,6", /data.csv:3, column "start": .* the steps above it lead to "4"/],
  ["start\n1\n5\n3", /data.csv:4, column "start": "3" does not come after/],
  ["start\n1\n11", /data.csv:3, column "start": the model has no step "11". Its steps run from "1" to "10"/],
  ["steps\n4\n4", /data.csv:3, column "steps": the segments end here, after 8 of the model's 10 steps/],
  ["steps\n4\n7", /data.csv:3, column "steps": this segment runs past the last step, "10", by 1/],
  ["steps\n10\n1", /data.csv:3: the segments above this one already reach the last step/],
  ["steps\n2.5\n7.5", /data.csv:2, column "steps": 2.5 is no number of steps/],
  ["start,steps\n", /no segments below this header/],
  ["id,probability\na,1", /there is no column "start"/],
  ["1\n3\n6", /could be starts or lengths/],
])("%j is refused", (text, message) => {
  expect(() => read(text, numbered(10))).toThrow(message);
});

test("a segment cannot cross a break, and dates are not guessed", () => {
  expect(() => read("steps\n3\n4\n3", numbered(10), [0, 5])).toThrow(/data.csv:3: .* across the break at "6"/);
  expect(() => read("start\n01/01/2017\n01/02/2017", dated(60, 24 * HOUR))).toThrow("with the day first");
  expect(read("start,steps\n01/01/2017,31\n01/02/2017,29", dated(60, 24 * HOUR))).toEqual([0, 31]);
});

test("any segments read back from either column", () => {
  const labels = dated(200);
  fc.assert(
    fc.property(fc.uniqueArray(fc.integer({ min: 1, max: 199 })), (cuts) => {
      const firsts = [0, ...cuts.toSorted((a, b) => a - b)];
      expect(read(["start", ...firsts.map((t) => labels[t])].join("\n"), labels)).toEqual(firsts);
      expect(read(["steps", ...firsts.map((t, s) => (firsts[s + 1] ?? 200) - t)].join("\n"), labels)).toEqual(firsts);
    }),
    { seed: 1, numRuns: 20 },
  );
});
