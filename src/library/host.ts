// The `Host` of users' code. Workers load it, so it must not import Effect.
import { demand, isObject } from "../task/code/checks.ts";
import type { StageType } from "../task/define.ts";
import type { Kind } from "../task/ref.ts";
import * as authoring from "./authoring.ts";
import { kMedian } from "./k-median.ts";
import { chooseScenarios } from "./scenarios.ts";

const api = { ...authoring, chooseScenarios, kMedian };
export { api as exports };

export const subtasks: readonly StageType[] = Object.values(authoring.builtIn);

/** Later stages would silently turn malformed outcomes into wrong numbers. */
export function checkArtifact(kind: Kind, value: unknown): void {
  if (kind.name === authoring.kinds.outcomes.name) checkOutcomes(value);
}

function checkOutcomes(outcomes: unknown): void {
  const { ids, variables, probabilities, values } = isObject(outcomes) ? outcomes : {};
  demand(Array.isArray(ids) && Array.isArray(variables), 'outcomes need lists of "ids" and "variables"');
  demand(
    probabilities instanceof Float64Array && probabilities.length === ids.length,
    'the "probabilities" of outcomes must be a Float64Array with one for each id',
  );
  demand(
    values instanceof Float64Array && values.length === ids.length * variables.length && !values.some(Number.isNaN),
    'the "values" of outcomes must be a Float64Array with a number for each id and variable',
  );
  const total = probabilities.reduce((sum, probability) => sum + probability, 0);
  demand(Math.abs(total - 1) <= 1e-6, `the probabilities of the outcomes sum to ${total}, not 1`);
  demand(!probabilities.some((probability) => probability < 0), "an outcome has a negative probability");
}
