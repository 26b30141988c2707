// The examples in the manual, run as they are written. docs/examples.ts has the rule for each kind of block.
import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { program } from '../../apps/cli/src/program.js';
import { checkExamples, endSession, HAS_NUMPY } from './docs/examples.js';
import { blocksOf, PAGES, proseOf, textOf } from './docs/pages.js';
import { faultIn } from './docs/printed.js';

const { ROOT } = await import('../dist/release/workspace.js');

afterAll(endSession);

test.for(PAGES.filter((page) => blocksOf(textOf(page)).length))(
  'the examples in %s run, and print what the page says',
  (page, { onTestFailed }) => {
    // A run that has timed out must not answer for the next page.
    onTestFailed(endSession);
    return checkExamples(textOf(page), page);
  },
);

const fenced = (language, code) => `\n\n\`\`\`${language}\n${code}\n\`\`\`\n\n`;
const problem = (claim) => `[domain]
x = [0, 2]
n = 4
[equation]
initial = 1
[time]
end = 1
[outputs]
total = "integral(u)" # → ${claim}`;

test.each([
  ['a wrong value in a program', fenced('js', 'console.log(1); // → 2'), /and not 2/],
  ['a program that throws', fenced('js', 'missing();'), /missing is not defined/],
  ['a wrong output', fenced('toml', problem(3)), /and not 3/],
  ['a misspelt key', fenced('toml', problem(2).replace('initial', 'initail')), /initail/],
  ['a fragment that is no TOML', fenced('toml', 'a = [1'), /Unterminated|Unexpected/],
  ['a stale excerpt', `[It](examples/heat.toml):${fenced('toml', 'stale = 1')}`, /not in/],
  ['a command that fails', fenced('sh', 'rail run nothing'), /nothing/],
  ['a line that is not printed', fenced('sh', 'rail list') + fenced('text', 'nothing'), /not printed/],
  ['output with no command', fenced('text', '1'), /No command/],
  ['a missing script', fenced('sh', 'npm run nothing'), /nothing/],
  ['a script with bad syntax', fenced('bash', 'if true'), /syntax/],
  ['an unknown language', fenced('javascript', '1'), /languages/],
])('a page fails for %s', (_, text, message) =>
  expect(checkExamples(text, 'README.md')).rejects.toThrow(message),
);

test.skipIf(!HAS_NUMPY)('the Python examples are run too, since NumPy is here', () =>
  expect(checkExamples(fenced('python', 'print(1)  # → 2'), 'README.md')).rejects.toThrow(/and not 2/),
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
  ['2.53 ± 0.2', '2.50 ± 0.1', true],
  ['2.63 ± 0.1', '2.50 ± 0.1', false],
  ['2.50 ± 0.4', '2.50 ± 0.1', false],
  ['2.50 ± 0.01', '2.50 ± 0.1', false],
])('the output %j against the claim %j holds: %s', (printed, claim, holds) =>
  expect(faultIn(printed, claim) === undefined).toBe(holds),
);

const FLAGS = new Map(
  program().commands.map((command) => [command.name(), command.options.map((option) => option.long)]),
);

test.each(PAGES)('the commands that %s mentions have the flags that it gives them', (page) => {
  const commands = textOf(page)
    .replaceAll('\\\n', ' ')
    .matchAll(/(?:\brail|npm start --) (\w+)( [^`\n]*)/g);
  const unknown = [...commands]
    .filter(([, name]) => FLAGS.has(name))
    .flatMap(([, name, rest]) =>
      (rest.match(/(?<= )--[a-z-]+/g) ?? []).filter((flag) => ![...FLAGS.get(name), '--help'].includes(flag)),
    );
  expect(unknown).toEqual([]);
});

test('the manual describes every command and flag', () => {
  const text = textOf('docs/command-line.md') + textOf('docs/sweeps.md');
  const words = [...FLAGS].flatMap(([name, flags]) => [`rail ${name}`, ...flags]);
  expect(words.filter((word) => !new RegExp(`\`${word}[ \`]`).test(text))).toEqual([]);
});

test.each(PAGES)('the links in %s lead somewhere', (page) => {
  const anchorsOf = (path) =>
    Array.from(readFileSync(path, 'utf8').matchAll(/^#+ (.*)/gm), ([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\p{L}\p{N} -]/gu, '')
        .replaceAll(' ', '-'),
    );
  const links = proseOf(textOf(page)).matchAll(/\]\((?!http)([^)#]*)(?:#([^)]*))?\)/g);
  const broken = [...links].filter(([, file, anchor]) => {
    const path = join(ROOT, file ? join(dirname(page), file) : page);
    return !existsSync(path) || (anchor && !anchorsOf(path).includes(anchor));
  });
  expect(broken.map(([link]) => link)).toEqual([]);
});
