/** How a percentage is written, as a pattern that a JSON Schema can hold too. */
export const PERCENT = String.raw`^(\d+\.?\d*|\.\d+) ?%$`;
export const SIGNED_PERCENT = `^-?${PERCENT.slice(1)}`;

/** "1%" is 0.01. Moving the decimal point gives the very number that the fraction would, which dividing may not. */
export function fromPercent(text: string, pattern = PERCENT): number | undefined {
  return new RegExp(pattern).test(text) ? Number(text.replace(/ ?%/, "e-2")) : undefined;
}
