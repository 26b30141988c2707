// Numbers as spreadsheets of any country write them.

export type DecimalMark = '.' | ',';

const PLAIN = /^[+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?$/i;
const PARTS = /^([+-]?)([\d.,]*\d[\d.,]*)(?:[ed]([+-]?\d+))?(%?)$/i;
const MISSING = /^(?:|-+|nan|#?n\/?a|null|none)$/i;

export const isMissing = (cell: string): boolean => MISSING.test(cell);

/** With a plain sign in front, and without the spaces or apostrophes that group its digits. */
function tidied(cell: string): string {
  return cell
    .replace(/^'|^="(.*)"$/, '$1')
    .replace(/[！-～]/g, (wide) => wide.normalize('NFKC'))
    .replace(/[−–]/g, '-')
    .replace(/^\(([^-+]*)\)$|^([^-+]*)-$/, '-$1$2')
    .replace(/(?<=^[+-]?\d{1,3}(?:[\s'’]\d{3})*)[\s'’](?=\d{3}(?!\d))|\s(?=%$)/g, '');
}

/** NaN if the cell is no number with this decimal mark. */
export function numberIn(cell: string, mark: DecimalMark): number {
  if (mark === '.' && PLAIN.test(cell)) return Number(cell);
  const [, sign, digits, exponent = '0', percent] = (cell.length < 400 && PARTS.exec(tidied(cell))) || [];
  if (digits === undefined) return NaN;
  const [whole, fraction = '', ...more] = digits.split(mark);
  const isGrouped = /^[1-9]\d{0,2}(?:[.,]\d{2,3})*[.,]\d{3}$/.test(whole);
  if (more.length > 0 || /\D/.test(fraction) || (/\D/.test(whole) && !isGrouped)) return NaN;
  return Number(`${sign}0${whole.replace(/\D/g, '')}.${fraction}e${Number(exponent) - (percent ? 2 : 0)}`);
}

export const isNumber = (cell: string): boolean =>
  !Number.isNaN(numberIn(cell, '.')) || !Number.isNaN(numberIn(cell, ','));

/** The decimal mark that a cell proves: 1,5 proves a comma, and 1,500 proves nothing. */
export function markProvedBy(cell: string): DecimalMark | undefined {
  if (!/[.,]/.test(cell)) return undefined;
  const [withPoint, withComma] = [numberIn(cell, '.'), numberIn(cell, ',')].map(
    (each) => !Number.isNaN(each),
  );
  if (withPoint === withComma) return undefined;
  return withPoint ? '.' : ',';
}
