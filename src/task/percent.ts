/** How a percentage is written, as a pattern that a JSON Schema can hold too. */
export const PERCENT = String.raw`^(\d+\.?\d*|\.\d+) ?%$`;

/** "1%" is 0.01. Moving the decimal point gives the very number that the fraction would, which dividing may not. */
export function fromPercent(text: string): number | undefined {
  const digits = new RegExp(PERCENT).exec(text)?.[1];
  return digits === undefined ? undefined : Number(`${digits}e-2`);
}
