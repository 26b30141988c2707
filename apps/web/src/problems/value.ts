export type Scalar = number | string;
export type Value = Scalar | readonly Scalar[];

/** A number as people write it: 1e-6 and not 0.000001. */
export function literalOf(value: number): string {
  return value !== 0 && Math.abs(value) < 1e-3 ? value.toExponential() : String(value);
}

export function textOf(value: Value): string {
  if (typeof value === 'object') return value.map(textOf).join(', ');
  return typeof value === 'number' ? literalOf(value) : value;
}

/** What was typed into a control: a number, a formula, or with `mayBeList` several of them. */
export function valueOf(typed: string, mayBeList = false): Value | undefined {
  const text = typed.trim();
  if (text === '') return undefined;
  if (mayBeList && /^[^()]*,[^()]*$/.test(text))
    return text.split(',').map((item) => (valueOf(item) ?? '') as Scalar);
  const isNumber = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(text) && Number.isFinite(Number(text));
  return isNumber ? Number(text) : text;
}

/** A value of a parsed file, or null if no control can show it. */
export function plainValue(value: unknown): Value | null {
  const isScalar = (each: unknown): boolean => typeof each === 'number' || typeof each === 'string';
  return isScalar(value) || (Array.isArray(value) && value.every(isScalar)) ? (value as Value) : null;
}
