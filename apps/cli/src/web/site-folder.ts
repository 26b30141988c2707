import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Failure } from '../errors.js';

/** Where the built site is: beside the command in a bundle, and otherwise in @rail/web. */
export function siteFolder(): string {
  const bundled = fileURLToPath(new URL('site/index.html', import.meta.url));
  try {
    return dirname(
      existsSync(bundled) ? bundled : createRequire(import.meta.url).resolve('@rail/web/index.html'),
    );
  } catch {
    throw new Failure(
      'The web app is missing. In a checkout, run `npm run build`; otherwise install rail again.',
    );
  }
}
