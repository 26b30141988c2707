import { cpSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { rowsOf, scratch } from './rail.js';

const { at, text, json, succeed, names, snapshot, refuse } = scratch();

writeFileSync(
  at('bump.toml'),
  `[domain]\nx = [-6, 6]\n[equation]\ninitial = "exp(-x^2/0.05)"\ndiffusion = 0.01
[time]\nend = 1\nsave-every = 0.5\n[outputs]\npeak = "u(x = 0)"`,
);
writeFileSync(
  at('rod.toml'),
  '[domain]\nx = [0, 1]\nn = 8\n[equation]\ndiffusion = 1\nsource = 8\n[boundary]\nx = "dirichlet"\n[outputs]\nmiddle = "u(x = 0.5)"',
);

test('a folder holds only the run on the chosen grid, which a resume keeps', async () => {
  const summary = await json('run bump.toml --out bump');
  expect(Math.abs(summary.outputs.peak - Math.sqrt(5 / 9))).toBeLessThan(3 * summary.outputErrors.peak);
  expect(rowsOf(text('bump', 'diagnostics.csv'))).toHaveLength(summary.steps + 1);
  const snapshots = names('bump').filter((name) => name.startsWith('snapshot'));
  expect(snapshots.map((name) => snapshot('bump', name).solution.shape)).toEqual(Array(3).fill(summary.n));
  expect(text('bump', 'report.html')).toContain('±');
  expect(await json('resume bump')).toEqual({ ...summary, seconds: expect.any(Number) });
  cpSync(at('bump'), at('longer'), { recursive: true });
  const longer = await json('resume longer --end 2');
  expect(longer.n).toEqual(summary.n);
  expect(Math.abs(longer.outputs.peak - Math.sqrt(5 / 13))).toBeLessThan(3 * longer.outputErrors.peak);
});

test('a coarse grid gets one warning, and a run without a check can be checked later', async () => {
  expect((await json('run bump.toml --n 48 --no-check --out coarse')).estimatedError).toBeNull();
  const { stdout, stderr } = await succeed('resume coarse --check');
  expect(stderr.match(/warning: .*/g)).toEqual([expect.stringMatching(/Raise n from 48/)]);
  expect(stdout).toMatch(/peak +0\.7\d* ± /);
});

test('--steady needs no end and no initial state, in a run and in a sweep', async () => {
  expect((await json('run rod.toml --steady --out rod')).outputs.middle).toBeCloseTo(1, 4);
  expect((await json('resume rod')).status).toBe('done');
  await refuse('resume rod --end 2', /steady state, which has no end/);
  await succeed('sweep rod.toml --steady --n auto --out rods');
  const [row] = rowsOf(text('rods', 'sweep.csv'));
  expect(row).toMatchObject({ status: 'done', nx: 32, middle: expect.closeTo(1, 4) });
  expect(row['middle.error']).toBeLessThan(3e-4);
});
