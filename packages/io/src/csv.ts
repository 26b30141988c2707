import { InputError } from '@rail/linalg';

/** A number, text, or nothing for an empty cell. */
export type CsvCell = number | string | boolean | null | undefined;

const FORMULA_START = /^(?:[\t\r\n]|\s*[=+\-@＝＋－＠])/;
const PLAIN_NUMBER = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;
// Some spreadsheets also split at semicolons and tabs, and NumPy takes # for a comment.
const NEEDS_QUOTES = /[",;#\t\r\n\ufeff]|^\s|\s$/;

function field(cell: CsvCell): string {
  if (typeof cell === 'number') return String(cell);
  const text = String(cell ?? '');
  const inert = FORMULA_START.test(text) && !PLAIN_NUMBER.test(text) ? `'${text}` : text;
  return NEEDS_QUOTES.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}

/**
 * One line of CSV with its newline, for a table that grows. Numbers keep all their digits. Text that a
 * spreadsheet would run as a formula gets a leading apostrophe.
 */
export function csvRow(cells: readonly CsvCell[]): string {
  // Readers skip a blank line.
  return `${Array.from(cells, field).join(',') || '""'}\n`;
}

/** A header and rows, each written by {@link csvRow}. Throws if a row does not fit the header. */
export function csvTable(columns: readonly string[], rows: Iterable<readonly CsvCell[]>): string {
  const lines = Array.from(rows, (row, i) => {
    if (row.length === columns.length) return csvRow(row);
    throw new InputError(
      `Row ${i} has ${row.length} cells; give one for each of the ${columns.length} columns.`,
    );
  });
  return csvRow(columns) + lines.join('');
}
