// A stage's `expect`: reading it, and checking metrics against it.
import type { StageType } from "../../task/define.ts";
import { fromPercent, SIGNED_PERCENT } from "../../task/percent.ts";
import type { Metrics, Scalar } from "../../task/task.ts";
import type { Mistakes } from "./mistakes.ts";
import { entriesOf, isNull, knownEntries, refuse, type Entries, type Node } from "./nodes.ts";

export interface Expectation {
  readonly metric: string;
  readonly test: "min" | "max" | "equals";
  readonly value: Scalar;
  /** The percentage that `value` was written as, which a metric that is text may equal. */
  readonly written?: string;
  /** How far a number may be off. */
  readonly tolerance: number;
}

const TESTS = ["min", "max", "equals"] as const;
/** Without a tolerance, only rounding error is allowed. */
const ROUNDING = 1e-9;

/** A written null checks nothing, so that only some values of an axis need a figure. An empty value is a mistake. */
const given = (node: Node | undefined): node is Node =>
  node !== undefined && !(node.kind === "scalar" && isNull(node) && node.text !== "");

function readTolerance(node: Node | undefined, mistakes: Mistakes): (value: number) => number {
  if (given(node)) {
    const { value = null, text = "" } = node.kind === "scalar" ? node : {};
    if (typeof value === "number" && value >= 0 && value < Infinity) return () => value;
    const share = fromPercent(text);
    if (share !== undefined) return (of) => Math.abs(of) * share;
    refuse(node, '"tolerance"', "a number of at least 0, or a share such as 0.5%", mistakes);
  }
  return (of) => ROUNDING * Math.abs(of);
}

function readTests(metric: string, node: Node, mistakes: Mistakes): Expectation[] {
  const written: Entries = node.kind === "map" ? node.entries : new Map([["equals", { key: node.span, value: node }]]);
  const known = knownEntries(written, [...TESTS, "tolerance"], (key) => `unknown key "${key}" in "expect"`, mistakes);
  if ([...written.keys()].every((key) => key === "tolerance")) {
    mistakes.add(node.span, `nothing is expected of "${metric}"`, 'Give "min", "max" or "equals"', node.usedAt);
  }
  const tolerance = readTolerance(known.get("tolerance")?.value, mistakes);
  const found = TESTS.flatMap((test) => {
    const limit = known.get(test)?.value;
    if (!given(limit)) return [];
    const { value: plain = null, text = "" } = limit.kind === "scalar" ? limit : {};
    const share = fromPercent(text, SIGNED_PERCENT);
    const value = share ?? plain;
    if (typeof value === "number" ? !Number.isFinite(value) : test !== "equals" || value === null) {
      return (
        refuse(limit, `"${test}"`, test === "equals" ? "a number, text, true or false" : "a number", mistakes) ?? []
      );
    }
    return {
      metric,
      test,
      value,
      ...(share !== undefined && { written: text }),
      tolerance: typeof value === "number" ? tolerance(value) : 0,
    };
  });
  const [min, max] = TESTS.map((name) => found.find(({ test }) => test === name)?.value);
  if (typeof min === "number" && typeof max === "number" && min > max) {
    mistakes.add(node.span, `"min" ${min} is above "max" ${max}`, "Swap them", node.usedAt);
  }
  return found;
}

export function readExpectations(node: Node, type: StageType, mistakes: Mistakes): Expectation[] {
  const written = entriesOf(node, '"expect"', mistakes) ?? new Map();
  const declared = Object.keys(type.metrics);
  const unknown = (key: string): string => `${type.name} has no metric "${key}"`;
  const hintFor = (key: string): string | undefined => {
    if (declared.length === 0) return "It has none";
    return TESTS.some((test) => test === key) ? `Name the metric first: { ${declared[0]}: { ${key}: … } }` : undefined;
  };
  // A user's own stage need not declare its metrics.
  const entries =
    type.code && declared.length === 0 ? written : knownEntries(written, declared, unknown, mistakes, hintFor);
  return [...entries].flatMap(([metric, { value }]) => readTests(metric, value, mistakes));
}

function holds({ test, value, written, tolerance }: Expectation, actual: Scalar): boolean {
  if (test === "equals" && actual === written) return true;
  if (typeof value !== "number" || typeof actual !== "number") return actual === value;
  return (test === "max" || actual >= value - tolerance) && (test === "min" || actual <= value + tolerance);
}

/** Each expectation that the metrics miss, in words. A metric that has no value misses them all. */
export function missed(expectations: readonly Expectation[], metrics: Metrics): string[] {
  return expectations.flatMap((expectation) => {
    const { metric, test, value, tolerance } = expectation;
    const actual = Object.hasOwn(metrics, metric) ? metrics[metric] : null;
    if (holds(expectation, actual)) return [];
    const wanted = { min: "at least ", max: "at most ", equals: "" }[test] + JSON.stringify(value);
    const slack = tolerance > ROUNDING * Math.abs(Number(value)) ? ` within ${Number(tolerance.toPrecision(6))}` : "";
    return `${metric} ${actual === null ? "has no value" : `is ${JSON.stringify(actual)}`}, expected ${wanted}${slack}`;
  });
}
