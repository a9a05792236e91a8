// `reduce` and `solve` on whole years, each from an empty store, beside their targets and their peers.
import { figure } from "../../src/cli/answer/layout.ts";
import { summarise } from "../../src/task/errors.ts";
import { cellsOf, meansOf, verdictOn, widthsOf, type Column } from "../columns.ts";
import { requireClose, startTable } from "../harness.ts";
import { chosen, peerSetting, seeds } from "../reduce/settings.ts";
import { inPython } from "./python.ts";
import { IN_PYTHON, REDUCE, REDUCE_DE, shortened, SOLVE, YEAR_HOURS } from "./rows.ts";
import type { Figures, ReduceRow, SolveRow } from "./rows.ts";
import { runHighs, runReduce, runSolve, withRegrets, type Run } from "./runs.ts";

const COLUMNS: readonly Column<keyof Figures>[] = [
  ["objective", "objective", 7, 15],
  ["bound", "bound", 7, 15],
  ["regret", "regret", 3, 8],
  ["regretBound", "at most", 3, 8],
  ["seconds", "seconds", 3, 0],
  ["peakMegabytes", "peak MB", 4, 0],
];

/** A row that may take longer than this runs with one seed, unless FEWCAST_BENCH_SEEDS names them. */
const SHORT_SECONDS = 90;
const MOST_MEMORY_GROWTH = 12;

type Print = (method: string, figures: Partial<Figures>, note?: string) => void;

/** FEWCAST_BENCH_HOURS cuts every model short, to try the benchmark itself. */
const hours = Number(process.env.FEWCAST_BENCH_HOURS ?? YEAR_HOURS);
const asSet = <Row extends ReduceRow | SolveRow>(row: Row): Row => (hours < YEAR_HOURS ? shortened(row, hours) : row);

const verdict = (figures: Partial<Figures>, target: Partial<Figures>): string => verdictOn(COLUMNS, figures, target, 4);

async function reduceRow(row: ReduceRow, print: Print): Promise<void> {
  const { model, segments, target } = row;
  const peers = peerSetting();
  const all = process.env.FEWCAST_BENCH_SEEDS || (target.seconds ?? 0) <= SHORT_SECONDS ? seeds : seeds.slice(0, 1);
  const runs: Run[] = [];
  for (const seed of typeof peers === "number" ? [] : all) {
    const run = await runReduce(row, seed);
    runs.push(run);
    if (all.length > 1) print(`seed ${seed}`, run);
  }
  if (runs.length > 0) {
    const means = meansOf(COLUMNS, runs);
    print("reduce", means, verdict(means, target));
  }
  if (peers === "none") return;
  const own = runs.at(0) ?? {};
  for (const peer of ["even", "tsam"]) print(peer, withRegrets(model, inPython(peer, model, { segments }), own));
  // The other models meet HiGHS in the rows of `solve`.
  if (model.countries) return;
  const highs = runHighs({ model, gap: 0.005, methods: ["ipm", "dual", "primal"] }, peers === "beside" ? 600 : peers);
  print("HiGHS", withRegrets(model, highs, own), highs.note);
}

async function solveRow(row: SolveRow, print: Print): Promise<void> {
  const peers = peerSetting();
  const own = typeof peers === "number" ? undefined : await runSolve(row);
  if (own) print("solve", own, `${verdict(own, row.target)}${row.speedUp ? ", apart from its speed" : ""}`);
  if (peers === "none") return;
  const highs = runHighs(row, peers === "beside" ? row.peerSeconds : peers);
  print("HiGHS", withRegrets(row.model, highs, own ?? {}), highs.note);
  if (!own || !row.speedUp) return;
  const [ours, theirs] = [own.seconds ?? NaN, highs.seconds ?? NaN];
  print("speed", {}, `${figure(theirs / ours, 3)} times HiGHS's: ${verdict(own, { seconds: theirs / row.speedUp })}`);
}

async function pypsaRow(print: Print): Promise<void> {
  for (const row of [asSet(REDUCE_DE), asSet(IN_PYTHON)]) {
    const { objective = NaN, decision, inPypsa } = await runReduce(row, seeds[0]);
    const found = inPypsa ?? inPython("price", row.model, { decision }).objective ?? NaN;
    requireClose(`PyPSA's cost of our capacities for ${row.model.name}`, found, objective);
    print(row.model.name, { objective: found }, `met: ${Math.abs(found / objective - 1).toExponential(1)} from ours`);
  }
}

async function memoryRow(print: Print): Promise<void> {
  const long = asSet(REDUCE_DE);
  const short = await runReduce(shortened(long, Math.round(hours / 10)), seeds[0]);
  print("a tenth", short);
  const run = await runReduce(long, seeds[0]);
  const [least, most] = [short.peakMegabytes ?? NaN, run.peakMegabytes ?? NaN];
  const met = verdict(run, { peakMegabytes: MOST_MEMORY_GROWTH * least });
  print("all steps", run, `${figure(most / least, 3)} times the memory: ${met}`);
}

export async function year(): Promise<void> {
  const rows = chosen([
    ...REDUCE.map((row) => ({ name: row.name, run: (print: Print) => reduceRow(asSet(row), print) })),
    ...SOLVE.map((row) => ({ name: row.name, run: (print: Print) => solveRow(asSet(row), print) })),
    ...(typeof peerSetting() === "number"
      ? []
      : [
          { name: "pypsa", run: pypsaRow },
          { name: "memory", run: memoryRow },
        ]),
  ]);
  const line = startTable(
    `Models of ${hours} hours. Regrets are in %, and the row of reduce is the mean of its seeds.`,
    {
      row: 12,
      method: 12,
      ...widthsOf(COLUMNS),
      target: 0,
    },
  );
  for (const { name, run } of rows) {
    const print: Print = (method, figures, note = "") => {
      line(name, method, ...cellsOf(COLUMNS, figures), note);
    };
    try {
      await run(print);
    } catch (error) {
      print("", {}, `FAILED ${summarise(error)}`);
      process.exitCode = 1;
    }
  }
}
