import { expect, test } from "vitest";
import { project } from "../rig.ts";

const NAMES = ["if", "constructor", "__proto__", "toString", "a.b", "c[0]", `it's "x"`, "back\\", "datum", "$"];
const quoted = (name) => `"${name.replaceAll('"', '""')}"`;

test("any name serves for a variable, an outcome, a column, a stage or an axis", { tags: "slow" }, async () => {
  const rows = NAMES.map((id, n) => [quoted(id), ...NAMES.map((_, k) => (n * (k + 3) + k) % 11)]);
  const random = NAMES.map((name, k) => `${JSON.stringify(name)}: "rhs:r${k}"`).join(", ");
  const exports = [
    ["decision.json", "needs: [toString]", "what: decision"],
    ["set.json", "needs: [days]", "what: scenarios"],
    ["results.json", "needs: [toString, valueOf], gather: [constructor]", "what: table"],
    ["results.csv", "needs: [toString, valueOf], gather: [constructor]", "what: table"],
  ];
  const { run, read } = project({
    "days.csv": [["id", ...NAMES.map(quoted)], ...rows].join("\n"),
    "m.lp": `Minimize\n c: __proto__ + constructor + 3 y\nSubject To\n${NAMES.map((_, k) => ` r${k}: ${k % 2 ? "__proto__" : "constructor"} + y >= 1\n`).join("")}End\n`,
    "pipeline.yaml": `matrix: { constructor: [1, 2] }
stages:
  days: { uses: outcomes, with: { path: days.csv } }
  problem: { uses: model, needs: [days], with: { path: m.lp, first-stage: [__proto__, constructor], random: { ${random} } } }
  if: { uses: expected-value, needs: [problem] }
  toString: { uses: solve, needs: [problem, if] }
  some: { uses: sample, needs: [days], with: { size: 3, seed: $constructor } }
  valueOf: { uses: solve, needs: [problem, some] }
  q1: { uses: evaluate, needs: [problem, toString] }
  q2: { uses: evaluate, needs: [problem, valueOf] }
  report: { uses: report, needs: [q1, q2], gather: [constructor], with: { path: r.html, unit: if, title: constructor } }
${exports.map(([path, needs, what], n) => `  e${n}: { uses: export, ${needs}, with: { path: ${path}, ${what} } }`).join("\n")}`,
  });
  const { code, stderr } = await run();
  expect(code, stderr).toBe(0);

  const page = read("r.html");
  for (const name of NAMES) expect(page).toContain(`>${name}</text>`);
  expect(page).not.toMatch(/\u2060|native code|\[object /);
  expect(read("decision.json")).toContain('"__proto__"');
  for (const name of NAMES) expect(read("set.json")).toContain(JSON.stringify(name));
  expect(
    JSON.parse(read("results.json")).map((row) => Object.entries(row).find(([key]) => key === "constructor")[1]),
  ).toEqual([null, 1, 2]);
  expect(read("results.csv")).not.toMatch(/function|native code/);
});
