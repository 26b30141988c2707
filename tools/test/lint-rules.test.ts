import { ESLint } from 'eslint';
import { expect, test } from 'vitest';

const eslint = new ESLint();

async function complaints(file, imported) {
  const code = `import type * as other from '${imported}';\nexport type Other = typeof other;\n`;
  const [{ messages }] = await eslint.lintText(code, { filePath: `packages/integrator/src/${file}` });
  return messages.map(({ message }) => message).join('\n');
}

test.each([
  ['time/run.ts', './advance.js', 'closes a cycle'],
  ['time/run.ts', '../space/grid.js', 'order of the folders'],
  ['time/run.ts', '@rail/tensor', 'package graph'],
  ['space/grid.ts', '../operator/flux.js', 'order of the folders'],
  ['stage/paper/paper-stage.ts', '../../time/run.js', 'order of the folders'],
])('%s may not import %s', async (file, imported, reason) => {
  expect(await complaints(file, imported)).toContain(reason);
});

test('a folder may import those below it', async () => {
  expect(await complaints('stage/paper/paper-stage.ts', '../../space/grid.js')).toBe('');
});
