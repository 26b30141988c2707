import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { builtInProblems } from '@rail/problems';
import { describe, expect, it } from 'vitest';
import { scratch } from './rail.js';

const { at, text, start, rail, succeed, json, refuse } = scratch();

/** The packages that a module loads before it runs. */
function staticImports(url) {
  const source = readFileSync(url, 'utf8');
  return [...source.matchAll(/^import [^;]*?'([^']+)';/gm)].flatMap(([, name]) =>
    name.startsWith('.') ? staticImports(new URL(name, url)) : [name],
  );
}

describe('rail', () => {
  it('shows help without loading a solver', async () => {
    const { stdout } = await succeed('--help');
    for (const name of ['list', 'run', 'resume', 'export', 'init', 'converge', 'sweep'])
      expect(stdout).toContain(`\n  ${name} `);
    const loaded = staticImports(new URL('../dist/bin.js', import.meta.url));
    expect(new Set(loaded.filter((name) => !name.startsWith('node:')))).toEqual(new Set(['commander']));
  });

  it('suggests a command, and does not echo control characters', async () => {
    await refuse('rnu', /Did you mean run/);
    await refuse('\u001b[2J', /'\\u001b\[2J'/);
  });

  it('lists the built-in problems', async () => {
    const { stdout } = await succeed('list');
    expect(
      stdout
        .trimEnd()
        .split('\n')
        .slice(1)
        .map((line) => line.split(' ')[0]),
    ).toEqual(builtInProblems.map(({ name }) => name));
  });

  it('says nothing about a closed pipe', async () => {
    const { child, ended } = start('list');
    child.stdout.destroy();
    expect(await ended).toMatchObject({ status: 0, stderr: '' });
  });

  it.runIf(existsSync('/dev/full'))('fails if its output is lost', async () => {
    const { status, stderr } = await rail('list', { shell: '"$@" > /dev/full' });
    expect([status, stderr]).toEqual([1, expect.stringMatching(/^error: Cannot write to standard output/)]);
  });
});

describe('rail init', () => {
  it('writes a file that runs, and replaces one only with --force', async () => {
    writeFileSync(at('problem.toml'), 'mine');
    await refuse('init', /exists.*--force/);
    expect(text('problem.toml')).toBe('mine');
    await succeed('init --force');
    expect(await json('run problem.toml')).toMatchObject({ status: 'done', error: null, warnings: [] });
  });
});
