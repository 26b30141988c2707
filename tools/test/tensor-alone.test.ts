import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'vite';
import { expect, test } from 'vitest';
import { lacksChromium, launchChromium } from './chromium.js';

const { folderOf, inEmptyFolder } = await import('../dist/release/workspace.js');

const PROGRAM = `
  import { crossApproximation, hosvd } from '@rail/tensor';
  const u = crossApproximation([300, 300, 300], (i, j, k) => 1 / (100 + i + j + k), { tolerance: 1e-10 });
  document.title = String(hosvd(u, { tolerance: 1e-9 }).get(10, 20, 70));`;

test.skipIf(lacksChromium('the browser test of @rail/tensor'))(
  'a Vite build of @rail/tensor alone runs in Chromium, and holds nothing but its dependencies',
  () =>
    inEmptyFolder(async (root) => {
      mkdirSync(join(root, 'node_modules/@rail'), { recursive: true });
      symlinkSync(folderOf('tensor'), join(root, 'node_modules/@rail/tensor'));
      writeFileSync(join(root, 'main.js'), PROGRAM);
      const options = { write: false, rollupOptions: { input: join(root, 'main.js') } };
      const { output } = await build({ root, configFile: false, logLevel: 'silent', build: options });
      expect(output).toHaveLength(1);
      const [{ code, moduleIds }] = output;
      const owners = moduleIds.flatMap(
        (id) => /.*\/(?:packages|apps|node_modules)\/([^/]+)/.exec(id)?.[1] ?? [],
      );
      const notOfMlMatrix = owners.filter((name) => !/^(ml-|is-any-array$)/.test(name));
      expect(new Set(notOfMlMatrix)).toEqual(new Set(['linalg', 'tensor']));

      const browser = await launchChromium();
      try {
        const page = await browser.newPage();
        await page.addScriptTag({ content: code, type: 'module' });
        await page.waitForFunction('document.title');
        expect(Number(await page.title())).toBeCloseTo(1 / 200, 9);
      } finally {
        await browser.close();
      }
    }),
);
