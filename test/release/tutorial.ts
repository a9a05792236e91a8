// Does what docs/tutorial.md tells its reader to do, and checks what the page says they will see.
import { execSync } from "node:child_process";
import { appendFileSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { root } from "../rig.ts";

/** Each fenced block, with the prose that leads up to it. */
const BLOCK = /(.*?)^```(\w+)\n(.*?)^```$/gms;

const unwrapped = (text: string): string => text.replaceAll(/\s+/g, " ").trim();

/** `folder` must already have the tarball installed, which is the page's first step. */
export function followTutorial(folder: string): void {
  const read = (file: string): string => readFileSync(join(root, file), "utf8");
  const page = read("docs/tutorial.md");
  const [install, ...steps] = [...page.matchAll(BLOCK)].map(([, prose, language, text]) => ({ prose, language, text }));
  expect(install.text).toContain(`fewcast-${JSON.parse(read("package.json")).version}.tgz`);

  const env = { ...process.env, GITHUB_STEP_SUMMARY: "", FEWCAST_QUEUE: "" };
  let printed = "";
  let checked = 0;
  for (const { prose, language, text } of steps) {
    const saved = /Save it as `(\S+)`:/.exec(unwrapped(prose))?.[1];
    const extended = /to the end of `(\S+)`:/.exec(unwrapped(prose))?.[1];
    if (saved) writeFileSync(join(folder, saved), text);
    else if (extended) appendFileSync(join(folder, extended), text);
    else if (language === "sh") printed = execSync(text, { cwd: folder, env, encoding: "utf8", stdio: "pipe" });
    else {
      expect(unwrapped(printed)).toContain(unwrapped(text));
      checked++;
    }
  }
  expect(checked).toBeGreaterThan(0);
  expect(checked).toBe(steps.filter(({ language }) => language === "sh").length);

  const files = [...page.matchAll(/^- `(\S+)`/gm)].map(([, name]) => name);
  expect(files).toContain("report.html");
  for (const name of files) expect(readFileSync(join(folder, "results", name), "utf8"), name).not.toBe("");
}
