// Runs the real `.ci/run` among stand-ins for the commands that it calls.
import { spawnSync } from "node:child_process";
import { chmodSync, readFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { describe, expect, test } from "vitest";
import { project, root } from "../rig.ts";

/** It notes its call, and then does what the file named after the npm script says. */
const NPM = `#!/usr/bin/env bash
script=$1
[[ $script == run ]] && script=$2
echo "$script" >> calls
for argument; do [[ $argument == --outputFile.json=* ]] && report=\${argument#*=}; done
[[ ! -f steps/$script ]] || source "steps/$script"
`;

/** It makes an environment whose Python does what the file named after the module says. */
const MICROMAMBA = `#!/usr/bin/env bash
mkdir -p "$5/bin"
cat > "$5/bin/python" <<'END'
#!/usr/bin/env bash
for argument; do [[ $argument == --junit-xml=* ]] && report=\${argument#*=}; done
[[ ! -f steps/$2 ]] || source "steps/$2"
END
chmod +x "$5/bin/python"
`;
const pytest = (failures) =>
  `echo '<testsuite errors="0" failures="${failures}" skipped="1" tests="11">' > "$report"; exit ${failures}`;

const file = (status, ...tests) => ({ status, assertionResults: tests.map((test) => ({ status: test })) });
const reporting = (code, ...testResults) => `echo '${JSON.stringify({ testResults })}' > "$report"; exit ${code}`;

function ci(steps) {
  const tools = { npm: NPM, dpkg: "#!/bin/sh\n", micromamba: MICROMAMBA + (steps.micromamba ?? "") };
  const node = `#!/bin/sh\n[ "$1" = --version ] && echo v24.0.0 || exec "${process.execPath}" "$@"`;
  const { folder, path, read, write } = project({ "package.json": '{ "type": "module" }', "scripts/ensure.js": "" });
  for (const name of [".ci/run", "scripts/count-tests.js"]) write(name, readFileSync(join(root, name)));
  for (const [name, text] of Object.entries({ ...tools, node })) {
    write(`bin/${name}`, text);
    chmodSync(path(`bin/${name}`), 0o755);
  }
  const sound = {
    pytest: pytest(0),
    test: reporting(0, file("passed", "passed", "skipped", "passed"), file("passed", "passed")),
    "test:release": reporting(0, file("passed", "passed", "passed")),
  };
  for (const [name, text] of Object.entries({ ...sound, ...steps })) write(`steps/${name}`, text);

  const env = { ...process.env, PATH: path("bin") + delimiter + process.env.PATH };
  const { status, stdout } = spawnSync("bash", [".ci/run"], { cwd: folder, env, encoding: "utf8" });
  expect(stdout.match(/\d+ passed/g)).toHaveLength(1);
  return { status, last: stdout.trimEnd().split("\n").at(-1), calls: read("calls").trim().split("\n") };
}

describe.skipIf(process.platform === "win32")("the last line of .ci/run", { tags: "slow" }, () => {
  const calls = ["lint", "typecheck", "format:check", "docs", "test", "test:release", "start"];

  test("adds up the test runs, and leaves out skipped tests", () => {
    expect(ci({})).toEqual({ status: 0, last: "15 passed, 0 failed", calls });
  });

  test.for([
    ["failed tests", { test: reporting(1, file("failed", "failed", "passed", "failed")) }, "13 passed, 2 failed"],
    ["files that do not load", { test: reporting(1, file("failed"), file("failed")) }, "12 passed, 2 failed"],
    ["an error outside any test", { test: reporting(1, file("passed", "passed")) }, "13 passed, 1 failed"],
    ["a run of no tests", { test: reporting(0) }, "12 passed, 1 failed"],
    ["a crash, without the earlier run's report", { "test:release": "exit 137" }, "13 passed, 1 failed"],
    ["half a report", { test: `echo '{"testRes' > "$report"` }, "12 passed, 1 failed"],
    ["other steps", { lint: "exit 1", typecheck: "exit 2", "format:check": "exit 1" }, "15 passed, 3 failed"],
    ["Python's tests and checks", { pytest: pytest(2), mypy: "exit 1" }, "13 passed, 3 failed"],
    ["the example", { start: "exit 1" }, "15 passed, 1 failed"],
  ])("counts %s, and the later steps still run", ([, steps, last]) => {
    expect(ci(steps)).toEqual({ status: 1, last, calls });
  });

  test("counts a failure to install Node 24", () => {
    expect(ci({ micromamba: "[[ $* != *nodejs* ]]" })).toMatchObject({ status: 1, last: "15 passed, 1 failed" });
  });

  test("is printed when the run is stopped", () => {
    expect(ci({ start: "kill $(cat run.pid)", lint: "echo $PPID > run.pid" })).toEqual({
      status: 1,
      last: "15 passed, 1 failed",
      calls,
    });
  });
});
