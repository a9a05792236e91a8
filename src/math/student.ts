/** P(|T| < √degrees · tan θ), by the finite series of Abramowitz and Stegun, 26.7.3 and 26.7.4. */
function centralMass(angle: number, degrees: number): number {
  const cosine = Math.cos(angle);
  const odd = degrees % 2;
  let [sum, term] = [0, odd ? cosine : 1];
  for (let power = odd; power <= degrees - 2; power += 2) {
    sum += term;
    term *= (cosine * cosine * (power + 1)) / (power + 2);
  }
  return odd ? (2 / Math.PI) * (angle + Math.sin(angle) * sum) : Math.sin(angle) * sum;
}

/** The quantile of Student's t, for a probability of at least 0.5 and a whole number of degrees of freedom. */
export function studentQuantile(probability: number, degrees: number): number {
  let [low, high] = [0, Math.PI / 2];
  for (let step = 0; step < 52; step++) {
    const middle = (low + high) / 2;
    if (centralMass(middle, degrees) < 2 * probability - 1) low = middle;
    else high = middle;
  }
  return Math.sqrt(degrees) * Math.tan(high);
}
