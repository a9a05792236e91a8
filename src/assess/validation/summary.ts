import type { Metrics, Scalar, Table } from "../../task/task.ts";
import { meanOfAll, type ValidatedSet, type Validation } from "./validation.ts";

export function validationMetrics(validation: Validation): Metrics {
  const { sets, inSample, outOfSample, recourseDeviation, optimum } = validation;
  const solved = sets.flatMap((set) => set.inSample ?? []);
  const errors = solved.map(({ ordering }) => ordering?.overconfidence ?? NaN);
  const worstError = errors.length > 0 ? errors.reduce((a, b) => Math.max(a, b)) : NaN;
  const { gap, heldOut } = sets[validation.bestSet];
  return {
    sets: sets.length,
    best: validation.best,
    "out-of-sample": outOfSample.mean,
    "out-of-sample-sd": outOfSample.deviation,
    "out-of-sample-range": outOfSample.range,
    "in-sample": inSample.mean,
    "in-sample-sd": inSample.deviation,
    "in-sample-range": inSample.range,
    bias: validation.bias,
    "relative-bias": validation.relativeBias,
    "recourse-deviation": recourseDeviation?.mean ?? null,
    "recourse-deviation-max": recourseDeviation?.largest ?? null,
    ordering: meanOfAll(solved.map(({ ordering }) => ordering?.agreement)),
    overconfidence: Number.isNaN(worstError) ? null : worstError,
    transport: meanOfAll(solved.map(({ transport }) => transport)),
    regret: meanOfAll(sets.map(({ regret }) => regret.absolute)),
    "best-known": optimum.bestKnown.objective,
    ...(optimum.bound !== null && { bound: optimum.bound }),
    ...(optimum.vss !== undefined && { vss: optimum.vss?.value ?? null }),
    ...(optimum.evpi && { evpi: optimum.evpi.value }),
    ...(gap && { "gap-at-most": gap.atMost }),
    ...(heldOut !== undefined && {
      "hold-out": heldOut?.objective ?? null,
      "hold-out-se": heldOut?.standardError ?? null,
    }),
  };
}

type Columns = Readonly<Record<string, (set: ValidatedSet, position: number) => Scalar | undefined>>;

function bySet({ sets }: Validation, title: string, columns: Columns): Table {
  return {
    title,
    columns: ["set", ...Object.keys(columns)],
    rows: sets.map((set, s) => [s + 1, ...Object.values(columns).map((cell) => cell(set, s) ?? null)]),
  };
}

function valuesTable({ optimum: { vss, evpi } }: Validation): Table | undefined {
  const rows = Object.entries({ vss, evpi }).flatMap(([name, figure]) =>
    figure ? [[name, figure.value, figure.atLeast, figure.atMost]] : [],
  );
  const title = "VSS and EVPI from the best known decision, with proven limits";
  return rows.length > 0 ? { title, columns: ["figure", "value", "at-least", "at-most"], rows } : undefined;
}

/** Several narrow tables, so that each fits a terminal. Those with nothing to show are left out. */
export function validationTables(validation: Validation): Table[] {
  const { sets, space, bestSet, replications, optimum } = validation;
  const level = `${Number((100 * validation.confidence).toPrecision(10))}%`;
  const solved = sets.some(({ inSample }) => inSample);
  const tables = [
    bySet(validation, "Scenario sets", {
      scenarios: ({ inSample }) => inSample?.size,
      "in-sample": ({ inSample }) => inSample?.objective,
      "out-of-sample": ({ outOfSample }) => outOfSample,
      status: ({ inSample }) => inSample?.status,
    }),
    solved &&
      bySet(validation, "Bias", {
        bias: ({ inSample }) => inSample?.bias,
        "relative-bias": ({ inSample }) => inSample?.relativeBias,
      }),
    solved &&
      bySet(validation, `Fit to the data, with transport in ${space === "input" ? "input" : "feature"} space`, {
        pairs: ({ inSample }) => inSample?.ordering?.pairs,
        ordering: ({ inSample }) => inSample?.ordering?.agreement,
        overconfidence: ({ inSample }) => inSample?.ordering?.overconfidence,
        transport: ({ inSample }) => inSample?.transport,
      }),
    bySet(validation, "Regret to the best known decision", {
      regret: ({ regret }) => regret.absolute,
      relative: ({ regret }) => regret.relative,
      ...(optimum.bound !== null && { "to-bound": ({ regret }: ValidatedSet) => regret.atMost }),
      verdict: ({ regret }) => (regret.absolute === 0 ? "best" : regret.tie ? "tie" : "worse"),
    }),
    valuesTable(validation),
    replications > 0 &&
      bySet(validation, `Gap to the optimum (${replications} replications, one-sided ${level} Student t)`, {
        estimate: ({ gap }) => gap?.estimate,
        "at-most": ({ gap }) => gap?.atMost,
      }),
    sets[0].heldOut !== undefined &&
      bySet(validation, `Hold-out, and loss to the best set (paired ${level} Student t)`, {
        objective: ({ heldOut }) => heldOut?.objective,
        se: ({ heldOut }) => heldOut?.standardError,
        loss: ({ heldOut }) => heldOut?.difference?.mean,
        "±": ({ heldOut }) => heldOut?.difference?.margin,
        verdict: ({ heldOut }, s) => (!heldOut ? "infeasible" : s === bestSet ? "chosen" : heldOut.difference?.verdict),
      }),
  ];
  return tables.filter((table) => typeof table === "object");
}
