// The root package's dist/: the command, the site and the libraries, with no dependency to install.
import { cpSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';
import { notices } from '../../notices.js';
import { bundleCommand, SHARED } from './bundle-command.js';
import { folderOf, LIBRARIES, ROOT } from './workspace.js';

const DIST = join(ROOT, 'dist');

function copyTypes(library: string): void {
  const [from, to] = [join(folderOf(library), 'dist'), join(DIST, 'types', library)];
  for (const file of readdirSync(from, { recursive: true, encoding: 'utf8' })) {
    if (!file.endsWith('.d.ts') || file.includes('generated')) continue;
    const up = '../'.repeat(file.split(/[/\\]/).length);
    const text = readFileSync(join(from, file), 'utf8')
      .replace(
        /(['"])@rail\/(\w+)(?:\/(\w+))?\1/g,
        (_, __, name, entry = 'index') => `'${up}${name}/${entry}.js'`,
      )
      .replace(/'ml-matrix'/g, `'${up}ml-matrix.js'`);
    mkdirSync(join(to, file, '..'), { recursive: true });
    writeFileSync(join(to, file), text);
  }
}

rmSync(DIST, { recursive: true, force: true });
const command = await bundleCommand(DIST);
const libraries = await build({
  ...SHARED,
  entryPoints: Object.fromEntries(LIBRARIES.map((name) => [name, join(folderOf(name), 'dist/index.js')])),
  outdir: join(DIST, 'lib'),
  platform: 'neutral',
  // The main build of Papa Parse asks for Node's streams. Its browser build parses text anywhere.
  mainFields: ['module', 'browser', 'main'],
});
LIBRARIES.forEach(copyTypes);
cpSync(join(folderOf('linalg'), 'node_modules/ml-matrix/matrix.d.ts'), join(DIST, 'types/ml-matrix.d.ts'));
cpSync(join(ROOT, 'apps/web/dist'), join(DIST, 'site'), { recursive: true });
const inputs = [command, libraries].flatMap(({ metafile }) => Object.keys(metafile.inputs));
writeFileSync(join(DIST, 'THIRD-PARTY-NOTICES.txt'), notices(inputs.map((input) => `${ROOT}/${input}`)));
