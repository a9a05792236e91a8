/**
 * For each scenario, what its weight is multiplied by so that its recourse matches its group's mean recourse, both
 * averaged over the pool. It is null where no positive factor is safe: the scenario costs nothing, its costs differ in
 * sign between decisions, or its group's mean is zero or of the other sign.
 *
 * `pool` holds each decision's recourse on every outcome, and `own` on every scenario.
 */
export function correctionCoefficients(
  pool: readonly Float64Array[],
  own: readonly Float64Array[],
  probabilities: Float64Array,
  scenarioOf: Int32Array,
): (number | null)[] {
  const size = own[0].length;
  const [weight, total, magnitude] = [new Float64Array(size), new Float64Array(size), new Float64Array(size)];
  scenarioOf.forEach((s, n) => {
    weight[s] += probabilities[n];
    for (const recourse of pool) {
      total[s] += probabilities[n] * recourse[n];
      magnitude[s] += probabilities[n] * Math.abs(recourse[n]);
    }
  });
  return Array.from(weight, (share, s) => {
    const costs = own.map((recourse) => recourse[s]);
    const cost = costs.reduce((sum, value) => sum + value, 0);
    if (share === 0 || (magnitude[s] === 0 && costs.every((value) => value === 0))) return 1;
    // A solver's zero is only nearly zero, and dividing by it would give one scenario all the weight.
    const noise = (1e-9 * magnitude[s]) / share;
    const mean = total[s] / share;
    const mixed = costs.some((value) => value > noise) && costs.some((value) => value < -noise);
    return mixed || Math.abs(cost) <= noise || Math.abs(mean) <= noise || mean / cost < 0 ? null : mean / cost;
  });
}
