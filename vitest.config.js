import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

const packages = fileURLToPath(new URL('packages', import.meta.url));

export default defineConfig({
  // The web app's gallery holds the examples' data files.
  assetsInclude: ['**/examples/**/*.{csv,npy,npz}'],
  resolve: {
    // Tests run against the source, so that an edit needs no build.
    alias: [
      { find: /^@rail\/([a-z]+)$/, replacement: `${packages}/$1/src/index.ts` },
      { find: /^@rail\/([a-z]+)\/([a-z]+)$/, replacement: `${packages}/$1/src/$2.ts` },
    ],
  },
  test: {
    include: ['{packages,apps}/*/test/**/*.test.ts', 'tools/test/**/*.test.ts'],
    setupFiles: ['tools/test/seed.ts'],
    testTimeout: 120_000,
    hookTimeout: 120_000,
    isolate: false,
    maxWorkers: '100%',
  },
});
