import { UserError } from "../src/task/errors.ts";
import { loadNeutral } from "../src/problems/risk.ts";
import { isAirTraffic } from "../src/problems/air-traffic/problem.ts";
import { minutesOf, timetable } from "../src/problems/air-traffic/timetable.ts";
import { decisionKind, problemKind } from "../src/model/results.ts";
import { defineStage } from "../src/task/define.ts";
import { input } from "../src/task/inputs.ts";
import { option } from "../src/task/options.ts";
import { filesKind } from "../src/task/output.ts";

export default defineStage({
  name: "schedule",
  version: 1,
  solves: true,
  help:
    "Writes an air-traffic decision as a schedule in CSV. Each flight has its airports, its shift, and its old and " +
    "new times, both in periods and by the clock.",
  example: "{ uses: schedule, needs: [problem, decision], with: { path: results/schedule.csv } }",
  options: {
    path: option.output("The CSV file to write."),
    start: option.text("The clock time at which period 0 begins.").or("06:00"),
  },
  takes: { problem: input.one(problemKind), decision: input.one(decisionKind) },
  gives: [filesKind],
  metrics: {
    flights: "The number of flights.",
    earlier: "How many flights are moved earlier.",
    later: "How many flights are moved later.",
  },
  check: ({ start }) =>
    Number.isNaN(minutesOf(start)) ? [{ option: "start", reason: `"${start}" is not a time from 00:00 to 23:59` }] : [],
  async compute(task) {
    const { inputs, options } = task;
    const [{ base: problem, neutral }, { values, ...decision }] = await Promise.all([
      loadNeutral(task, inputs.problem),
      task.load(inputs.decision),
    ]);
    if (!isAirTraffic(problem)) {
      throw new UserError({ reason: `The problem from ${task.origin(inputs.problem)} is not an air-traffic problem` });
    }
    if ((await loadNeutral(task, decision.problem)).neutral.hash !== neutral.hash) {
      throw new UserError({
        reason: `The decision from ${task.origin(inputs.decision)} was made for another problem`,
        hint: "Put the same problem in `needs` of both stages",
      });
    }
    const content = timetable(problem, values, minutesOf(options.start));
    return {
      outputs: [await task.save(filesKind, [{ option: "path", content }])],
      metrics: {
        flights: values.length,
        earlier: values.filter((shift) => shift < 0).length,
        later: values.filter((shift) => shift > 0).length,
      },
    };
  },
});
