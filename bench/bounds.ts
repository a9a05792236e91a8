// Proofs from groups of outcomes, where Benders decomposition has none, beside the extensive form in native HiGHS.
import { relativeGap } from "../src/model/results.ts";
import { airTrafficStage } from "./air-traffic.ts";
import { scratch, smpsStage, startTable } from "./harness.ts";
import { nativeExtensive, withoutNativeHighs } from "./peers/native-highs.ts";
import { chosen } from "./reduce/settings.ts";

interface Row {
  readonly name: string;
  readonly stage: (name: string) => string;
  readonly gap: number;
  /** The objective of a decision that another method found, which no true bound can pass. */
  readonly known: number;
  readonly hasPeer: boolean;
}

const ROWS: readonly Row[] = [
  { name: "dcap233_200", stage: smpsStage, gap: 0.002, known: 1834.57, hasPeer: true },
  { name: "dcap233_500", stage: smpsStage, gap: 0.002, known: 1737.53, hasPeer: true },
  { name: "us6", stage: airTrafficStage, gap: 0.01, known: 306.13, hasPeer: false },
];
/** The peer gets so many times as long. */
const PATIENCE = 5;

const percent = (objective: number | null, bound: number | null): string =>
  objective === null || bound === null ? "none" : (100 * relativeGap(objective, bound)).toFixed(3);

export async function bounds(): Promise<void> {
  const absent = withoutNativeHighs();
  if (absent) console.log(`Native HiGHS is left out: ${absent}`);
  const own = { problem: 12, objective: 9, bound: 9, "gap %": 6, seconds: 7, "peak MB": 0 };
  const peer = { "native HiGHS: gap %": 0, "its seconds": 0, "times as fast": 0 };
  const print = startTable("`auto` over all the outcomes, the whole command on two workers", { ...own, ...peer });
  for (const { name, stage, gap, known, hasPeer } of chosen(ROWS)) {
    const stages = [`problem: ${stage(name)}`];
    const lines = ["stages:", ...stages, `best: { uses: solve, needs: [problem], with: { gap: ${gap} } }`];
    const run = await scratch({ "pipeline.yaml": lines.join("\n  ") }).run("--workers", "2");
    const { metrics } = run.task("best");
    const [objective, bound] = [Number(metrics.objective), Number(metrics.bound)];
    if (metrics.status !== "optimal") throw new Error(`${name} is not proved to a gap of ${gap}`);

    const timeLimit = PATIENCE * run.seconds;
    const other = hasPeer && !absent ? await nativeExtensive({ stages, gap, timeLimit }) : undefined;
    const reached = Math.min(known, other?.objective ?? Infinity);
    if (bound > reached) throw new Error(`${name}: the bound ${bound} is above a decision's ${reached}`);
    const compared = other && [
      percent(other.objective, other.bound),
      other.seconds.toFixed(1),
      `${other.finished ? "" : "over "}${(other.seconds / run.seconds).toFixed(1)}`,
    ];
    const figures = [objective.toFixed(2), bound.toFixed(2), percent(objective, bound), run.seconds.toFixed(1)];
    print(name, ...figures, `${run.peakMegabytes}`, ...(compared ?? ["not run"]));
  }
}
