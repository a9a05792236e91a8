import { readFileSync } from "node:fs";
import { join } from "node:path";
import { readModel } from "../../src/formats/model-file.ts";
import { loadRuntime } from "../../src/solver/wasm/runtime.ts";
import { root } from "../rig.ts";

export const shops = (name) => readFileSync(join(root, "pipelines/shops", name), "utf8");

export const read = (text) => readModel({ name: "m.lp", bytes: Buffer.from(text) });

/** A model by names, so that the order of its columns does not matter. A column is [cost, lower, upper, integer]. */
export function byName({ sense, offset, columns, rows, matrix }) {
  const terms = rows.names.map(() => ({}));
  columns.names.forEach((name, j) => {
    for (let e = matrix.starts[j]; e < matrix.starts[j + 1]; e++) terms[matrix.rows[e]][name] = matrix.values[e];
  });
  const column = (j) => [columns.cost[j], columns.lower[j], columns.upper[j], columns.integer[j]].map((v) => v + 0);
  return {
    sense,
    offset: offset + 0,
    columns: Object.fromEntries(columns.names.map((name, j) => [name, column(j)])),
    rows: Object.fromEntries(rows.names.map((name, i) => [name, [rows.lower[i] + 0, terms[i], rows.upper[i] + 0]])),
  };
}

export const ours = (text) => byName(read(text).model);

/** The same, as HiGHS's own reader sees the file. */
export async function highsReading(data, format = "lp") {
  const model = (await loadRuntime()).createModel({ format, data });
  try {
    const lp = model.getLp("csc");
    const names = (length, name) => Array.from({ length }, (_, k) => name(k));
    return byName({
      sense: lp.sense === -1 ? "maximise" : "minimise",
      offset: lp.offset,
      columns: {
        names: names(lp.numCols, (j) => model.getColName(j)),
        cost: lp.colCost,
        lower: lp.colLower,
        upper: lp.colUpper,
        integer: names(lp.numCols, (j) => lp.integrality?.[j] ?? 0),
      },
      rows: { names: names(lp.numRows, (i) => model.getRowName(i)), lower: lp.rowLower, upper: lp.rowUpper },
      matrix: { starts: lp.matrix.starts, rows: lp.matrix.indices, values: lp.matrix.values },
    });
  } finally {
    model.dispose();
  }
}

// Written to follow each tool's writer.
/** The optimum by HiGHS's own reader, if there is one. */
export async function optimumByHighs(data, format = "lp") {
  const highs = await loadRuntime();
  const model = highs.createModel({ format, data });
  try {
    model.options.set({ output_flag: false, mip_rel_gap: 0 });
    model.run();
    return model.getModelStatus() === highs.constants.modelStatus.optimal ? model.getObjectiveValue() : undefined;
  } finally {
    model.dispose();
  }
}

export const PYOMO = String.raw`\* Source Pyomo model name=unknown *\

max 
profit:
+7 ONE_VAR_CONSTANT
-2 open(a_1)
+1.5e-05 ship(1_2)
+3 bin

s.t.

c_u_limit(a)_:
+1 ship(1_2)
-40 open(a_1)
<= 0

r_l_band_:
+1 bin
>= -2

c_e_even_:
+1 end
-1 bin
= 0.5

bounds
   1 <= ONE_VAR_CONSTANT <= 1
   0 <= open(a_1) <= 1
   -inf <= ship(1_2) <= +inf
   0 <= bin <= 9
   0 <= end <= +inf
general
  bin
  end
binary
  open(a_1)
end
`;

export const JUMP = `minimize
obj: 2.5 + -1 x_1_ + 2 y - 1.0e-5 z
subject to
c1: 1.1 x_1_ + -3 y <= 5.1
band: -1.5 <= 1 y + 2 z <= 4
-1 z >= -8
Bounds
x_1_ free
-infinity <= y <= 3
z >= 1
w = 3
b free
General
y
Binary
b
End
`;

export const GUROBI = String.raw`\ Model plan
\ LP format - for model browsing. Use MPS format to capture full model detail.
Minimize
  3 ship[New-York,0] + 2nd-shift + 0 gen
   + 5 Constant
Subject To
 cap[New-York]: ship[New-York,0] - 10 open[0] <= 0
 a:b: - 2nd-shift + 1e+06 gen
   + Rgband = 4
 R2: <= 1
Lazy Constraints
 late: gen >= 1
Bounds
 -infinity <= 2nd-shift <= 8
 gen free
 Rgband <= 2
 Constant = 1
Binaries
 open[0]
Generals
 gen 2nd-shift
End
`;
