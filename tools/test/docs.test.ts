// The examples in the manual, run as they are written.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { claimOf, faultIn } from './printed.js';

const { folderOf, inEmptyFolder, LIBRARIES, ROOT } = await import('../dist/release/workspace.js');

const PAGES = [
  'README.md',
  ...readdirSync(join(ROOT, 'docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
  ...LIBRARIES.map((name) => `packages/${name}/README.md`),
  'apps/cli/README.md',
];
const textOf = (page) => readFileSync(join(ROOT, page), 'utf8');
const blocksOf = (page, language) =>
  Array.from(textOf(page).matchAll(new RegExp(`\`\`\`${language}\\n(.*?)\`\`\``, 'gs')), (match) => match[1]);

const RAIL = `rail() { "${process.execPath}" "${join(ROOT, 'apps/cli/dist/bin.js')}" "$@"; }`;
const shell = (cwd, script) =>
  execFileSync('sh', ['-ec', `${RAIL}\n${script.replaceAll('npm start --', 'rail')}`], {
    cwd,
    encoding: 'utf8',
    stdio: 'pipe',
  });

test.each(PAGES.filter((page) => blocksOf(page, 'js').length))(
  'the programs in %s print what their comments say',
  (page) =>
    inEmptyFolder(async (cwd) => {
      mkdirSync(join(cwd, 'node_modules/@rail'), { recursive: true });
      for (const name of LIBRARIES) symlinkSync(folderOf(name), join(cwd, 'node_modules/@rail', name));
      for (const program of blocksOf(page, 'js')) {
        writeFileSync(join(cwd, 'example.mjs'), program);
        const printed = execFileSync(process.execPath, ['example.mjs'], { cwd, encoding: 'utf8' });
        expect(printed).not.toMatch(/NaN|undefined/);
        expect(faultIn(printed, claimOf(program)), program).toBeUndefined();
      }
    }),
);

test.each([
  ['0.35355 [ 1, 2 ]', '0.3536 [1, 2]', true],
  ['0.35355', '0.3534', false],
  ['0.9999999999999998', '1', true],
  ['1.4', '1', false],
  ['2.04e-7 true', '2.0e-7 true', true],
  ['2.04e-7 false', '2.0e-7 true', false],
  ['-3e-7', '< 1e-6', true],
  ['-3e-6', '< 1e-6', false],
  ['1\n2\n3\n4', '1 … 4', true],
  ['1 2', '1', false],
  ['1', '…', false],
  ['1', '', false],
])('the output %j against the claim %j holds: %s', (printed, claim, holds) =>
  expect(faultIn(printed, claim) === undefined).toBe(holds),
);

test('the example of outputs stops when the eigen series says', () =>
  inEmptyFolder(async (cwd) => {
    writeFileSync(join(cwd, 'plate.toml'), blocksOf('docs/outputs.md', 'toml')[0]);
    const { outputs, time } = JSON.parse(shell(cwd, 'rail run plate.toml --json'));
    expect(outputs).toMatchObject({ half_warm: time, centre: expect.closeTo(0.5, 4) });
    expect(time).toBeCloseTo(0.23710837, 4);
  }));

test('the tutorial works word for word', () =>
  inEmptyFolder(async (cwd) => {
    writeFileSync(join(cwd, 'dye.toml'), blocksOf('docs/tutorial.md', 'toml')[0]);
    const [solved, , coarse] = blocksOf('docs/tutorial.md', 'sh').map((block) =>
      shell(cwd, `exec 2>&1\n${block}`),
    );
    expect(solved).toContain('5.568');
    expect(Math.abs(/spread\s+(\S+)/.exec(solved)?.[1] / 5.8 - 1)).toBeLessThan(2e-4);
    expect(solved).not.toContain('warning');
    expect(coarse).toContain('does not resolve');
    for (const file of ['dye/report.html', 'dye.png', 'dye.vtr', 'shears/sweep.csv'])
      expect(existsSync(join(cwd, file))).toBe(true);
  }));

test.each([
  ['docs/command-line.md', 'results/final.npz'],
  ['docs/sweeps.md', 'study/sweep.csv'],
  ['apps/cli/README.md', 'u.vtr'],
])('the commands in %s run', (page, made) =>
  inEmptyFolder(async (cwd) => {
    // The server runs until it is stopped, and the paper's figures take minutes. Both have tests of their own.
    for (const block of blocksOf(page, 'sh').filter((each) => !/rail (web|reproduce)/.test(each)))
      shell(cwd, block);
    expect(existsSync(join(cwd, made))).toBe(true);
  }),
);

test.each(PAGES)('the links in %s lead somewhere', (page) => {
  const anchorsOf = (path) =>
    Array.from(readFileSync(path, 'utf8').matchAll(/^#+ (.*)/gm), ([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\p{L}\p{N} -]/gu, '')
        .replaceAll(' ', '-'),
    );
  const links = textOf(page)
    .replace(/```.*?```/gs, '')
    .matchAll(/\]\((?!http)([^)#]*)(?:#([^)]*))?\)/g);
  const broken = [...links].filter(([, file, anchor]) => {
    const path = join(ROOT, file ? join(dirname(page), file) : page);
    return !existsSync(path) || (anchor && !anchorsOf(path).includes(anchor));
  });
  expect(broken.map(([link]) => link)).toEqual([]);
});
