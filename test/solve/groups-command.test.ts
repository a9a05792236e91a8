import { existsSync, readdirSync } from "node:fs";
import { expect, test, vi } from "vitest";
import { newsvendor } from "../program/newsvendor.ts";
import { project, sharedData, withoutSharedData } from "../rig.ts";

const best = (options) => ({ uses: "solve", needs: ["problem"], with: { method: "groups", ...options } });
const verdict = { uses: "validate", needs: ["problem", "few", "guess", "quality"], with: { bound: true } };
const validated = {
  few: { uses: "sample", needs: ["problem"], with: { size: 1 } },
  guess: { uses: "solve", needs: ["problem", "few"] },
  quality: { uses: "evaluate", needs: ["problem", "guess"] },
  verdict,
};
const reduced = { uses: "reduce", needs: ["problem"], with: { size: 1, effort: 2 } };
const pipeline = (stages) => project({ "pipeline.yaml": JSON.stringify({ stages }) });

test("a program's groups bound its profit from above", async () => {
  const { metrics, stderr } = await newsvendor({ stages: { best: best({ gap: 0.5 }) } }).run();
  // Demands of 10 and 40 earn 45 with a stock of 40, and 20 and 30 earn 65 with 30, which is best for all four.
  expect(metrics("best"), stderr).toMatchObject({ objective: 52.5, bound: 55, status: "optimal", rounds: 1 });
});

test("`reduce` and `validate` report a program's bound", { tags: "slow" }, async () => {
  const { metrics, stderr } = await newsvendor({ stages: { reduced, ...validated } }).run();
  expect(metrics("reduced").bound, stderr).toBeGreaterThanOrEqual(52.5);
  expect(metrics("reduced").bound).toBeLessThanOrEqual(55);
  expect(metrics("verdict").bound).toBe(52.5);
});

test("a program that states no bound gives none", { tags: "slow" }, async () => {
  const stages = { best: best({ gap: 0.5 }), reduced, ...validated };
  const { metrics, of } = await newsvendor({ tamper: "delete answer.bound", stages }).run();
  expect(metrics("best")).toMatchObject({ objective: 52.5, bound: null, status: "feasible" });
  expect([metrics("reduced").bound, metrics("verdict").bound]).toEqual([null, undefined]);
  expect(of("verdict")[0].warnings.join()).toContain("prove no bound");
});

test("a program's bound is dropped if a decision beats it", { tags: "slow" }, async () => {
  const tamper = "if (!decision) answer.objective = answer.bound = 1";
  const { metrics, of } = await newsvendor({ tamper, stages: { best: best({}), ...validated } }).run();
  expect(of("verdict")[0].warnings.join()).toContain("prove no bound");
  expect(metrics("best")).toMatchObject({ objective: 52.5, bound: null, status: "feasible" });
  expect(of("best")[0].warnings.join()).toContain("does better than");
});

test.skipIf(withoutSharedData).each([
  ["small", 9.013333],
  ["awkward", 22.213333],
])(
  "air traffic's optimum on %s lies between bound and objective",
  { tags: ["slow", "long"] },
  async (name, optimum) => {
    const problem = { uses: "air-traffic", with: { path: sharedData("air-traffic", name) } };
    const { metrics } = await pipeline({ problem, wide: best({ gap: 0.9 }), exact: best({ gap: 0 }), reduced }).run();
    expect(metrics("wide").rounds).toBe(1);
    for (const { bound, objective } of ["wide", "reduced"].map(metrics)) {
      expect(bound).toBeGreaterThan(optimum / 2);
      expect(bound).toBeLessThan(optimum + 1e-5);
      expect(objective).toBeGreaterThan(optimum - 1e-5);
    }
    expect(metrics("exact")).toMatchObject({ status: "optimal", objective: expect.closeTo(optimum, 5) });
  },
);

test.skipIf(withoutSharedData)(
  "`auto` proves dcap233_200 alike on any number of workers, and after a kill",
  { tags: ["slow", "long"] },
  async () => {
    const problem = { uses: "smps", with: { path: sharedData("smps", "dcap233_200") } };
    const home = pipeline({ problem, best: best({ method: "auto", gap: 0.002 }) });
    const whole = (await home.run("--workers", "1")).metrics("best");
    expect(whole.status).toBe("optimal");
    expect(whole.rounds).toBeGreaterThan(0);
    // The published optimum is 1834.57.
    expect(whole.bound).toBeLessThan(1834.57);
    expect(whole.objective).toBeGreaterThan(1834.56);

    const kept = home.path("killed/checkpoints");
    const { child, finished } = home.start(["run", "pipeline.yaml", "--store", "killed", "--workers", "2"]);
    const begun = () => existsSync(kept) && readdirSync(kept, { recursive: true }).length > 12;
    await vi.waitUntil(begun, { timeout: 120_000, interval: 2 });
    child.kill("SIGKILL");
    expect((await finished).code).toBe(null);
    expect((await home.run("--store", "killed", "--workers", "3")).metrics("best")).toEqual(whole);
    expect(home.objects("killed")).toEqual(home.objects());
  },
);
