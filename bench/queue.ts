// Two queue workers beside the local pool, and what a job costs Redis and the run that posts it.
import { spawn, type ChildProcessWithoutNullStreams } from "node:child_process";
import { once } from "node:events";
import { connect, createServer, type Server, type Socket } from "node:net";
import { join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { Redis } from "ioredis";
import { planFiles, runPlanned } from "../src/library/experiment.ts";
import { airTrafficStage } from "./air-traffic.ts";
import { printTable, scratch, type Measured } from "./harness.ts";

const HOST = "127.0.0.1";

const us6 = (): Record<string, string> => ({
  "pipeline.yaml": `stages:
  problem: ${airTrafficStage("us6")}
  days: { uses: sample, needs: [problem], with: { size: 3 } }
  guess: { uses: solve, needs: [problem, days] }
  costs: { uses: evaluate, needs: [problem, guess] }`,
});

const TRIVIAL = {
  "rows.csv": ["x", ...Array.from({ length: 100 }, (_, n) => n)].join("\n"),
  "pipeline.yaml": `matrix: { seed: { from: 1, to: 2000 } }
stages:
  rows: { uses: outcomes, with: { path: rows.csv } }
  few: { uses: sample, needs: [rows], with: { size: 3, seed: $seed } }`,
};

async function listening(server: Server): Promise<number> {
  await once(server.listen(0, HOST), "listening");
  const address = server.address();
  if (typeof address !== "object" || !address) throw new Error("the server has no port");
  return address.port;
}

/** A process that has printed `ready`. `stop` gives all that it printed. */
async function started(command: string, args: string[], ready: string): Promise<{ stop(): Promise<string> }> {
  const child: ChildProcessWithoutNullStreams = spawn(command, args);
  process.setMaxListeners(0).on("exit", () => child.kill());
  let said = "";
  const closed = once(child, "close");
  await new Promise<void>((resolve, reject) => {
    for (const stream of [child.stdout, child.stderr]) {
      stream.on("data", (text) => (said += String(text)).includes(ready) && resolve());
    }
    closed.then(() => reject(new Error(`${command} ended:\n${said}`)), reject);
  });
  return { stop: () => (child.kill(), closed.then(() => said)) };
}

/** Stands in for a network: passes bytes on to `port`, each way after `ms`. */
function delaying(port: number, ms: number): Server {
  const relay = (from: Socket, to: Socket): void => {
    from.setNoDelay().on("data", (bytes) => setTimeout(() => to.write(bytes), ms));
    from.on("error", () => undefined).on("close", () => setTimeout(() => to.end(), ms));
  };
  return createServer((client) => {
    const server = connect(port, HOST);
    relay(client, server);
    relay(server, client);
  });
}

/** With two new workers of one thread each, so with nothing cached or compiled, as in a local run. */
async function withWorkers<T>(port: number, action: (url: string) => Promise<T>): Promise<{ result: T; jobs: number }> {
  const url = `redis://${HOST}:${port}`;
  const flags = (): string[] => ["--queue", url, "--workers", "1", "--cache", scratch({}).folder];
  const workers = await Promise.all(
    [1, 2].map(() => started(process.execPath, ["dist/cli.js", "worker", ...flags()], "is ready")),
  );
  const result = await action(url);
  const logs = await Promise.all(workers.map((worker) => worker.stop()));
  return { result, jobs: logs.reduce((sum, log) => sum + Number(/Did (\d+)/.exec(log)?.[1]), 0) };
}

async function speeds(port: number): Promise<void> {
  const network = delaying(port, 1);
  const slowPort = await listening(network);
  const queued = async (on: number): Promise<Measured> =>
    (await withWorkers(on, (url) => scratch(us6()).run("--queue", url))).result;
  const local = await scratch(us6()).run("--workers", "2");
  const runs = {
    "local pool, two threads": local,
    "two queue workers": await queued(port),
    "the same, 2 ms round trip added": await queued(slowPort),
  };
  network.close();
  const outputs = ({ tasks }: Measured): unknown => tasks.map((task) => task.outputs);
  const rows = Object.entries(runs).map(([name, run]) => {
    if (!isDeepStrictEqual(outputs(run), outputs(local))) throw new Error(`${name}: the artifacts differ`);
    const busy = run.tasks.reduce((sum, task) => sum + task.seconds, 0) / (2 * run.seconds);
    return [name, run.seconds, (100 * local.seconds) / run.seconds, 100 * busy];
  });
  const columns = ["workers", "seconds", "% of local speed", "% of the time in jobs"];
  printTable("us6: a solve over three days and its evaluation on all, the whole command", columns, rows);
}

/** The run is in this process, so that its CPU time can be read. */
async function costs(port: number, name: string, files: Record<string, string>): Promise<(string | number)[]> {
  const redis = new Redis(port, HOST);
  const usage = async (): Promise<number[]> => {
    const info = await redis.info();
    const field = (key: string): number => Number(new RegExp(`^${key}:(.*)`, "m").exec(info)?.[1]);
    const { user, system } = process.cpuUsage();
    return [
      (field("total_net_input_bytes") + field("total_net_output_bytes")) / 1000,
      1000 * (field("used_cpu_user") + field("used_cpu_sys")),
      (user + system) / 1000,
    ];
  };
  const { folder } = scratch(files);
  const plans = await planFiles([join(folder, "pipeline.yaml")], []);
  const { result, jobs } = await withWorkers(port, async (url) => {
    const before = await usage();
    const { tasks, seconds } = await runPlanned(plans, { queue: url, store: join(folder, "artifacts") });
    const failed = tasks.find(({ status }) => status === "failed");
    if (failed) throw new Error(failed.error);
    const busy = 1000 * tasks.reduce((sum, task) => sum + task.seconds, 0);
    return { seconds, totals: [busy, ...(await usage()).map((after, n) => after - before[n])] };
  });
  redis.disconnect();
  return [name, jobs, jobs / result.seconds, ...result.totals.map((total) => total / jobs)];
}

export async function queue(): Promise<void> {
  const probe = createServer();
  const port = await listening(probe);
  await once(probe.close(), "close");
  const redis = await started("redis-server", ["--port", `${port}`, "--bind", HOST, "--save", ""], "Ready to accept");
  try {
    await speeds(port);
    printTable(
      "What one job takes, on two queue workers",
      ["pipeline", "jobs", "jobs a second", "worker ms", "Redis kB in and out", "Redis CPU ms", "run's CPU ms"],
      [await costs(port, "us6", us6()), await costs(port, "trivial", TRIVIAL)],
    );
  } finally {
    await redis.stop();
  }
}
