// Native HiGHS beside HiGHS in WebAssembly, through the command on one worker.
import { printTable, publicData, requireClose, scratch, smpsStage } from "./harness.ts";
import { powerInputs } from "./reduce/power.ts";

const solve = (needs: string, options: string): string =>
  `decision: { uses: solve, needs: [${needs}], with: { ${options} } }`;

const sample = (of: string, size: number): string =>
  `some: { uses: sample, needs: [${of}], with: { size: ${size}, seed: 1 } }`;

export async function solvers(): Promise<void> {
  const power = powerInputs();
  const airTraffic = `{ uses: air-traffic, with: { path: ${JSON.stringify(publicData("air-traffic", "nyc3"))} } }`;
  const cases = [
    {
      name: "power, 20 days, extensive form (LP)",
      gap: 1e-6,
      stages: [
        ...power.stages,
        `problem: ${power.model(publicData("power", "day.lp"))}`,
        sample("history", 20),
        solve("problem, some", "method: extensive"),
      ],
    },
    {
      name: "sslp_5_25_50, 15 outcomes, extensive form (MIP)",
      gap: 1e-4,
      stages: [
        `problem: ${smpsStage("sslp_5_25_50")}`,
        sample("problem", 15),
        solve("problem, some", "method: extensive"),
      ],
    },
    {
      name: "nyc3, 5 days, column generation",
      gap: 0.01,
      stages: [`problem: ${airTraffic}`, sample("problem", 5), solve("problem, some", "gap: 0.01")],
    },
  ];

  const rows = [];
  for (const { name, gap, stages } of cases) {
    const project = scratch({ ...power.files, "pipeline.yaml": ["stages:", ...stages].join("\n  ") });
    const solved = async (solver: string) =>
      (await project.run("--solver", solver, "--workers", "1", "--store", solver)).task("decision");
    const [wasm, native] = [await solved("wasm"), await solved("native")];
    requireClose(name, Number(native.metrics.objective), Number(wasm.metrics.objective), gap);
    rows.push([name, wasm.seconds, native.seconds, wasm.seconds / native.seconds]);
  }
  printTable("Seconds of the solve on its worker", ["model", "WebAssembly", "native", "speed-up"], rows);
}
