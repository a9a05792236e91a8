// SCIP's own Benders decomposition, on a problem in SMPS.
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { copyFileSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { text } from "node:stream/consumers";
import { scratch } from "../harness.ts";
import type { PeerRun } from "./native-highs.ts";

const scip = process.env.FEWCAST_SCIP ?? "scip";

/** Why SCIP cannot be measured, if it cannot. */
export const withoutScip = (): string | undefined =>
  spawnSync(scip, ["--version"]).status === 0 ? undefined : "put scip on PATH, or name it in FEWCAST_SCIP";

/** SCIP writes 1e20 for a figure that it does not have. */
function figure(log: string, label: string): number | null {
  const value = Number(new RegExp(`^${label}\\s*: (\\S+)`, "m").exec(log)?.[1]);
  return Math.abs(value) < 1e20 ? value : null;
}

/** The most memory that a running process has had, where the system tells. */
function peakOf(pid: number | undefined): number | undefined {
  try {
    const kilobytes = /^VmHWM:\s*(\d+)/m.exec(readFileSync(`/proc/${pid}/status`, "utf8"))?.[1];
    return kilobytes ? Math.round(Number(kilobytes) / 1024) : undefined;
  } catch {
    return undefined;
  }
}

/** `stem` is the path of the three files without their extensions. */
export async function scipBenders(stem: string, timeLimit: number): Promise<PeerRun> {
  const files = ["cor", "tim", "sto"].map((extension) => `${stem}.${extension}`);
  const { folder } = scratch({ "problem.smps": files.map((file) => `${basename(file)}\n`).join("") });
  for (const file of files) copyFileSync(file, join(folder, basename(file)));
  const commands = [
    "set reading storeader usebenders TRUE",
    `set limits time ${timeLimit}`,
    `read ${join(folder, "problem.smps")}`,
    "optimize",
    "quit",
  ];
  const args = commands.flatMap((command) => ["-c", command]);
  const began = performance.now();
  const child = spawn(scip, args, { stdio: ["ignore", "pipe", "inherit"] });
  let peakMegabytes: number | null = null;
  const timer = setInterval(() => (peakMegabytes = peakOf(child.pid) ?? peakMegabytes), 100);
  const [log] = await Promise.all([text(child.stdout), once(child, "close")]).finally(() => clearInterval(timer));
  const seconds = (performance.now() - began) / 1000;
  const status = /^SCIP Status\s*: .*\[(optimal solution found|time limit reached)\]/m.exec(log)?.[1];
  if (!status) throw new Error(`SCIP failed:\n${log.slice(-2000)}`);
  return {
    finished: status === "optimal solution found",
    objective: figure(log, "Primal Bound"),
    bound: figure(log, "Dual Bound"),
    seconds,
    peakMegabytes,
  };
}
