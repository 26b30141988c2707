import { ModelError, printable, type Place } from '../errors.js';
import type { Entry } from '../entry.js';
import { commaFault, suspectPair } from './commas.js';

/** Tables and lists nest six deep in a tableau. */
const MOST_NESTING = 20;

/** Strings and comments, which stay as they are, and then what a word processor or a paper puts between them. */
const TYPOGRAPHY =
  /"""[^]*?"""|'''[^]*?'''|"(?:\\.|[^"\\\n])*"?|'[^'\n]*'?|(?:#|\/\/).*|[“„][^“”"\n]*[“”"]|‘[^‘’'\n]*[’']|[−–\x96]|[^\S\n\t]/g;

/** Keeps the length, so that columns stay true. */
function plainPunctuation(piece: string): string {
  if (/^[“„‘]/.test(piece)) return `"${piece.slice(1, -1)}"`;
  if (/^[−–\x96]/.test(piece)) return '-';
  return /^\s/.test(piece) ? ' ' : piece;
}

/** Where in a quoted string, as it was written, each character of its value stands. */
function writtenOffset(written: string, offset: number): number {
  const opening = /^("""\n?|'''\n?|.)/.exec(written)?.[0].length ?? 1;
  if (written[0] === "'") return opening + offset;
  let count = 0;
  for (const { 0: piece, index } of written.slice(opening).matchAll(/\\\s+|\\u.{4}|\\U.{8}|\\x..|\\.|[^]/g)) {
    if (!/^\\\s/.test(piece) && count++ === offset) return opening + index;
  }
  return 0;
}

/** A file's text, which turns offsets into places. */
export class SourceText {
  readonly text: string;
  private readonly lineStarts = [0];

  constructor(
    text: string,
    readonly file: string,
  ) {
    this.text = text.replace(TYPOGRAPHY, plainPunctuation);
    for (const { index } of this.text.matchAll(/\n/g)) this.lineStarts.push(index + 1);
  }

  place(offset: number, key?: string): Place {
    let low = 0;
    for (let high = this.lineStarts.length; high - low > 1;) {
      const middle = (low + high) >> 1;
      if (this.lineStarts[middle] <= offset) low = middle;
      else high = middle;
    }
    return { file: this.file, key, line: low + 1, column: offset - this.lineStarts[low] + 1 };
  }

  /** The entry of a string that was written from `start` to `end`, with its quotes. */
  string(value: string, [start, end]: readonly number[], key: string): Entry {
    const locate = (offset: number): Place =>
      this.place(start + writtenOffset(this.text.slice(start, end), offset), key);
    return { value, place: this.place(start, key), locate };
  }

  /** The entry of a list. `ranges` are where its items were written. */
  list(items: Entry[], ranges: readonly (readonly number[])[], start: number, key: string): Entry {
    return { value: items, place: this.place(start, key), decimalComma: suspectPair(this.text, ranges) };
  }

  requireShallow(depth: number, offset: number): void {
    if (depth <= MOST_NESTING) return;
    throw new ModelError(
      `Lists and tables are nested over the limit of ${MOST_NESTING} levels; check the brackets.`,
      this.place(offset),
    );
  }

  /** For a parser that ran out of stack, which each engine reports in its own way. */
  overflow(): ModelError {
    const reason = `A value is too long, or is nested over the limit of ${MOST_NESTING} levels; check the quotes and brackets.`;
    return new ModelError(reason, { file: this.file });
  }

  /** A parser's complaint, or the likelier cause that the line shows. */
  syntaxError(complaint: string, offset: number, remedy: string): ModelError {
    const place = this.place(Math.min(offset, this.text.length));
    const lineStart = this.lineStarts[(place.line ?? 1) - 1];
    const before = this.text.slice(Math.max(lineStart, offset - 200), offset + 1);
    const near = before + this.text.slice(offset + 1, offset + 40).split('\n')[0];
    const comma = commaFault(near);
    if (comma) return new ModelError(comma, place);
    const word = /[=:[,]\s*(-?(?:NaN|Infinity))\b/.exec(near)?.[1];
    const cause = word ? `This is ${word}; give a finite number` : `${printable(complaint, 120)}; ${remedy}`;
    return new ModelError(`${cause}.`, place);
  }
}
