// Large problems that decomposition suits, each beside another solver in the same run.
import { publicData, scratch, smpsStage, startTable } from "./harness.ts";
import { nativeExtensive, withoutNativeHighs, type PeerRun } from "./peers/native-highs.ts";
import { scipBenders, withoutScip } from "./peers/scip.ts";
import { powerInputs } from "./reduce/power.ts";
import { chosen } from "./reduce/settings.ts";

interface Inputs {
  readonly files?: Record<string, string>;
  readonly stages: readonly string[];
}

interface Peer {
  readonly name: string;
  readonly absent: () => string | undefined;
  readonly solve: (inputs: Inputs, gap: number, timeLimit: number) => Promise<PeerRun>;
}

interface Row {
  readonly name: string;
  readonly inputs: () => Inputs;
  readonly gap: number;
  /** From another solver, where one has finished. */
  readonly optimum?: number;
  readonly peer: Peer;
}

/** The peer gets so many times as long, unless FEWCAST_BENCH_PEER_SECONDS says how long. */
const PATIENCE = 5;

const highs: Peer = {
  name: "HiGHS, extensive",
  absent: withoutNativeHighs,
  solve: (inputs, gap, timeLimit) => nativeExtensive({ ...inputs, gap, timeLimit, interiorPoint: true }),
};

const SSLP = "sslp_10_50_100";
const scip: Peer = {
  name: "SCIP's Benders",
  absent: withoutScip,
  solve: (_inputs, _gap, timeLimit) => scipBenders(publicData("smps", SSLP), timeLimit),
};

function power(): Inputs {
  const inputs = powerInputs();
  const problem = `problem: ${inputs.model(publicData("power", "day.lp"))}`;
  return { files: inputs.files, stages: [...inputs.stages, problem] };
}

const ssn = (): Inputs => ({
  stages: [`problem: { uses: smps, with: { path: ${JSON.stringify(publicData("smps", "ssn"))}, sample-size: 1000 } }`],
});

const ROWS: readonly Row[] = [
  { name: "power-all-days", inputs: power, gap: 1e-7, optimum: 2_558_962_349.43, peer: highs },
  { name: "ssn-1000", inputs: ssn, gap: 1e-3, peer: highs },
  { name: SSLP, inputs: () => ({ stages: [`problem: ${smpsStage(SSLP)}`] }), gap: 1e-7, optimum: -354.19, peer: scip },
];

/** All these problems minimise. */
const isAbove = (low: number | null | undefined, high: number | null | undefined): boolean =>
  typeof low === "number" && typeof high === "number" && low > high + 1e-6 * Math.abs(high);

export async function large(): Promise<void> {
  const rows = chosen(ROWS);
  const own = { problem: 14, objective: 12, bound: 12, seconds: 0, "peak MB": 0 };
  const other = { peer: 16, "its result": 12, "its seconds": 0, "its peak MB": 0, "times as fast": 0 };
  const print = startTable("`auto` over all the outcomes, the whole command on two workers", { ...own, ...other });
  for (const { name, inputs: make, gap, optimum, peer } of rows) {
    const inputs = make();
    const lines = ["stages:", ...inputs.stages, `best: { uses: solve, needs: [problem], with: { gap: ${gap} } }`];
    const run = await scratch({ ...inputs.files, "pipeline.yaml": lines.join("\n  ") }).run("--workers", "2");
    const { metrics } = run.task("best");
    const [objective, bound] = [Number(metrics.objective), Number(metrics.bound)];
    if (metrics.status !== "optimal") throw new Error(`${name} is not proved to a gap of ${gap}`);
    if (isAbove(bound, optimum) || isAbove(optimum, objective)) {
      throw new Error(`${name}: the optimum ${optimum} is not between ${bound} and ${objective}`);
    }
    const figures = [
      name,
      objective.toPrecision(10),
      bound.toPrecision(10),
      run.seconds.toFixed(1),
      `${run.peakMegabytes}`,
    ];

    const absent = peer.absent();
    if (absent) {
      print(...figures, peer.name, `not run: ${absent}`);
      continue;
    }
    const found = await peer.solve(
      inputs,
      gap,
      Number(process.env.FEWCAST_BENCH_PEER_SECONDS ?? PATIENCE * run.seconds),
    );
    if (isAbove(bound, found.objective) || isAbove(found.bound, objective)) {
      throw new Error(`${name}: ${peer.name} puts the optimum between ${found.bound} and ${found.objective}`);
    }
    const ratio = `${found.finished ? "" : "over "}${(found.seconds / run.seconds).toFixed(1)}`;
    const result = found.finished ? "proved" : "not finished";
    print(...figures, peer.name, result, found.seconds.toFixed(1), `${found.peakMegabytes ?? ""}`, ratio);
  }
}
