import { execFileSync } from 'node:child_process';
import { cpSync, mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { expect, test } from 'vitest';

const { inEmptyFolder, manifestIn, PUBLISHED, ROOT, tool } = await import('../dist/release/workspace.js');

test.each([
  ['spectral', ['cli', 'integrator', 'model', 'problems', 'spectral', 'study', 'web']],
  ['plot', ['cli', 'plot', 'web']],
])('a change to %s bumps only it and the packages that depend on it', (name, expected) =>
  inEmptyFolder(async (copy) => {
    const folders = PUBLISHED.map((folder) => relative(ROOT, folder));
    const manifests = ['.', ...folders].map((folder) => join(folder, 'package.json'));
    for (const file of [...manifests, 'pnpm-workspace.yaml', '.changeset/config.json']) {
      mkdirSync(join(copy, file, '..'), { recursive: true });
      cpSync(join(ROOT, file), join(copy, file));
    }
    symlinkSync(join(ROOT, 'node_modules'), join(copy, 'node_modules'));
    writeFileSync(join(copy, '.changeset/change.md'), `---\n'@rail/${name}': patch\n---\n\nA change.\n`);
    execFileSync(tool('changeset'), ['version'], { cwd: copy, stdio: 'pipe' });
    const bumped = folders.filter(
      (each) => manifestIn(join(copy, each)).version !== manifestIn(join(ROOT, each)).version,
    );
    expect(bumped.map((folder) => folder.split('/')[1]).sort()).toEqual(expected);
  }),
);
