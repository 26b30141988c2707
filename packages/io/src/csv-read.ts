// Finds the table of numbers in a CSV file, among titles, headings and footers.
import { InputError } from '@rail/linalg';
import { isMissing, isNumber, markProvedBy, numberIn, type DecimalMark } from './csv-numbers.js';
import { readRows, type Row } from './csv-rows.js';

const SAMPLED_ROWS = 1000;
const DATE = /^\d{1,4}([-/.])\w{1,3}\1\d{1,4}|^\d{1,2}:\d\d/;
const TOTAL = /^(?:grand )?(?:totals?|sum|mean|average)\b/i;

/** The table in a CSV file, without its empty rows and columns. */
export interface CsvSheet {
  /** The rows of text above the numbers, with a cell for each column. Names and units may have one each. */
  readonly headings: readonly (readonly string[])[];
  /** For each column, whether it holds numbers, and not words or dates. */
  readonly isNumeric: readonly boolean[];
  /** The line of the file, from 1, of each row of numbers. */
  readonly lines: readonly number[];
  /** A column's numbers, with NaN for a missing value. Throws an `InputError` on any other text. */
  column(index: number): Float64Array;
  /** A heading's number, or NaN. */
  numberIn(heading: string): number;
}

const shown = (cell: string): string => JSON.stringify(cell.length > 40 ? `${cell.slice(0, 40)}…` : cell);
const filled = ({ cells }: Row): number => cells.filter((cell) => cell !== '').length;
const widthOf = (rows: readonly Row[]): number =>
  rows.reduce((most, row) => Math.max(most, row.cells.length), 0);

/** Whether numbers outnumber words in each column. */
function numericColumns(rows: readonly Row[]): boolean[] {
  const stride = Math.ceil(rows.length / SAMPLED_ROWS);
  const sample = rows.filter((_, k) => k % stride === 0);
  return Array.from({ length: widthOf(rows) }, (_, k) => {
    const given = sample.map(({ cells }) => cells[k] ?? '').filter((cell) => !isMissing(cell));
    return 2 * given.filter(isNumber).length > given.length;
  });
}

/** The headings 0, 1, 2, … that pandas puts over a bare matrix. */
function isNumbering(first: Row, second: Row | undefined): boolean {
  const isCounting = first.cells.length > 2 && first.cells.every((cell, k) => cell === String(k));
  return isCounting && !!second?.cells.every((cell) => /[.,e]/i.test(cell));
}

function partsOf(rows: readonly Row[], name: string): { above: Row[]; body: Row[]; isNumeric: boolean[] } {
  const withNumbers = rows.filter((row) => !row.isComment && row.cells.some(isNumber));
  const isNumeric = numericColumns(withNumbers);
  const leading = isNumeric.indexOf(true);
  const least = Math.min(2, filled(withNumbers[withNumbers.length >> 1] ?? { cells: [] }));
  // A row of coordinates over a matrix starts with a word or with nothing, so it counts as a heading.
  let start = rows.findIndex(
    (row) => !row.isComment && filled(row) >= least && isNumber(row.cells[leading] ?? ''),
  );
  if (start < 0)
    throw new InputError(`${name} is not an .npy or .npz file, and has no table of numbers. Check the path.`);
  if (isNumbering(rows[start], rows[start + 1])) start++;
  const above = rows.slice(0, start);
  const repeated = new Set(above.map(({ cells }) => cells.join()));
  const body = rows
    .slice(start)
    .filter((row) => !row.isComment && !(above.length && repeated.has(row.cells.join())));
  const isFooter = (row: Row): boolean =>
    TOTAL.test(row.cells.find((cell) => cell) ?? '') ||
    (!row.cells.some(isNumber) && !/^[-+]?\d|^#|^-?inf|^n\/?a/i.test(row.cells[leading] ?? ''));
  while (body.length > 1 && isFooter(body[body.length - 1])) body.pop();
  return { above, body, isNumeric };
}

/** That of the first number which proves one. Throws if none does, and some number could mean two things. */
function decimalMarkOf(
  body: readonly Row[],
  isNumeric: readonly boolean[],
  separator: string,
  name: string,
): DecimalMark {
  let doubtful: { cell: string; line: number } | undefined;
  // Semicolons part the cells where a comma is the decimal mark.
  const usual = separator === ';' ? ',' : '.';
  for (const { cells, line } of body) {
    for (const cell of cells.filter((_, k) => isNumeric[k])) {
      const proved = markProvedBy(cell);
      if (proved) return proved;
      if (cell.includes(usual === '.' ? ',' : '.') && isNumber(cell)) doubtful ??= { cell, line };
    }
  }
  if (!doubtful) return usual;
  throw new InputError(
    `${name} has ${shown(doubtful.cell)} in line ${doubtful.line}, which may have a decimal mark or a mark for thousands; say which is the decimal mark, with decimal = "." or decimal = ",".`,
  );
}

function requireWithinHeadings(body: readonly Row[], above: readonly Row[], name: string): void {
  const width = widthOf(above.filter((row) => !row.isComment && filled(row) > 1));
  const long = width > 0 && body.find(({ cells }) => cells.slice(width).some(isNumber));
  if (!long) return;
  throw new InputError(
    `${name} has more cells in line ${long.line} than its ${width} headings; give each column a heading, and if commas are decimal marks, part the cells with semicolons.`,
  );
}

function notANumber(cell: string, line: number, mark: DecimalMark, name: string): InputError {
  let remedy = 'give a finite number, without a unit';
  if (DATE.test(cell)) remedy = "give a date or a time of day as a number, in the problem's unit of time";
  else if (
    !Number.isFinite(numberIn(cell, mark)) &&
    Number.isFinite(numberIn(cell, mark === '.' ? ',' : '.'))
  )
    remedy = `write all numbers with the decimal mark "${mark}"`;
  return new InputError(`${name} has ${shown(cell)} in line ${line}; ${remedy}.`);
}

export function readCsv(bytes: Uint8Array, name: string, decimal?: DecimalMark): CsvSheet {
  const { rows, separator } = readRows(bytes, name);
  const { above, body, isNumeric } = partsOf(rows, name);
  requireWithinHeadings(body, above, name);
  const mark = decimal ?? decimalMarkOf(body, isNumeric, separator, name);
  const used = isNumeric.map((_, k) => body.some(({ cells }) => cells[k]));
  // Without headings, a column is known by its place alone, so an empty one between others has to count.
  const isGap = (k: number): boolean =>
    above.length === 0 && used.indexOf(true) < k && k < used.lastIndexOf(true);
  const kept = [...used.keys()].filter(
    (k) => used[k] || isGap(k) || above.some(({ cells }) => k > 0 && isNumber(cells[k] ?? '')),
  );
  const headings = above
    .map(({ cells }) => kept.map((k) => cells[k] ?? ''))
    .filter((cells) => cells.filter((cell) => cell).length >= Math.min(2, kept.length));
  return {
    headings,
    isNumeric: kept.map((k) => isNumeric[k]),
    lines: body.map(({ line }) => line),
    numberIn: (heading) => numberIn(heading, mark),
    column(index) {
      const texts = body.map(({ cells }) => cells[kept[index]] ?? '');
      // A column that was pasted from elsewhere may have a decimal mark of its own.
      const own = decimal ?? markProvedBy(texts.find(markProvedBy) ?? '') ?? mark;
      return Float64Array.from(texts, (cell, row) => {
        const value = numberIn(cell, own);
        if (Number.isFinite(value) || isMissing(cell)) return value;
        throw notANumber(cell, body[row].line, own, name);
      });
    },
  };
}
