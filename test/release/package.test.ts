import { execFileSync } from "node:child_process";
import { cpSync, existsSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { project, root } from "../rig.ts";
import { followTutorial } from "./tutorial.ts";

const exec = (cwd, command, ...args) => execFileSync(command, args, { cwd, encoding: "utf8", stdio: "pipe" });

/** The files that git tracks, as they are now. Packing builds, which must not disturb the tests beside this one. */
function checkout() {
  const { folder } = project();
  const tracked = exec(root, "git", "ls-files", "-z").split("\0").filter(Boolean);
  for (const file of tracked) if (existsSync(join(root, file))) cpSync(join(root, file), join(folder, file));
  return folder;
}

const sources = {
  "npm pack"() {
    const folder = checkout();
    symlinkSync(join(root, "node_modules"), join(folder, "node_modules"));
    return join(folder, exec(folder, "npm", "pack", "--silent").trim().split("\n").at(-1));
  },
  "a git URL"() {
    const folder = checkout();
    exec(folder, "git", "init", "--quiet");
    exec(folder, "git", "add", "--all");
    exec(folder, "git", "-c", "user.name=test", "-c", "user.email=test@example.com", "commit", "--quiet", "-m", "all");
    return `git+${pathToFileURL(folder).href}`;
  },
};

const program = `
import { kinds, kMedian, runPipeline } from "fewcast";
const run = await runPipeline("study/pipeline.yaml");
const [solve] = run.tasks.filter(({ stage }) => stage === "decision");
const names: readonly string[] = (await run.read(solve, kinds.decision)).variables;
// @ts-expect-error
export const wrong = () => kMedian({ size: "3" });
console.log(JSON.stringify({ status: solve.status, names }));
`;

function works(name) {
  const { folder } = project({ "package.json": '{ "type": "module" }', "use.ts": program });
  exec(folder, "npm", "install", "--prefer-offline", "--no-audit", "--no-fund", sources[name]());
  const fewcast = (...args) => exec(folder, join(folder, "node_modules/.bin/fewcast"), ...args);

  expect(fewcast("init", "study")).toContain("fewcast run study/pipeline.yaml");
  const { tasks } = JSON.parse(fewcast("run", "study/pipeline.yaml", "--json"));
  expect(tasks.find(({ stage }) => stage === "decision").metrics.status).toBe("optimal");

  const types = ["--typeRoots", join(root, "node_modules/@types"), "--types", "node", "--skipLibCheck"];
  exec(folder, join(root, "node_modules/.bin/tsc"), "use.ts", "--strict", "--module", "nodenext", ...types);
  const printed = JSON.parse(exec(folder, process.execPath, "use.js"));
  expect(printed).toEqual({ status: "cached", names: ["stock_north", "stock_south", "hire_van"] });

  // Here, so that it shares this install.
  if (name === "npm pack") followTutorial(folder);
}

const title = "installed from %s, the command and the typed library work";
test.each(["npm pack"])(title, works);
test.each(["a git URL"])(title, { tags: "long" }, works);
