import { InputError } from '@rail/linalg';
import leven from 'leven';

/** Where a value was written. An override has a key alone. */
export interface Place {
  readonly file?: string;
  /** Such as "equation.velocity[0]". */
  readonly key?: string;
  /** From 1. */
  readonly line?: number;
  /** From 1, in UTF-16 code units. */
  readonly column?: number;
}

/** A problem file, a formula or an override cannot be used. The message is "file:line:column: key: reason". */
export class ModelError extends InputError implements Place {
  override readonly name: string = 'ModelError';
  /** The cause and the remedy, without the place. */
  readonly reason: string;
  readonly file?: string;
  readonly key?: string;
  readonly line?: number;
  readonly column?: number;

  constructor(reason: string, { file, key, line, column }: Place = {}) {
    const position = [file, line, column].filter((part) => part !== undefined).join(':');
    super([position, key && printable(key), reason].filter(Boolean).join(': '));
    this.reason = reason;
    this.file = file;
    this.key = key || undefined;
    this.line = line;
    this.column = column;
  }
}

/** Gives a place to the input errors of the other packages. */
export function located<T>(place: Place, action: () => T): T {
  try {
    return action();
  } catch (error) {
    const isInput = error instanceof Error && 'kind' in error && error.kind === 'input';
    throw isInput && !(error instanceof ModelError) ? new ModelError(error.message, place) : error;
  }
}

/** Without control characters, and of a readable length. */
export function printable(text: string, most = 60): string {
  const escape = (character: string): string => `\\u{${character.codePointAt(0)?.toString(16)}}`;
  return (text.length > most ? `${text.slice(0, most)}…` : text).replace(/\p{C}/gu, escape);
}

export function quoted(text: string): string {
  return `"${printable(text)}"`;
}

/** The remedy for an unknown name: the known one that is nearest, or else the list. */
export function suggestion(name: string, known: readonly string[]): string {
  const word = name.slice(0, 60).toLowerCase();
  const distances = known.map((each) => {
    const other = each.slice(0, 60).toLowerCase();
    const isCut =
      Math.min(word.length, other.length) >= 3 && (other.startsWith(word) || word.startsWith(other));
    return Math.min(leven(word, other), isCut ? 2 : Infinity);
  });
  const least = Math.min(...distances);
  if (least <= Math.min(2, word.length - 1))
    return `did you mean ${quoted(known[distances.indexOf(least)])}?`;
  return known.length > 0
    ? `use ${known
        .slice(0, 40)
        .map((each) => printable(each))
        .join(', ')}.`
    : 'there are none.';
}

/** A whole number with commas between its thousands, such as 10,000. */
export const THOUSANDS = /^[-+]?[1-9]\d{0,2}(,\d{3})+$/;

export function thousandsComma(digits: string): string {
  return `${quoted(digits)} seems to have a thousands separator; write ${quoted(digits.replaceAll(',', ''))}.`;
}

/** The complaint about a comma in a number. In 3,142 it could part the thousands or the decimals. */
export function decimalComma(digits: string): string {
  if (THOUSANDS.test(digits)) {
    const isWhole = /,.*,|,000$/.test(digits);
    const otherwise = isWhole ? '' : ` If it is a decimal comma, write ${quoted(digits.replace(',', '.'))}.`;
    return `${thousandsComma(digits)}${otherwise} Put a space after a comma that parts two values.`;
  }
  return `${quoted(digits)} seems to have a decimal comma; write ${quoted(digits.replace(',', '.'))}, or put a space after a comma that parts two values.`;
}

/** " at x = 1, t = 2", or nothing for a constant. */
export function pointText(point: Readonly<Record<string, number>>): string {
  const parts = Object.entries(point).map(([name, value]) => `${name} = ${Number(value.toPrecision(6))}`);
  return parts.length > 0 ? ` at ${parts.join(', ')}` : '';
}

export function notFinite(value: number, point: Readonly<Record<string, number>>, place: Place): ModelError {
  const where = pointText(point);
  const cause = Number.isNaN(value)
    ? '0/0, or a root or logarithm of a negative number'
    : 'a division by zero or an overflow';
  const guard = where && ', and guard it with if(condition, a, b)';
  return new ModelError(`The formula is ${value}${where}; look for ${cause}${guard}.`, place);
}
