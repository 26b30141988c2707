/** A number to at most so many significant digits. Only a small or a large one gets an exponent. */
export function formatNumber(value: number, digits = 6): string {
  const rounded = Number(value.toPrecision(digits));
  const size = Math.abs(rounded);
  return size === 0 || (size >= 1e-3 && size < 1e6) ? String(rounded) : rounded.toExponential();
}

/** Such as "0.73699 ± 1.2e-4". The value has the digits that reach to the error's second. */
export function withError(value: number, error: number): string {
  const exponent = (x: number): number => Math.floor(Math.log10(Math.abs(x)));
  const digits = value && error ? exponent(value) - exponent(error) + 2 : 8;
  return `${formatNumber(value, Math.min(15, Math.max(2, digits)))} ± ${formatNumber(error, 2)}`;
}

const BYTE_UNITS = ['B', 'kB', 'MB', 'GB', 'TB', 'PB', 'EB'];

/** A size to three digits, such as "68.7 GB". */
export function formatBytes(bytes: number): string {
  const rounded = Number(bytes.toPrecision(3));
  const power = Math.min(BYTE_UNITS.length - 1, Math.floor(Math.log10(Math.max(1, rounded)) / 3));
  return `${formatNumber(rounded / 1000 ** power, 3)} ${BYTE_UNITS[power]}`;
}

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

/** A grid as `--n` takes it: "48x32", or one number for more than three equal sizes. */
export function gridText(n: readonly number[]): string {
  return n.length > 3 && n.every((size) => size === n[0]) ? String(n[0]) : n.join('x');
}
