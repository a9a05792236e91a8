import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Ajv } from "ajv";
import fastGlob from "fast-glob";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { pipelineSchema } from "../../src/task/schema.ts";
import { stageTypes } from "../../stages/index.ts";
import { root } from "../rig.ts";

const validate = new Ajv({ strictTypes: false }).compile(JSON.parse(JSON.stringify(pipelineSchema(stageTypes))));
const errorsIn = (text) => (validate(parse(text, { merge: true })) ? [] : validate.errors);

test("every example pipeline, and every stage type's example, fits the schema", () => {
  const files = fastGlob.sync("pipelines/**/*.yaml", { cwd: root });
  expect(files.length).toBeGreaterThan(5);
  for (const file of files) expect(errorsIn(readFileSync(join(root, file), "utf8")), file).toEqual([]);
  for (const { example } of stageTypes) expect(errorsIn(`stages: { a: ${example} }`), example).toEqual([]);
});

test.each(["1%", "0.01"])("within: %s fits", (within) =>
  expect(errorsIn(`stages: { a: { uses: reduce, with: { within: ${within} } } }`)).toEqual([]),
);

test.each([
  "{ uses: sampel }",
  "{ uses: sample, with: { size: 0 } }",
  "{ uses: sample, with: { size: 3, sede: 1 } }",
  "{ uses: features, with: { space: inputs } }",
  "{ uses: reduce, with: { within: some } }",
  "{ uses: solve, need: a }",
])("%s does not", (stage) => expect(errorsIn(`stages: { a: ${stage} }`)).not.toEqual([]));
