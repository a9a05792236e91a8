import { expect, test } from "vitest";
import { UserError } from "../../src/task/errors.ts";
import { renderMistakes } from "../../src/engine/pipeline/render.ts";
import { option } from "../../src/task/options.ts";
import { contract, fake, mistakes } from "./fakes.ts";

const underlined = ({ text, column, length }) => text.slice(column - 1, column - 1 + length);

function expectOne(found, text, words) {
  expect(found.map(underlined), renderMistakes(found)).toEqual([text]);
  expect(`${found[0].reason}. ${found[0].hint}`).toContain(words);
}

// One edit of a good file is one mistake: what is replaced, by what, what is underlined, and some of the words.
test.each([
  ["params:", "parms:", "parms", 'Did you mean "params"?'],
  ["params:", "variables:", "variables", "Expected one of: name, params"],
  ["  size: [3", "size: [3", "size", "indent it"],
  ["data/sslp", '"data/sslp', '"', "quote is not closed"],
  ["$data", "${data}", "{", "without braces"],
  ["[problem, naive]", "[problem naive]", "problem naive", "Write [problem, naive]"],
  ["matrix:", "matrx:", "matrx", 'Did you mean "matrix"?'],
  ["stages:", "stage:", "stage", 'Did you mean "stages"?'],
  ["  data: data/sslp", "  data: data/sslp\n  data: other", "data", "given twice"],
  ["  data: data/sslp", "\tdata: data/sslp", "\t", "Indent with spaces"],
  ["  data: data/sslp", "  data: data/sslp\n  size: 3", "size", "both a param and a matrix axis"],
  ["data/sslp", "data/ssl", "data/ssl", 'Did you mean "data/sslp.cor"?'],
  ["data/sslp", "date/sslp", "date/sslp", 'Did you mean "data/sslp.cor"?'],
  ["data/sslp", "elsewhere/x", "elsewhere/x", "Looked for /project/elsewhere/x.cor"],
  ["data/sslp", "$size", "$size", "cannot be used here"],
  ["data/sslp", "*nothing", "*nothing", "unknown anchor"],
  ["path: $data", "path: data/$data", "data/$data", "not replaced inside other text"],
  ["path: $data", "path: $data/x", "$data/x", "not replaced inside other text"],
  ["uses: smps", "uses: smp", "smp", 'Did you mean "smps"?'],
  ["uses: smps", "use: smps", "use", 'Did you mean "uses"?'],
  ["uses: smps", "uses:smps", "uses:smps", "space after the colon"],
  ["uses: smps, ", "", "problem", 'has no "uses"'],
  ["uses: smps", "uses: $space", "$space", "not a matrix axis"],
  ["with: { path: $data }", "path: $data", "path", 'Options go under "with"'],
  ["{ uses: distances, needs: [vectors] }", "distances", "distances", "must be a mapping"],
  ["needs: [vectors]", "need: [vectors]", "need", 'Did you mean "needs"?'],
  ["needs: [vectors]", "after: [vectors]", "after", "Expected one of"],
  ["needs: [vectors]", "with: { needs: [vectors] }", "needs", 'beside "with"'],
  ["needs: [vectors]", "needs: [vector]", "vector", 'Did you mean "vectors"?'],
  ["needs: [vectors]", "needs: [vectors, vectors]", "vectors", "twice"],
  ["needs: [vectors]", "needs: [problem]", "needs", 'Add "vectors" to "needs"'],
  ["needs: [problem, apart]", "needs: [problem]", "needs", 'Add "apart" to "needs"'],
  ["needs: [problem, scenarios] }", "needs: [problem, scenario] }", "scenario", "unknown stage"],
  ["[problem, samples]", "[problem, samples, costs]", "naive", "costs -> naive -> costs"],
  ["[problem, samples]", "[problem, samples, naive]", "naive", "naive -> naive"],
  ["seed: $seed", "seed: $sed", "$sed", 'Did you mean "$seed"?'],
  ["seed: $seed", "sed: $seed", "sed", 'Did you mean "seed"?'],
  ["seed: $seed", "seed: seed", "seed", "Write $seed"],
  ["size: 3,", "size: [1, 2],", "[1, 2]", 'an axis under "matrix"'],
  ["seed: $seed", 'seed: "${seed}"', '"${seed}"', 'Did you mean "$seed"?'],
  ["size: 3,", "sise: 3,", "sise", 'Did you mean "size"?'],
  ["size: 3,", "", "samples", 'lacks the option "size"'],
  ["size: 3,", "size: 2.5,", "2.5", "a whole number of at least 1, not 2.5"],
  ["size: 3,", 'size: "3",', '"3"', "without quotes"],
  ["size: 3,", "size: ,", "size", "has no value"],
  ["size: 3,", "size: .inf,", ".inf", "a whole number"],
  ["output,", "ouptut,", "ouptut", 'Did you mean "output"?'],
  ["[3, 5, 10]", "[3, 0, 10]", "0", "at least 1"],
  ["[3, 5, 10]", "{ from: -5, to: 5 }", "{ from: -5, to: 5 }", "at least 1"],
  ["[3, 5, 10]", "3, 5, 10", "3, 5, 10", "Write a list as"],
  ["[3, 5, 10]", "[]", "[]", "no values"],
  ["[3, 5, 10]", "[3, 5, 3.0]", "3.0", "twice"],
  ["[3, 5, 10]", "[3, [5]]", "[5]", "not a list"],
  ["to: 10", "to: 0", "{ from: 1, to: 0 }", 'a "step" below 0'],
  ["to: 10", "to: 10, step: 0", "{ from: 1, to: 10, step: 0 }", "never lead"],
  ["to: 10", "to: ten", "ten", "must be a number"],
  ["to: 10", "until: 10", "until", "in a range"],
  [", to: 10", "", "{ from: 1 }", 'no "to"'],
  ["to: 10", "to: 1e300", "{ from: 1, to: 1e300 }", "more than 1,000,000 values"],
  ["to: 10", "to: 400000", "samples", "1,200,049 tasks"],
  ["gather: [size]", "gather: [seed]", "seed", 'inherits no axis "seed"'],
  ["gather: [seed]", "gather: [$seed]", "$seed", 'Did you mean "seed"?'],
  ["gather: [seed]", "gather: [seed, space]", "space", "both gathers"],
  ["[problem, decision] }", "[problem, decision], gather: space }", "space", "from a single task"],
])("%j written as %j", (good, bad, text, words) => {
  expect(contract).toContain(good);
  expectOne(mistakes(contract.replace(good, () => bad)), text, words);
});

test.each([
  ["sise=3", "sise", 'Did you mean "size"?'],
  ["size", "size", "name=value"],
  ["size=0", "0", "at least 1"],
  ["size=3,5", "3,5", '"[3,5]"'],
  ["size=[3,x]", "x", "whole number"],
  ["size=", "", "no values"],
  ["data=data/sslp", "data/sslp", "relative to the working directory"],
])("--set %s", (set, text, words) => expectOne(mistakes(contract, { set: [set] }), text, words));

test.each([
  ["", "no stages"],
  ["- a\n- b", "must be a mapping"],
  [`\`\`\`yaml\n${contract}\`\`\``, "Markdown fences"],
  [contract.replace(": ", ":\u00a0"), "non-breaking space"],
  ["stages: 3", "must be a mapping"],
  [`${contract}---\nname: other`, "second document"],
  ["stages: { a: { uses: distances } }", "a stage that uses features"],
  ["stages: { a: { uses: outcomes, with: { path: data } } }", "is a folder"],
  ["stages: &loop { a: *loop }", "unknown anchor"],
  ["stages: { a: { <<: 3 } }", '"<<" merges'],
  ["stages: { a: { uses: any, with: { constructor: 1 } } }", 'no option "constructor"'],
  ["stages: { a: { uses: any, with: { n: $toString } } }", "unknown param"],
  [`stages: ${"[".repeat(20_000)}`, "invalid YAML"],
])("case %#: a file is refused", (text, words) => {
  const found = mistakes(text);
  expect(found).toHaveLength(1);
  expect(renderMistakes(found)).toContain(words);
});

test("separate slips in the YAML are each reported once", () => {
  const found = mistakes(contract.replace("[3, 5, 10]", "[3, 5, 10").replace("[problem, naive]", "[problem, naive"));
  expect(found.map(({ line }) => line)).toEqual([7, 12]);
});

test("aliases that multiply are refused before they are expanded", () => {
  const levels = Array.from({ length: 30 }, (_, n) => `  p${n + 1}: &p${n + 1} [*p${n}, *p${n}, *p${n}]`);
  const found = mistakes(`params:\n  p0: &p0 x\n${levels.join("\n")}\nstages: { a: { uses: any } }`);
  expect(found.map(({ reason }) => reason)).toEqual(["aliases repeat more than 100,000 values"]);
});

test("a grid of a billion points is refused, and its other mistakes are still found", () => {
  const matrix = "matrix: { a: &r { from: 1, to: 1000 }, b: *r, c: *r }";
  const found = mistakes(`${matrix}\nstages: { s: { uses: any, with: { numbers: [$a, $b, $c], flag: 2 } } }`);
  expect(found.map(underlined)).toEqual(["s", "2"]);
});

test("a type's own objections are shown at the option, once for the whole grid", () => {
  const picky = fake("picky", [], {
    options: { n: option.integer("N."), path: option.path("Path.") },
    check: ({ n }) => (n > 2 ? [{ option: "n", reason: `${n} is too many`, hint: "Take fewer" }] : []),
    files: () => {
      throw new UserError({ reason: "names no core file", place: { file: "a.smps", line: 2 } });
    },
  });
  const text = "matrix: { n: { from: 1, to: 9 } }\nstages: { s: { uses: picky, with: { n: $n, path: a.smps } } }";
  expect(mistakes(text, { extra: [picky] }).map((mistake) => [underlined(mistake), mistake.reason])).toEqual([
    ["{ from: 1, to: 9 }", "3 is too many"],
    ["a.smps", "a.smps:2: names no core file"],
  ]);
});

test("all mistakes are shown in file order, and a wrong param says where it is used", () => {
  const text = `params:
  few: 0
stages:
  draw: { uses: sample, needs: dys, with: { size: $few } }
  days: { uses: outcomes, with: { path: data/day.csv } }
`;
  expect(renderMistakes(mistakes(text.replaceAll("\n", "\r\n"), { set: ["fwe=1"] }))).toBe(`\
p.yaml:2:8: "size" must be a whole number of at least 1, not 0
      few: 0
           ~
  used at p.yaml:4:51
      draw: { uses: sample, needs: dys, with: { size: $few } }
                                                      ~~~~

p.yaml:4:32: unknown stage "dys"
      draw: { uses: sample, needs: dys, with: { size: $few } }
                                   ~~~
  Did you mean "days"?

p.yaml:5:41: there is no file "data/day.csv"
      days: { uses: outcomes, with: { path: data/day.csv } }
                                            ~~~~~~~~~~~~
  Did you mean "data/days.csv"?

command line: "fwe" is neither a param nor a matrix axis
    --set fwe=1
          ~~~
  Did you mean "few"?`);
});

test("a long line is cut around the mistake", () => {
  const numbers = "1, ".repeat(200);
  const text = `stages: { s: { uses: any, with: { numbers: [${numbers}oops, ${numbers}1] } } }`;
  const [, line, marks] = renderMistakes(mistakes(text)).split("\n");
  expect(line.length).toBeLessThan(125);
  expect(line.slice(marks.indexOf("~"), marks.length)).toBe("oops");
});
