// From the bytes of a CSV file to rows of cells, whatever its encoding and its separator.
import { InputError } from '@rail/linalg';
import Papa from 'papaparse';
import { isNumber } from './csv-numbers.js';

// Node and browsers both have this, but TypeScript declares it only with the DOM.
declare const TextDecoder: new (encoding: string) => { decode(bytes: Uint8Array): string };

export interface Row {
  /** From 1. */
  readonly line: number;
  readonly cells: readonly string[];
  /** Whether the line starts with #, as the header that NumPy writes does. */
  readonly isComment: boolean;
}

const SPACES = ' ';
/** Stands for the separator of a file with one column. */
const NONE = '\x1f';
const DOS_END = '\x1a';
const SAMPLED_LINES = 200;
const COMMENT = /^[ \t]*(?:#(?!N\/A|[A-Z/0]+[!?])|%(?= ))+ ?/;

function decoded(bytes: Uint8Array): string {
  const [a, b] = bytes;
  if ((a === 0xff && b === 0xfe) || (a > 0 && b === 0)) return new TextDecoder('utf-16le').decode(bytes);
  if ((a === 0xfe && b === 0xff) || (a === 0 && b > 0)) return new TextDecoder('utf-16be').decode(bytes);
  const text = new TextDecoder('utf-8').decode(bytes);
  if (!text.includes('\ufffd')) return text;
  const hasMark = a === 0xef && b === 0xbb;
  return new TextDecoder('windows-1252').decode(bytes.subarray(hasMark ? 3 : 0));
}

/** Runs of spaces outside quotes become one, and quotes lose the spaces before them. */
function parsed(text: string, separator: string): ReturnType<typeof Papa.parse> {
  const tight =
    separator === SPACES
      ? text.replace(/^[ \t]+|[ \t]+$/gm, '').replace(/("[^"\n]*")|[ \t]+/g, (_, quote) => quote ?? ' ')
      : text.replace(/(^|[,;|\t]) +"/gm, '$1"');
  return Papa.parse(tight, { delimiter: separator, newline: '\n' });
}

const isNumberOrWord = (line: string): boolean => isNumber(line.trim()) || /^\p{L}/u.test(line);

/** Commas and spaces also stand inside numbers, so they are judged by how many numbers they leave. */
function separatorOf(lines: readonly string[]): string {
  const withDigits = lines.filter((line) => /\d/.test(line) && !COMMENT.test(line));
  const stride = Math.ceil(withDigits.length / SAMPLED_LINES);
  const sample = withDigits.filter((_, k) => k % stride === 0).join('\n');
  function share(separator: string): number {
    const rows = parsed(sample, separator).data;
    if (2 * rows.filter((row) => row.length > 1).length < rows.length) return 0;
    const cells = rows.flat().flatMap((cell) => cell.trim() || []);
    return cells.filter(isNumber).length / cells.length || 0;
  }
  const plain = [';', '\t', '|'].find((separator) => share(separator) > 0);
  if (plain) return plain;
  const [byCommas, bySpaces] = [share(','), share(SPACES)];
  if (byCommas === 0 && bySpaces === 0) return NONE;
  // One heading over lines such as 0,5 shows that the comma is a decimal mark.
  const named = lines.filter((line) => /^[^\d+-]/.test(line.trim()) && !COMMENT.test(line));
  const isOneColumn =
    named.length > 0 &&
    !named.some((line) => /,|\w +\w/.test(line)) &&
    sample.split('\n').every(isNumberOrWord);
  if (isOneColumn) return NONE;
  return byCommas >= bySpaces ? ',' : SPACES;
}

/** The rows that are not empty, and the separator. */
export function readRows(bytes: Uint8Array, name: string): { rows: Row[]; separator: string } {
  const text = decoded(bytes)
    .replace(/^\ufeff+/, '')
    .replaceAll(DOS_END, '');
  if (text.includes('\0'))
    throw new InputError(
      `${name} has zero bytes, so it is damaged or no text. Give an .npy, .npz or .csv file.`,
    );
  const lines = text.split(/\r*\n|\r/).map((line) => (line.startsWith('```') ? '' : line));
  const hint = /^"?sep=(.)"?\W*$/i.exec(lines[0])?.[1];
  if (hint) lines[0] = '';
  const separator = hint?.replace(/["]/, ',') ?? separatorOf(lines);
  const plain = lines.map((line) =>
    COMMENT.test(line) ? line.replace(COMMENT, '').replaceAll('"', '') : line,
  );
  const { data, errors } = parsed(plain.join('\n'), separator);
  let next = 1;
  const rows = data.map((cells): Row => {
    const line = next;
    next += cells.reduce((count, cell) => count + (cell.includes('\n') ? cell.split('\n').length - 1 : 0), 1);
    return { line, cells: cells.map((cell) => cell.trim()), isComment: COMMENT.test(lines[line - 1]) };
  });
  if (errors.length > 0) {
    const { line } = rows[errors[0].row ?? 0];
    throw new InputError(
      `${name} is not an .npy or .npz file, and as a table it has a stray quote in line ${line}; close it, or remove it.`,
    );
  }
  // pandas writes a missing value in a single column as "".
  const isGap = (line: number): boolean => separator === NONE && lines[line - 1] === '""';
  return {
    rows: rows.filter(({ cells, line }) => cells.some((cell) => cell !== '') || isGap(line)),
    separator,
  };
}
