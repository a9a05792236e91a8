import { limits } from "../../task/limits.ts";
import type { Mistakes, Span } from "./mistakes.ts";
import { knownEntries, refuse } from "./nodes.ts";
import type { Entries, Node, ScalarNode } from "./nodes.ts";

export const RANGE_KEYS = ["from", "to", "step"];

/** The shortest decimal that gives this number, as digits × 10^exponent. */
function decimal(value: number): { digits: bigint; exponent: number } {
  const [mantissa, exponent] = value.toExponential().split("e");
  const [whole, fraction = ""] = mantissa.split(".");
  return { digits: BigInt(whole + fraction), exponent: Number(exponent) - fraction.length };
}

/** Steps in exact decimal arithmetic, so that 0.1 three times is 0.3. */
function steps(bounds: readonly number[], span: Span, mistakes: Mistakes): ScalarNode[] | undefined {
  const decimals = bounds.map(decimal);
  const unit = Math.min(...decimals.map(({ exponent }) => exponent));
  const [from, to, step] = decimals.map(({ digits, exponent }) => digits * 10n ** BigInt(exponent - unit));
  if (step === 0n || (to - from) * step < 0n) {
    const hint = `Give a "step" ${to < from ? "below" : "above"} 0`;
    mistakes.add(span, `steps of ${bounds[2]} never lead from ${bounds[0]} to ${bounds[1]}`, hint);
    return undefined;
  }
  const length = Number((to - from) / step) + 1;
  if (length > limits.tasks) {
    const reason = `this range has more than ${limits.tasks.toLocaleString("en")} values`;
    mistakes.add(span, reason, 'Narrow it, or give a larger "step"');
    return undefined;
  }
  return Array.from({ length }, (_, index) => {
    const value = Number(`${from + BigInt(index) * step}e${unit}`);
    return { kind: "scalar", span, value, text: String(value) };
  });
}

export function readRange(entries: Entries, span: Span, mistakes: Mistakes): readonly Node[] | undefined {
  const known = knownEntries(entries, RANGE_KEYS, (key) => `unknown key "${key}" in a range`, mistakes);
  const allKnown = [...entries.keys()].every((key) => known.has(key));
  const bounds = RANGE_KEYS.map((key) => {
    const node = known.get(key)?.value;
    if (node?.kind === "scalar" && typeof node.value === "number" && Number.isFinite(node.value)) return node.value;
    if (node) return refuse(node, `"${key}"`, "a number", mistakes);
    if (key === "step") return 1;
    if (allKnown) mistakes.add(span, `this range has no "${key}"`, "Write it as { from: 1, to: 10 }");
    return undefined;
  });
  return bounds.every((bound) => bound !== undefined) ? steps(bounds, span, mistakes) : undefined;
}
