// Prints how many tests passed and how many failed, from vitest's JSON report: node scripts/count-tests.js REPORT
import { readFileSync } from "node:fs";

/** @typedef {{ status: string, assertionResults: { status: string }[] }} TestFile */

/** @type {(file: TestFile, status: string) => number} */
const count = (file, status) => file.assertionResults.filter((test) => test.status === status).length;

try {
  /** @type {{ testResults: TestFile[] }} */
  const { testResults } = JSON.parse(readFileSync(process.argv[2], "utf8"));
  let passed = 0;
  let failed = 0;
  for (const file of testResults) {
    passed += count(file, "passed");
    // A file that cannot be loaded, or whose hook throws, fails without any of its tests failing.
    failed += Math.max(count(file, "failed"), file.status === "failed" ? 1 : 0);
  }
  console.log(`${passed} ${failed}`);
} catch (error) {
  console.error(`The test run left no readable report. ${String(error)}`);
  process.exitCode = 1;
}
