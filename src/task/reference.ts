// The manual's page on stage types, made from their declarations.
import type { StageType } from "./define.ts";
import type { Inputs } from "./inputs.ts";
import type { Option, Options, Shape } from "./options.ts";

function describeShape(shape: Shape): string {
  switch (shape.type) {
    case "integer":
    case "number":
    case "fraction": {
      const { min, above, max } = shape;
      const limits = [
        min !== undefined && `≥ ${min}`,
        above !== undefined && `> ${above}`,
        max !== undefined && `≤ ${max}`,
      ];
      const range = limits.filter(Boolean).join(", ");
      return shape.type === "fraction" ? `number ${range || "≥ 0"}, or percentage` : `${shape.type} ${range}`.trim();
    }
    case "choice":
      return shape.values.map((value) => `\`${value}\``).join(", ");
    case "output":
      return "[output path](pipelines.md#output-files)";
    case "list":
      return `one or more: ${describeShape(shape.of)}`;
    case "map":
      return `${shape.orFile ? "file, or " : ""}names, each with ${describeShape(shape.of)}`;
    case "record":
      return `\`{ ${Object.keys(shape.fields).join(", ")} }\``;
    default:
      return shape.type;
  }
}

function describeDefault(option: Option): string {
  if (option.required) return "required";
  return option.default === undefined ? "" : `\`${JSON.stringify(option.default).replaceAll('"', "")}\``;
}

function describeInputs(takes: Inputs): string {
  const inputs = Object.values(takes).map(({ kind = "whole tasks", count, required }) => {
    const notes = [count !== "one" && count, !required && "optional"].filter(Boolean).join(", ");
    return notes ? `${kind} (${notes})` : kind;
  });
  return inputs.join(", ") || "nothing";
}

function table(columns: readonly string[], rows: readonly (readonly string[])[]): string {
  if (rows.length === 0) return "";
  const lines = [columns, columns.map(() => "---"), ...rows];
  return lines.map((cells) => `| ${cells.map((cell) => cell.replaceAll("|", "\\|")).join(" | ")} |`).join("\n");
}

function gives({ gives: always, passesOn = [] }: StageType): string {
  return (
    [...always.map(({ name }) => name), ...passesOn.map(({ name }) => `${name} (if taken)`)].join(", ") || "nothing"
  );
}

export const describeFlow = (type: StageType): string => `Takes ${describeInputs(type.takes)}. Gives ${gives(type)}.`;

function fieldsOf(shape: Shape): Options {
  if (shape.type === "list" || shape.type === "map") return fieldsOf(shape.of);
  return shape.type === "record" ? shape.fields : {};
}

/** Each option's name, value, default and meaning, in Markdown. */
export function optionRows(options: Options, prefix = ""): string[][] {
  return Object.entries(options).flatMap(([name, option]) => [
    [`${prefix}\`${name}\``, describeShape(option.shape), describeDefault(option), option.help],
    ...optionRows(fieldsOf(option.shape), `${prefix}\`${name}\` › `),
  ]);
}

function entry(type: StageType): string[] {
  const options = optionRows(type.options);
  const metrics = Object.entries(type.metrics).map(([name, meaning]) => [`\`${name}\``, meaning]);
  return [
    `## ${type.name}`,
    type.help,
    `\`\`\`yaml\n${type.example}\n\`\`\``,
    describeFlow(type),
    table(["Option", "Value", "Default", "Meaning"], options),
    table(["Metric", "Meaning"], metrics),
  ];
}

export function stageReference(types: readonly StageType[]): string {
  const index = types.map((type) => [`[\`${type.name}\`](#${type.name})`, describeInputs(type.takes), gives(type)]);
  return [
    "<!-- Generated from stages/ and src/cli/commands/ by `npm run docs`. -->",
    "# Stages",
    "What `uses` can name. [Pipelines](pipelines.md) explains how inputs are matched and gathered. " +
      "The [commands and their flags](#commands) follow the stages.",
    table(["Type", "Takes", "Gives"], index),
    ...types.flatMap(entry),
  ].join("\n\n");
}
