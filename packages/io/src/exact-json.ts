import { InputError } from '@rail/linalg';

const DEEPEST = 100;

/**
 * JSON from which `JSON.parse` gives the value back. `JSON.stringify` would turn −0 into 0, and infinity,
 * NaN or a Map into something else without a word. Properties that are undefined are left out.
 */
export function exactJson(value: unknown, path: string, depth = 0): string {
  if (depth > DEEPEST)
    throw new InputError(`A record is nested over ${DEEPEST} deep, or holds itself; flatten it.`);
  if (value === null || typeof value === 'string' || typeof value === 'boolean') return JSON.stringify(value);
  if (typeof value === 'number' && !Number.isNaN(value)) {
    return Object.is(value, -0) ? '-0.0' : String(value).replace('Infinity', '1e999');
  }
  if (Array.isArray(value)) {
    return `[${Array.from(value, (item, i) => exactJson(item, `${path}[${i}]`, depth + 1)).join(',')}]`;
  }
  if (Object.prototype.toString.call(value) === '[object Object]') {
    const fields = Object.entries(value as object)
      .filter(([, item]) => item !== undefined)
      .map(([key, item]) => `${JSON.stringify(key)}:${exactJson(item, `${path}.${key}`, depth + 1)}`);
    return `{${fields.join(',')}}`;
  }
  throw new InputError(
    `${path} cannot be stored as JSON; give null, a boolean, text, a number other than NaN, an array or a plain object.`,
  );
}
