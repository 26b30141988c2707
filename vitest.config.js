import { dirname, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

const packages = fileURLToPath(new URL('packages', import.meta.url));

/** The source of a package or of the command, which has a twin in dist. */
const SOURCE = /([\\/](?:packages[\\/][a-z]+|apps[\\/]cli)[\\/])src([\\/].*\.js)$/;
const BUILT = /\/(packages\/[a-z]+|apps\/cli)\/dist\//;

/** Vitest routes each imported name through an object, which halves the solver's speed. Node itself loads the build. */
const fromBuild = {
  name: 'from-build',
  enforce: 'pre',
  resolveId(id, importer) {
    const [, name, entry = 'index'] = /^@rail\/([a-z]+)(?:\/([a-z]+))?$/.exec(id) ?? [];
    if (name) return join(packages, name, 'dist', `${entry}.js`);
    const path = importer && id.startsWith('.') ? resolve(dirname(importer), id) : '';
    return SOURCE.test(path) ? path.replace(SOURCE, '$1dist$2') : undefined;
  },
};

/** The longest numerical studies. CI's ten minutes have no room for them, so they run only with RAIL_LONG=1. */
const LONG = [
  'packages/model/test/{equations,split,examples,survey}.test.ts',
  'packages/problems/test/{paper,adaptive}.test.ts',
  'packages/integrator/test/{against-dense,walls}.test.ts',
  'packages/study/test/outputs/in-space.test.ts',
];

const fromSource = [
  { find: /^@rail\/([a-z]+)$/, replacement: `${packages}/$1/src/index.ts` },
  { find: /^@rail\/([a-z]+)\/([a-z]+)$/, replacement: `${packages}/$1/src/$2.ts` },
];

// `npm test` builds first and passes the mode "built". A plain `vitest` takes the source, so that an edit needs no build.
export default defineConfig(({ mode }) => ({
  ...(mode === 'built' ? { plugins: [fromBuild] } : { resolve: { alias: fromSource } }),
  test: {
    include: ['{packages,apps}/*/test/**/*.test.ts', 'tools/test/**/*.test.ts'],
    exclude: ['**/node_modules/**', ...(process.env.RAIL_LONG ? [] : LONG)],
    globalSetup: mode === 'built' ? ['tools/test/bundle-command.ts'] : [],
    setupFiles: ['tools/test/seed.ts'],
    server: { deps: { external: mode === 'built' ? [BUILT] : [] } },
    testTimeout: 120_000,
    hookTimeout: 120_000,
    isolate: false,
    maxWorkers: '100%',
  },
}));
