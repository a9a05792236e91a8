import { outcomeRow, type Outcomes } from "../model/outcomes.ts";
import type { Sheet } from "./tables/write.ts";

/** JSON has no infinity, and would put null for it. */
const spelt = (_: string, value: unknown): unknown =>
  typeof value === "number" && !Number.isFinite(value) ? String(value) : value;

const list = (items: readonly unknown[]): string =>
  `[\n${items.map((item) => `  ${JSON.stringify(item, spelt)}`).join(",\n")}\n]`;

export function sheetJson({ columns, rows }: Sheet): string {
  return `${list(rows.map((cells) => Object.fromEntries(columns.map((name, c) => [name, cells[c]]))))}\n`;
}

export function scenarioJson(outcomes: Outcomes): string {
  const scenarios = outcomes.ids.map((id, row) => {
    return { id, probability: outcomes.probabilities[row], values: [...outcomeRow(outcomes, row)] };
  });
  return `{"variables":${JSON.stringify(outcomes.variables)},"scenarios":${list(scenarios)}}\n`;
}
