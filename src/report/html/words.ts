// Numbers as a reader wants them. The locale is fixed, so that the page has the same bytes everywhere.
import type { Regret } from "../../assess/study/regret.ts";

function written(value: number, options: Intl.NumberFormatOptions): string {
  return value.toLocaleString("en-GB", { signDisplay: "negative", ...options }).replace("-", "−");
}

/** Drops the digits that are only rounding, which an axis would otherwise stretch across a whole figure. */
export const settled = (value: number): number => Number(value.toPrecision(10));

const LARGE = [
  { size: 1e12, word: "trillion", letter: "T" },
  { size: 1e9, word: "billion", letter: "B" },
  { size: 1e6, word: "million", letter: "M" },
];

export function rounded(value: number): string {
  const large = LARGE.find(({ size }) => Math.abs(value) >= size);
  return `${written(value / (large?.size ?? 1), { maximumSignificantDigits: 3 })}${large ? ` ${large.word}` : ""}`;
}

/** A number on an axis. Ticks are round, so it keeps every digit that tells one from the next. */
export function tick(value: number): string {
  const large = [...LARGE, { size: 1e3, letter: "k" }].find(({ size }) => Math.abs(value) >= size);
  const notation = value !== 0 && Math.abs(value) < 1e-4 ? "scientific" : "standard";
  return `${written(value / (large?.size ?? 1), { maximumSignificantDigits: 11, notation }).replace("E", "e")}${large?.letter ?? ""}`;
}

export const whole = (value: number): string => written(value, { maximumFractionDigits: 0 });
export const twoPlaces = (value: number): string =>
  written(value, { minimumFractionDigits: 2, maximumFractionDigits: 2 });
/** A regret in percent, which must not look like none when it is only small. */
export const inHundredths = (value: number): string => (value > 0 && value < 0.005 ? "< 0.01" : twoPlaces(value));
export const percent = (share: number): string => `${written(100 * share, { maximumSignificantDigits: 2 })}%`;
export const count = (number: number, noun: string): string => `${whole(number)} ${noun}${number === 1 ? "" : "s"}`;

/** Writes numbers in the unit and with the decimals that give one as large as `scale` so many significant digits. */
export function formatLike(scale: number, digits = 5): (value: number) => string {
  const large = LARGE.find(({ size }) => Math.abs(scale) >= size);
  const size = large?.size ?? 1;
  const places =
    scale === 0 ? 2 : Math.min(20, Math.max(0, digits - 1 - Math.floor(Math.log10(Math.abs(scale / size)))));
  return (value) =>
    `${written(value / size, { minimumFractionDigits: places, maximumFractionDigits: places })}${large ? ` ${large.word}` : ""}`;
}

/** Four significant digits, for a number that stands among others of any size. */
export const precise = (value: number): string =>
  Math.abs(value) >= 1e6
    ? formatLike(value, 4)(value)
    : Math.abs(value) >= 1e3
      ? whole(value)
      : written(value, { maximumSignificantDigits: 4 });

/** Breaks a text into lines, at spaces where it has any. */
export const wrapped = (text: string, most: number): string[] =>
  text.match(new RegExp(`\\S.{0,${most - 1}}(?=\\s|$)|\\S{${most}}`, "gu")) ?? [text];

/** A user's name as a label in a figure: short, and without the characters that XML forbids. */
export function label(name: string, most = 22): string {
  const signs = Array.from(name.replace(/[\p{Cc}\uFFFE\uFFFF]/gu, " "));
  if (signs.length <= most) return signs.join("");
  return `${signs.slice(0, most / 2).join("")}…${signs.slice(1 - most / 2).join("")}`;
}

export const inWords = ({ amount, share }: Regret): string => (share === null ? rounded(amount) : percent(share));

/** For an axis: in percent where there is a share, and otherwise in the objective's unit. */
export const plotted = ({ amount, share }: Regret): number => (share === null ? amount : 100 * share);

export const NO_BOUND = "There is no proven bound, so the true optimum may be better, and the true regret larger.";

export const inPercent = (regret?: Regret): number | null =>
  regret && regret.share !== null ? 100 * regret.share : null;

export const capitalised = (text: string): string => `${text[0].toUpperCase()}${text.slice(1)}`;

export const sentences = (parts: readonly string[]): string => parts.map((part) => `${part}.`).join(" ");
