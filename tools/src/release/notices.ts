import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { manifestIn, ROOT } from './workspace.js';

/** The licences of the installed packages that some bundled files come from. */
export function notices(files: readonly string[]): string {
  const folders = new Set(files.flatMap((file) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(file)?.[0] ?? []));
  const texts = [...folders].sort().map((relative) => {
    const folder = join(ROOT, relative);
    const { name, version, license } = manifestIn(folder);
    const file = readdirSync(folder).find((each) => /^licen[cs]e/i.test(each));
    return `${name} ${version} (${license})\n\n${file ? readFileSync(join(folder, file), 'utf8') : ''}`;
  });
  return texts.join(`\n${'-'.repeat(80)}\n`);
}
