// Prints how many tests passed and how many failed, from vitest's JSON report or pytest's JUnit XML:
// node scripts/count-tests.js REPORT
import { readFileSync } from "node:fs";

/** @typedef {{ status: string, assertionResults: { status: string }[] }} TestFile */

/** @type {(file: TestFile, status: string) => number} */
const count = (file, status) => file.assertionResults.filter((test) => test.status === status).length;

/** @type {(text: string) => number[]} */
function ofVitest(text) {
  /** @type {{ testResults: TestFile[] }} */
  const { testResults } = JSON.parse(text);
  let passed = 0;
  let failed = 0;
  for (const file of testResults) {
    passed += count(file, "passed");
    // A file that cannot be loaded, or whose hook throws, fails without any of its tests failing.
    failed += Math.max(count(file, "failed"), file.status === "failed" ? 1 : 0);
  }
  return [passed, failed];
}

/** @type {(text: string) => number[]} */
function ofPytest(text) {
  const [tests, failures, errors, skipped] = ["tests", "failures", "errors", "skipped"].map((name) => {
    const found = new RegExp(`<testsuite [^>]*\\b${name}="(\\d+)"`).exec(text);
    if (!found) throw new Error(`It has no count of ${name}.`);
    return Number(found[1]);
  });
  return [Math.max(0, tests - failures - errors - skipped), failures + errors];
}

try {
  const text = readFileSync(process.argv[2], "utf8");
  console.log((text.startsWith("<") ? ofPytest : ofVitest)(text).join(" "));
} catch (error) {
  console.error(`The test run left no readable report. ${String(error)}`);
  process.exitCode = 1;
}
