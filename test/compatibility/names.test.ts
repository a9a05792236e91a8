// The fixture holds what public-names.ts lists for commit b2198ee. Names may be added. If one goes, users' programs
// break: mend the code, not the fixture.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import * as exported from "../../src/index.ts";
import { stageTypes } from "../../stages/index.ts";
import { root } from "../rig.ts";
import { commandNames, jsonNames, stageNames, typeNames, valueNames, yamlNames } from "./public-names.ts";

const released = readFileSync(join(root, "test/fixtures/released-names.txt"), "utf8").trimEnd().split(/\r?\n/);

function missing(sort: string, names: string[]): string[] {
  const promised = released.filter((name) => name.startsWith(`${sort} `));
  expect(promised.length).toBeGreaterThan(0);
  return promised.filter((name) => !names.includes(name));
}

const title = "every released %s name is still there";
const keepsAll = async (sort, list) => expect(missing(sort, await list())).toEqual([]);

test.each([
  ["value", () => valueNames(exported)],
  ["type", () => typeNames(join(root, "src/index.ts"))],
  ["yaml", () => yamlNames(root)],
  ["stage", () => stageNames(stageTypes)],
])(title, keepsAll);

test.each([
  ["command", () => commandNames(root)],
  ["json", () => jsonNames(root)],
])(title, { tags: "slow" }, keepsAll);

test("a lost member, choice or metric is noticed", () => {
  const { solve: _, ...builtIn } = exported.builtIn;
  expect(missing("value", valueNames({ ...exported, builtIn }))).toEqual(["value builtIn.solve"]);

  const split = stageTypes.find(({ name }) => name === "split");
  const by = exported.option.choice("", ["random"]);
  const changed = { ...split, options: { ...split.options, by }, metrics: { training: "" } };
  expect(missing("stage", stageNames(stageTypes.map((type) => (type === split ? changed : type))))).toEqual([
    "stage split metric held-out",
    "stage split option by=order",
  ]);
});
