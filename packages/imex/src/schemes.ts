import { imex111, imex222, imex443 } from './ascher-ruuth-spiteri.js';
import { SchemeError } from './errors.js';
import { ark436 } from './kennedy-carpenter.js';
import { sbdf2, sbdf3 } from './sbdf.js';
import type { Scheme } from './scheme.js';

/** Every scheme that has a name. */
export const schemes: readonly Scheme[] = Object.freeze([imex111, imex222, imex443, ark436, sbdf2, sbdf3]);

/** The scheme of this name, in capitals or not. Throws a SchemeError that lists the names. */
export function schemeNamed(name: string): Scheme {
  const scheme = schemes.find((each) => each.name === String(name).trim().toLowerCase());
  if (scheme) return scheme;
  throw new SchemeError(
    `Unknown scheme ${JSON.stringify(name)}; use ${schemes.map((each) => each.name).join(', ')}.`,
  );
}
