import { summarise, UserError } from "../../task/errors.ts";
import { readText } from "../../formats/text.ts";
import { EXCHANGE } from "./data.ts";
import type { Entry, Format } from "./format.ts";
import type { ReadAnswer } from "./run.ts";

const mistake = (reason: string, hint?: string): UserError =>
  new UserError({ place: { file: `${EXCHANGE}/answer.json` }, reason, hint });

function fieldsOf(value: unknown, where: string): Map<string, unknown> {
  if (typeof value !== "object" || value === null || Array.isArray(value)) throw mistake(`${where} must be an object`);
  return new Map(Object.entries(value));
}

function entry(value: unknown, where: string): Entry {
  const fields = fieldsOf(value, where);
  const error = (reason: string, hint?: string): UserError => mistake(`in ${where}, ${reason}`, hint);
  return {
    error,
    text(field) {
      const found = fields.get(field) ?? undefined;
      return found === undefined || typeof found === "string" ? found : JSON.stringify(found);
    },
    number(field) {
      const found = fields.get(field) ?? undefined;
      if (found === undefined || (typeof found === "number" && Number.isFinite(found))) return found;
      throw error(`"${field}" is not a finite number`);
    },
  };
}

async function answer(read: ReadAnswer): Promise<unknown> {
  const text = readText(await read("answer.json"));
  try {
    return JSON.parse(text);
  } catch (error) {
    const hint = /\b(NaN|Infinity)\b/.test(text) ? "JSON has no NaN or Infinity" : undefined;
    throw mistake(`this is not JSON (${summarise(error)})`, hint);
  }
}

const named = (names: readonly string[], values: Float64Array): Record<string, number> =>
  Object.fromEntries(names.map((name, k) => [name, values[k]]));

export const json: Format = {
  request({ sense, firstStage, variables, outcomes, probabilities, decision }) {
    const request = {
      sense,
      variables: firstStage,
      decision: decision && named(firstStage, decision),
      outcomes: outcomes.map((row, n) => ({
        id: n + 1,
        probability: probabilities?.[n],
        values: named(variables, row),
      })),
    };
    return { "request.json": JSON.stringify(request) };
  },
  async solved(read) {
    const whole = await answer(read);
    return {
      summary: entry(whole, "the answer"),
      async decision() {
        const values = fieldsOf(fieldsOf(whole, "the answer").get("decision"), '"decision"');
        return Array.from(values, ([variable, value]) => entry({ variable, value }, `decision.${variable}`));
      },
    };
  },
  async evaluated(read) {
    const outcomes = fieldsOf(await answer(read), "the answer").get("outcomes");
    if (!Array.isArray(outcomes)) throw mistake('"outcomes" must be a list');
    return outcomes.map((outcome, n) => entry(outcome, `outcomes[${n}]`));
  },
};
