// Commas that were meant as part of a number, and those that were meant to make a list.
import { decimalComma, quoted, THOUSANDS, thousandsComma } from '../errors.js';

const GLUED_PAIR = /^[-+]?\d+,\d+(e[-+]?\d+)?$/i;
const COUNT_KEYS = ['n', 'steps', 'max-rank'];

/** Two items of a list that look like one number with a decimal comma. `ranges` are where the items stand in the text. */
export function suspectPair(text: string, ranges: readonly (readonly number[])[]): string | undefined {
  const gaps = ranges.slice(1).map(([from], k) => text.slice(ranges[k][1], from));
  const pairs = ranges.slice(1).map(([, to], k) => text.slice(ranges[k][0], to));
  // A line break does not show that the writer puts spaces between values.
  if (gaps.some((gap) => gap !== ',' && !gap.includes('\n')))
    return pairs.find((pair) => GLUED_PAIR.test(pair));
  const hasOnePairALine =
    gaps.length > 1 &&
    gaps.length % 2 === 1 &&
    gaps.every((gap, k) => (k % 2 ? gap.includes('\n') : GLUED_PAIR.test(pairs[k])));
  const values = ranges.map(([from, to]) => Number(text.slice(from, to)));
  const ascends = values.every((value, k) => k === 0 || value > values[k - 1]);
  return hasOnePairALine && !ascends ? pairs[0] : undefined;
}

/** The complaint about a line that does not parse, if a comma between digits is the likely cause. */
export function commaFault(line: string): string | undefined {
  const [, key, digits] = /([\w-]*)["']?\s*[=:]\s*([-+]?\d+(?:,\d+)+)/.exec(line) ?? [];
  if (!digits) {
    const inList = /(\d+,\d+)\s*;/.exec(line) ?? /[[\s]([-+]?\d+,0\d+(?:,\d{3}\b)*)/.exec(line);
    return inList ? decimalComma(inList[1]) : undefined;
  }
  const list = `[${digits.replaceAll(',', ', ')}]`;
  const couldBeList = !/,0\d/.test(digits);
  if (THOUSANDS.test(digits) && COUNT_KEYS.includes(key))
    return thousandsComma(digits) + (key === 'n' && couldBeList ? ` For several axes, write ${list}.` : '');
  const isList = key === 'n' || (/,.*,/.test(digits) && !THOUSANDS.test(digits));
  return isList
    ? `${quoted(digits)} seems to be a list; write it in brackets, as ${list}.`
    : decimalComma(digits);
}
