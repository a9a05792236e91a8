/** What to make of probabilities with this sum. Up to 1% from 1 they are rescaled, and a rounding error gets no warning. */
export function judgeSum(sum: number): "refuse" | "warn" | "accept" {
  const off = Math.abs(sum - 1) - 1e-12;
  if (off > 0.01) return "refuse";
  return off > 1e-6 ? "warn" : "accept";
}
