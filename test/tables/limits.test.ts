import { readFileSync, truncateSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { zipSync } from "fflate";
import { expect, test } from "vitest";
import { readOutcomes } from "../../src/formats/tables/outcomes/read.ts";
import { readText } from "../../src/formats/text.ts";
import { asTable } from "../../src/formats/tables/convert/to-csv.ts";
import { limits } from "../../src/task/limits.ts";
import { mistakes } from "../pipeline/fakes.ts";
import { project, root } from "../rig.ts";
import { csv } from "./file.ts";
import { workbook } from "./xlsx.ts";
import { eachOf } from "../quick-and-slow.ts";

test("the manual states each limit, in order", () => {
  const stated = readFileSync(join(root, "docs/reference/limits.md"), "utf8").matchAll(/^\|[^|]+\| +([\d,]+) \|/gm);
  expect([...stated].map(([, value]) => Number(value.replaceAll(",", "")))).toEqual(Object.values(limits));
});

test.each(["days.csv", "pipeline.yaml"])("a huge %s is refused unread", async (name) => {
  const folder = project({
    "pipeline.yaml": "stages: { a: { uses: outcomes, with: { path: days.csv } } }",
    "days.csv": "",
  });
  truncateSync(folder.path(name), limits.fileBytes + 1);
  const { stdout, stderr } = await folder.fewcast("run", "pipeline.yaml");
  expect(stdout + stderr).toContain(`${name}: this is over the limit of 500,000,000 bytes`);
});

test("gzip files that expand too far, whether or not they say so", { tags: "slow" }, () => {
  const members = Buffer.concat(Array.from({ length: 501 }).fill(gzipSync(Buffer.alloc(1e6))) as Buffer[]);
  expect(() => readText(csv(members))).toThrow(/bytes, uncompressed\. Keep/);
  members.writeUInt32LE(501e6, members.length - 4);
  expect(() => readText(csv(members))).toThrow(/bytes, uncompressed, or else/);
});

test("workbooks that expand too far", async () => {
  const large = Buffer.from(zipSync({ "xl/workbook.xml": new Uint8Array(1e6) }, { level: 0 }));
  large.writeUInt32LE(1e9, large.indexOf("PK\x01\x02") + 24);
  await expect(asTable(csv(large))).rejects.toThrow("500,000,000 bytes");
  for (const Data of ['<row r="1048576"><c r="XFD1048576"><v>1</v></c></row>', '<row r="4000000000"/>']) {
    await expect(asTable(csv(workbook({ Data })))).rejects.toThrow("cells in a workbook");
  }
});

const header = (count) => Array.from({ length: count }, (_, n) => `x${n}`).join();

eachOf({
  quick: [["5,000,000 rows", () => `x\n${"1\n".repeat(limits.outcomes + 100)}`]],
  slow: [
    ["5,000,000 rows", () => `x\n${"1\n".repeat(limits.outcomes + 1)}`],
    ["50,000,000 cells", () => ",".repeat(limits.cells + 1)],
    ["50,000,000 cells", () => `${header(10_000)}\n${"1\n".repeat(10_000)}`],
  ],
})("a table past %s", (limit, text) => {
  expect(() => readOutcomes(csv(text()))).toThrow(`data.csv: this is over the limit of ${limit}`);
});

test("a pipeline that is too long", () => {
  expect(mistakes("#".repeat(limits.pipelineCharacters + 1))[0].reason).toContain("1,000,000 characters");
});
