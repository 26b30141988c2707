const SUPERSCRIPT = /\^(−?\d+)/g;

export function withMinus(text: string): string {
  return text.replaceAll('-', '−');
}

/** value·10^shift as `2.5×10^−7`. The shift keeps the product from overflowing. */
export function scientific(value: number, shift = 0, digits = 12): string {
  if (value === 0) return '0';
  const [mantissa, exponent] = value
    .toExponential(digits - 1)
    .split('e')
    .map(Number);
  return withMinus(`${mantissa}×10^${exponent + shift}`);
}

export function decimal(value: number, digits = 12): string {
  return withMinus(String(Number(value.toPrecision(digits))));
}

/** Turns each `^−7` into markup. Only for text that this package made. */
export function raiseExponents(text: string, open: string, close: string): string {
  return text.replace(SUPERSCRIPT, `${open}$1${close}`);
}

/** An estimate in pixels at the charts' font size, as there is nothing to measure with outside a browser. */
export function textWidth(text: string): number {
  return 6.7 * text.length;
}

export function tickWidth(label: string): number {
  return textWidth(label.replace('^', ''));
}
