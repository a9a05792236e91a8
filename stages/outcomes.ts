import { readHistory } from "../src/formats/tables/outcomes/read.ts";
import { parsePeriod } from "../src/formats/series/periods.ts";
import { readSeries } from "../src/formats/series/read.ts";
import { matchingFiles } from "../src/task/file-patterns.ts";
import type { TableFile } from "../src/formats/tables/convert/table-file.ts";
import { decimalMarkOption } from "../src/formats/tables/csv/decimal-marks.ts";
import { asTable, sheetOption } from "../src/formats/tables/convert/to-csv.ts";
import { outcomesKind } from "../src/model/outcomes.ts";
import { markSeparate, separatePeriodsMetric, separatePeriodsOption } from "../src/model/separate-periods.ts";
import { defineStage } from "../src/task/define.ts";
import { option } from "../src/task/options.ts";

export default defineStage({
  name: "outcomes",
  version: 5,
  help:
    "Reads outcomes from CSV, `.xlsx` or Parquet files. Each row is an outcome and each column a variable, apart from " +
    "the optional `id` and `probability`. A long table, such as `date,site,value`, is pivoted. Without probabilities, " +
    "all outcomes are equally likely. See [Input files](files.md).",
  example: "{ uses: outcomes, with: { path: history.csv } }",
  options: {
    path: option.list(option.path("The files, or patterns such as `history/*.csv`. Columns are matched by name.")),
    sheet: sheetOption,
    "decimal-mark": decimalMarkOption,
    period: option
      .text(
        "For a time series: `day`, `week`, `year` or a number of rows. Each period becomes one outcome, and column `wind` becomes `wind[0]`, `wind[1]` and so on.",
      )
      .optional(),
    "separate-periods": separatePeriodsOption,
    stamps: option
      .choice(
        "With `period`: whether a time marks the start or the end of its step, where the file does not show it.",
        ["start", "end"],
      )
      .optional(),
    id: option
      .text(
        "The column that names each outcome, if it is not `id` or a leading date or text. With `period`, the column of timestamps.",
      )
      .optional(),
    columns: option
      .list(option.text("The columns to read as variables, if not all. `*` stands for any text."))
      .optional(),
  },
  takes: {},
  gives: [outcomesKind],
  metrics: {
    outcomes: "The number of outcomes.",
    variables: "The number of variables in each.",
    ...separatePeriodsMetric,
  },
  files: matchingFiles,

  async compute(task) {
    const period = task.options.period === undefined ? undefined : parsePeriod(task.options.period);
    const files: TableFile[] = [];
    for (const role of task.roles) files.push(await asTable(await task.read(role), task.options));
    const { outcomes, warnings } = period ? readSeries(files, task.options, period) : readHistory(files, task.options);
    return {
      outputs: [await task.save(outcomesKind, outcomes)],
      metrics: {
        outcomes: outcomes.ids.length,
        variables: outcomes.variables.length,
        ...markSeparate(period !== undefined || task.options["separate-periods"]),
      },
      warnings,
    };
  },
});
