// A JSON Schema for pipeline files, made from the stage types' declarations. It serves editors: `check` has the last word.
import type { StageType } from "./define.ts";
import type { Options, Shape } from "./options.ts";
import { PERCENT, SIGNED_PERCENT } from "./percent.ts";

type Schema = Readonly<Record<string, unknown>>;

const REFERENCE: Schema = { $ref: "#/definitions/reference" };
const oneOrMore = (item: Schema): Schema => ({ anyOf: [item, { type: "array", items: item }] });
const NAMES = oneOrMore({ type: ["string", "number"] });
const NUMBER: Schema = { anyOf: [{ type: "number" }, REFERENCE] };
const SCALAR: Schema = { type: ["string", "number", "boolean", "null"] };
const LIMIT: Schema = { anyOf: [NUMBER, { type: "string", pattern: SIGNED_PERCENT }] };
const TESTS = { min: LIMIT, max: LIMIT, equals: SCALAR, tolerance: { type: ["number", "string", "null"] } };
const EXPECTATION: Schema = { anyOf: [SCALAR, { type: "object", properties: TESTS, additionalProperties: false }] };

function written(shape: Shape): Schema {
  switch (shape.type) {
    case "integer":
    case "number":
      return { type: shape.type, minimum: shape.min, maximum: shape.max, exclusiveMinimum: shape.above };
    case "fraction":
      return {
        type: ["number", "string"],
        minimum: shape.min ?? 0,
        maximum: shape.max,
        exclusiveMinimum: shape.above,
        pattern: PERCENT,
      };
    case "boolean":
      return { type: "boolean" };
    case "choice":
      return { enum: shape.values };
    case "list":
      return oneOrMore(valueOf(shape.of));
    case "map":
      return { type: shape.orFile ? ["object", "string"] : "object", additionalProperties: valueOf(shape.of) };
    case "record":
      return { anyOf: [written(Object.values(shape.fields)[0].shape), optionsOf(shape.fields)] };
    default:
      return { type: ["string", "number", "boolean"] };
  }
}

const valueOf = (shape: Shape): Schema => ({ anyOf: [written(shape), REFERENCE] });

function optionsOf(options: Options): Schema {
  const entries = Object.entries(options);
  const properties = entries.map(([name, { shape, help, default: fallback }]) => [
    name,
    { description: help, default: fallback, ...valueOf(shape) },
  ]);
  const required = entries.filter(([, option]) => option.required).map(([name]) => name);
  return {
    type: "object",
    properties: Object.fromEntries(properties),
    additionalProperties: false,
    ...(required.length > 0 && { required }),
  };
}

function stageOf(types: readonly StageType[]): Schema {
  const own = { description: "A stage type of your own.", type: "string", pattern: "\\.[cm]?[jt]s$" };
  return {
    type: "object",
    required: ["uses"],
    additionalProperties: false,
    properties: {
      uses: { anyOf: [...types.map(({ name, help }) => ({ const: name, description: help })), own, REFERENCE] },
      with: { description: "The stage type's options." },
      needs: { description: "The stages that it takes inputs and axes from.", ...NAMES },
      gather: { description: "Inherited axes whose values all go to a single task.", ...NAMES },
      expect: {
        description: "What each task's metrics must meet.",
        anyOf: [{ type: "object", additionalProperties: EXPECTATION }, REFERENCE],
      },
    },
    allOf: types.map(({ name, options }) => ({
      if: { properties: { uses: { const: name } } },
      // oxlint-disable-next-line unicorn/no-thenable -- JSON Schema's own keyword
      then: { properties: { with: { anyOf: [optionsOf(options), REFERENCE] } } },
    })),
  };
}

export function pipelineSchema(types: readonly StageType[]): Schema {
  const rules = { anyOf: [oneOrMore({ type: "object" }), REFERENCE] };
  const glob = { type: "object", properties: { glob: NAMES }, required: ["glob"], additionalProperties: false };
  const range = {
    type: "object",
    properties: { from: NUMBER, to: NUMBER, step: NUMBER },
    required: ["from", "to"],
    additionalProperties: false,
  };
  return {
    $schema: "http://json-schema.org/draft-07/schema#",
    title: "A fewcast pipeline",
    type: "object",
    required: ["stages"],
    additionalProperties: false,
    patternProperties: { "^x-": { description: "Anything: a place for anchors." } },
    properties: {
      name: { description: "A title.", type: ["string", "number"] },
      params: { description: "Named values, which `$name` stands for.", type: "object" },
      matrix: {
        description: "Axes: named lists of values to try.",
        type: "object",
        properties: {
          include: { description: "Keys to add to combinations, or new combinations.", ...rules },
          exclude: { description: "Combinations to leave out.", ...rules },
        },
        additionalProperties: { anyOf: [range, glob, { type: "array" }, SCALAR] },
      },
      stages: { type: "object", additionalProperties: stageOf(types) },
    },
    definitions: {
      reference: {
        description: "A param or an axis, or null for the default.",
        type: ["string", "null"],
        pattern: "^\\$",
      },
    },
  };
}
