import { isAbsolute } from "node:path";
import { UserError } from "../src/task/errors.ts";
import { openProblem } from "../src/problems/open.ts";
import { type ProgramProblem } from "../src/problems/program/data.ts";
import { programFiles } from "../src/problems/program/files.ts";
import { requireNeutral } from "../src/problems/risk.ts";
import { problemKind } from "../src/model/results.ts";
import { outcomesKind } from "../src/model/outcomes.ts";
import { defineStage } from "../src/task/define.ts";
import { input } from "../src/task/inputs.ts";
import { option } from "../src/task/options.ts";

export default defineStage({
  name: "program",
  version: 1,
  help:
    "Makes a problem that your own program solves, evaluates, or both. It passes on the outcomes in `needs`. With a " +
    "problem in `needs`, the program replaces only the half that has a command. " +
    "[Your own program](../guides/program.md) specifies the files that it reads and writes.",
  example:
    "{ uses: program, needs: [history], with: { solve: [python3, shops.py, solve], " +
    "evaluate: [python3, shops.py, evaluate], files: shops.py, first-stage: [stock, van] } }",
  options: {
    solve: option.list(option.text("The solver and its arguments. No shell reads them.")).optional(),
    evaluate: option.list(option.text("The evaluator and its arguments. No shell reads them.")).optional(),
    files: option
      .list(
        option.path("The files and folders that it needs, beside those that a command names. It runs among copies."),
      )
      .optional(),
    "first-stage": option.list(option.text("The decision's variables, unless a problem is in `needs`.")).optional(),
    sense: option
      .choice("The default is that of the problem in `needs`, or else `minimise`.", ["minimise", "maximise"])
      .optional(),
    format: option.choice("The format of requests and answers.", ["csv", "json"]).or("csv"),
    timeout: option
      .number("Seconds after which a process is killed and its task fails.", { above: 0, max: 2_000_000 })
      .optional(),
    "chunk-size": option.integer("The most outcomes that one process evaluates.", { min: 1 }).or(100),
  },
  takes: { problem: input.optional(problemKind), outcomes: input.one(outcomesKind) },
  gives: [problemKind, outcomesKind],
  metrics: { "first-stage": "The number of first-stage variables.", files: "How many files the program is given." },
  check({ solve, evaluate, "first-stage": names = [] }) {
    if (!solve && !evaluate) return [{ reason: "a program needs `solve`, `evaluate` or both" }];
    if (solve?.length === 0 || evaluate?.length === 0) {
      return [{ option: solve?.length === 0 ? "solve" : "evaluate", reason: "the command is empty" }];
    }
    const seen = new Set<string>();
    const repeated = names.find((name) => seen.size === seen.add(name).size);
    return repeated === undefined ? [] : [{ option: "first-stage", reason: `"${repeated}" is listed twice` }];
  },
  files: programFiles,

  async compute(task) {
    const { inputs, options } = task;
    const base = inputs.problem && (await task.load(inputs.problem));
    requireNeutral(base, "program");
    const known = base && openProblem(base);
    const variables = known?.variables ?? options["first-stage"];
    if (!variables) {
      const hint = "List them in `first-stage`, or put a problem in `needs`";
      throw new UserError({ reason: "The decision's variables are not known", hint });
    }
    if (known && options["first-stage"]) {
      throw new UserError({ reason: "The problem in `needs` has its own first stage", hint: "Remove `first-stage`" });
    }
    const sense = known?.sense ?? options.sense ?? "minimise";
    if (options.sense && options.sense !== sense) {
      throw new UserError({ reason: `\`sense\` is ${options.sense}, but the problem in \`needs\` is to ${sense}` });
    }

    const { solve, evaluate, format, timeout, "chunk-size": chunkSize } = options;
    const read = await Promise.all(task.roles.map(async (name) => ({ name, bytes: (await task.read(name)).bytes })));
    const [files, inPlace] = [false, true].map((absolute) => read.filter(({ name }) => isAbsolute(name) === absolute));
    const originals = inputs.problem ? [...(known?.originals ?? []), inputs.problem] : [];
    const settings = { solve, evaluate, format, timeout, chunkSize, ...(inPlace.length > 0 && { inPlace }) };
    const program: ProgramProblem = { type: "program", ...settings, files, sense, variables, base, originals };
    return {
      outputs: [await task.save(problemKind, program), inputs.outcomes],
      metrics: { "first-stage": variables.length, files: files.length },
    };
  },
});
