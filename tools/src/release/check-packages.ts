// npm run check:packages
import assert from 'node:assert/strict';
import { mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { publint } from 'publint';
import { formatMessage } from 'publint/utils';
import { reportApi } from './api-report.js';
import { install, tryCommand, tryReadme, tryTypes } from './try-installed.js';
import { folderOf, inEmptyFolder, LIBRARIES, manifestIn, PUBLISHED, run, tool } from './workspace.js';

const manifests = new Map(PUBLISHED.map(manifestIn).map((manifest) => [manifest.name, manifest]));

/** A package, and the packages of this workspace that it needs. */
function closureOf(name: string): string[] {
  const needed = Object.keys(manifests.get(name)?.dependencies ?? {}).filter((each) => manifests.has(each));
  return [...new Set([name, ...needed.flatMap(closureOf)])];
}

async function requireTidy(tarball: string): Promise<void> {
  const bytes = new Uint8Array(readFileSync(tarball));
  const { messages, pkg } = await publint({ pack: { tarball: bytes.buffer }, level: 'warning' });
  assert.deepEqual(
    messages.map((message) => `${pkg.name}: ${formatMessage(message, pkg)}`),
    [],
  );
}

const changed = LIBRARIES.filter((library) => !reportApi(library, false));
assert.deepEqual(
  changed,
  [],
  'The public API has changed. If that is meant, and breaks no program, run `npm run api`.',
);
console.log('The API reports are up to date.');

await inEmptyFolder(async (root) => {
  const tarballOf = (name: string): string => join(root, `${name.replace('@rail/', '')}.tgz`);
  const folderFor = (name: string): string => mkdirSync(join(root, name), { recursive: true }) as string;
  for (const folder of PUBLISHED) {
    const tarball = tarballOf(manifestIn(folder).name);
    run(folder, tool('pnpm'), 'pack', '--out', tarball);
    await requireTidy(tarball);
  }
  console.log('publint finds nothing in the tarballs.');

  const together = folderFor('together');
  install(together, ...[...manifests.keys()].map(tarballOf));
  await tryCommand(together);
  tryTypes(together, '@rail/');
  console.log('Installed together, they run, serve the site, and have types.');

  for (const library of LIBRARIES) {
    const alone = folderFor(library);
    install(alone, ...closureOf(manifestIn(folderOf(library)).name).map(tarballOf));
    tryReadme(alone, library);
  }
  console.log('Installed alone, each runs its README example.');
});
