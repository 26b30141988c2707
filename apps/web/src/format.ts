import { formatBytes, formatNumber, withError as plainWithError } from '@rail/study';

const typeset = (text: string): string =>
  text.replace(/e\+0$/, '').replaceAll('e+', 'e').replaceAll('-', '−');

/** At most so many significant digits, with an exponent only for a small or a large number. */
export function short(value: number, digits = 4): string {
  return typeset(formatNumber(value, digits));
}

/** A value to the digits that its error leaves, and that error. */
export const withError = (value: number, error: number): string => typeset(plainWithError(value, error));

/** NaN unless it is a number, as this page writes them or as a keyboard does. */
export const readNumber = (typed: string): number => Number(typed.replaceAll('−', '-').trim() || NaN);

/** With a fixed number of digits. */
export function scientific(value: number, digits = 3): string {
  return value === 0 ? '0' : typeset(value.toExponential(digits - 1));
}

/** A coordinate or a time, to about a ten-thousandth of the range that it lies in. */
export function within(value: number, [from, to]: readonly [number, number]): string {
  if (!(to > from)) return short(value, 6);
  const place = Math.floor(Math.log10(to - from)) - 3;
  const digits = Math.floor(Math.log10(Math.abs(value))) - place + 1;
  if (place < -7 || place > 2) return digits < 1 ? '0' : scientific(value, Math.min(digits, 17));
  return typeset((digits < 1 ? 0 : value).toFixed(Math.max(0, -place)));
}

export const bytes = (size: number): string => formatBytes(size).replace(' ', '\u00a0');

/** With narrow spaces between the thousands. */
export const count = (value: number): string =>
  value < 1e4 ? String(value) : value.toLocaleString('en-US').replaceAll(',', '\u202f');

export const counted = (value: number, noun: string): string =>
  `${count(value)} ${noun}${value === 1 ? '' : 's'}`;

/** With control characters and the marks that reorder text spelled out, so that a name cannot disguise itself. */
export const printable = (text: string): string =>
  text.replace(
    /[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
