import { createRequire } from 'node:module';
import { dirname } from 'node:path';
import { Failure } from '../errors.js';

/** Where the built site is. Nothing else in the command knows. */
export function siteFolder(): string {
  try {
    return dirname(createRequire(import.meta.url).resolve('@rail/web/index.html'));
  } catch {
    throw new Failure(
      'The web app is missing. In a checkout, run `npm run build`; otherwise install rail again.',
    );
  }
}
