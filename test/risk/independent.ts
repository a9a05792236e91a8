// CVaR by its definition as a minimum over the threshold. It shares no code with the source.
export const sum = (values) => [...values].reduce((total, value) => total + value, 0);

export function meanCvar({ level, weight }, values, weights, sign = 1) {
  const cases = [...values].map((value, n) => [sign * value, weights[n]]).filter(([, p]) => p > 0);
  const at = (t) => sum(cases.map(([loss, p]) => p * (t + Math.max(loss - t, 0) / (1 - level))));
  const cvar = Math.min(...cases.map(([t]) => at(t)));
  return sign * ((1 - weight) * sum(cases.map(([loss, p]) => p * loss)) + weight * cvar);
}
