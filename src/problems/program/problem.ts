import { UserError } from "../../task/errors.ts";
import { outcomeRow } from "../../model/outcomes.ts";
import type { ProblemData } from "../../model/results.ts";
import type { TwoStageProblem } from "../../model/problem.ts";
import { checkEvaluated, checkSolved } from "./answers.ts";
import { csv } from "./csv.ts";
import { isProgram, type ProgramProblem } from "./data.ts";
import { json } from "./json.ts";
import { runProgram } from "./run.ts";

const formats = { csv, json };

const lacking = (half: string) => (): Promise<never> =>
  Promise.reject(
    new UserError({
      reason: `The program has no \`${half}\` command`,
      hint: "Give it one, or put a problem in its `needs` to do that half",
    }),
  );

/** What is known of a problem that exists only inside a program. */
function opaqueProblem({ sense, variables, chunkSize }: ProgramProblem): TwoStageProblem {
  return {
    opaque: true,
    originals: [],
    rounding: "none",
    sense,
    variables,
    chunkSize,
    defaultGap: { solve: 1e-7, evaluate: 0 },
    firstStageCost: () => NaN,
    check: () => undefined,
    recourse: lacking("evaluate"),
    solve: lacking("solve"),
  };
}

function solver(program: ProgramProblem, command: readonly string[], base: TwoStageProblem): TwoStageProblem["solve"] {
  const format = formats[program.format];
  return async (outcomes, { gap, timeLimit, host, risk }) => {
    if (risk) {
      throw new UserError({
        reason: `The program \`${command.join(" ")}\` solves for the mean, so it cannot take a risk measure`,
        hint: "Use a `weight` of 0, or give the program a model in `needs` and only an `evaluate` command",
      });
    }
    if (!host) throw new Error("a program cannot be run without a host");
    const result = await runProgram(program, host, {
      command,
      env: { FEWCAST_GAP: String(gap), FEWCAST_TIME_LIMIT: String(timeLimit ?? "") },
      request: format.request({
        sense: base.sense,
        firstStage: base.variables,
        variables: outcomes.variables,
        outcomes: outcomes.ids.map((_, row) => outcomeRow(outcomes, row)),
        probabilities: outcomes.probabilities,
      }),
      interpret: async (read) => checkSolved(await format.solved(read), base, gap),
    });
    if (result.status !== "infeasible" && result.status !== "unbounded") return result;
    // The usual search for an outcome to blame would start a process for each.
    throw new UserError({ reason: `The program \`${command.join(" ")}\` says that the problem is ${result.status}` });
  };
}

function evaluator(
  program: ProgramProblem,
  command: readonly string[],
  base: TwoStageProblem,
): Pick<TwoStageProblem, "chunkSize" | "integerRecourse" | "costlyCalls" | "recourse"> {
  const format = formats[program.format];
  return {
    chunkSize: program.chunkSize,
    integerRecourse: false,
    costlyCalls: true,
    recourse: async (decision, variables, gap, host) => ({
      solve: (outcomes) =>
        runProgram(program, host, {
          command,
          env: { FEWCAST_GAP: String(gap), FEWCAST_TIME_LIMIT: "" },
          request: format.request({ sense: base.sense, firstStage: base.variables, variables, outcomes, decision }),
          interpret: async (read) =>
            checkEvaluated(await format.evaluated(read), base, { decision, count: outcomes.length, gap }),
        }),
      close: () => undefined,
    }),
  };
}

export function openProgram(
  data: ProblemData,
  open: (base: ProblemData) => TwoStageProblem,
): TwoStageProblem | undefined {
  if (!isProgram(data)) return undefined;
  const base = data.base ? open(data.base) : opaqueProblem(data);
  return {
    ...base,
    originals: data.originals,
    ...(data.solve && { solve: solver(data, data.solve, base), duals: undefined, tilted: undefined, relax: undefined }),
    ...(data.evaluate && evaluator(data, data.evaluate, base)),
  };
}
