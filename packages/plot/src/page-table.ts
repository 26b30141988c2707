import { InputError, requireOneOf } from './checks.js';
import { decimal, raiseExponents, scientific, withMinus } from './format.js';
import { escapeText } from './markup.js';

/** Text, a number (shown to five digits unless whole), nothing, a verdict in colour, or text that stands out. */
export type PageCell =
  | string
  | number
  | null
  | undefined
  | { readonly text: string; readonly tone: 'good' | 'warning' | 'bad' }
  | { readonly strong: string };

/** A table on a page. */
export interface PageTable {
  /** Default: no header. */
  readonly columns?: readonly string[];
  readonly rows: readonly (readonly PageCell[])[];
  /** Default: none. */
  readonly caption?: string;
}

const DIGITS = 5;

function numberHtml(value: number): string {
  const size = Math.abs(value);
  if (!Number.isFinite(value) || (Number.isInteger(value) && size < 1e15)) return withMinus(String(value));
  if (size >= 1e-3 && size < 1e5) return decimal(value, DIGITS);
  return raiseExponents(scientific(value, 0, DIGITS), '<sup>', '</sup>');
}

function cellHtml(cell: PageCell): string {
  if (cell === null || cell === undefined) return '–';
  if (typeof cell === 'number') return numberHtml(cell);
  if (typeof cell !== 'object') return escapeText(cell);
  if ('strong' in cell) return `<strong>${escapeText(cell.strong)}</strong>`;
  requireOneOf(cell.tone ?? null, ['good', 'warning', 'bad'], 'tone');
  return `<span class="${cell.tone}">${escapeText(cell.text)}</span>`;
}

export function tableHtml({ columns, rows, caption }: PageTable): string {
  const count = (columns ?? rows[0] ?? []).length;
  const ragged = rows.findIndex((row) => row.length !== count);
  if (ragged >= 0)
    throw new InputError(`Row ${ragged} of a table has ${rows[ragged].length} cells; give ${count}.`);
  const alignments = Array.from({ length: count }, (_, i) =>
    rows.every((row) => typeof (row[i] ?? 0) === 'number') ? ' class="number"' : '',
  );
  const rowHtml = (cells: readonly PageCell[], tag: string): string =>
    `<tr>${cells.map((cell, i) => `<${tag}${alignments[i]}>${cellHtml(cell)}</${tag}>`).join('')}</tr>`;
  return [
    caption ? `<p class="caption">${escapeText(caption)}</p>` : '',
    '<div class="table"><table>',
    columns ? `<thead>${rowHtml(columns, 'th')}</thead>` : '',
    `<tbody>${rows.map((row) => rowHtml(row, 'td')).join('\n')}</tbody></table></div>`,
  ].join('');
}
