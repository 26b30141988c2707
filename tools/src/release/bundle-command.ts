import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { build, type BuildOptions, type Metafile } from 'esbuild';
import { manifestIn, ROOT } from './workspace.js';

const CLI = join(ROOT, 'apps/cli/dist');
// With splitting, all entries share one copy of each class.
export const SHARED = {
  bundle: true,
  splitting: true,
  format: 'esm',
  metafile: true,
  absWorkingDir: ROOT,
} satisfies BuildOptions;

/** The built command and its workers in a few files. */
export function bundleCommand(outdir: string): Promise<{ metafile: Metafile }> {
  return build({
    ...SHARED,
    entryPoints: readdirSync(CLI)
      .filter((file) => /^bin\.js$|-worker\.js$/.test(file))
      .map((file) => join(CLI, file)),
    outdir,
    platform: 'node',
    define: { BUNDLED_VERSION: JSON.stringify(manifestIn(join(CLI, '..')).version) },
    banner: {
      js: "import { createRequire as requireFrom } from 'node:module'; const require = requireFrom(import.meta.url);",
    },
  });
}
