import { appendFileSync, cpSync, existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { exportNpy, readCheckpoint, writeCheckpoint } from '@rail/io';
import fc from 'fast-check';
import { beforeAll, describe, expect, it } from 'vitest';
import { largestError, rowsOf, scratch, waves, WAVES } from './rail.js';

const { at, text, start, rail, succeed, json, refuse, names, snapshot, results, appears } = scratch();
const RUN = 'run waves.toml --scheme sbdf3 --steps 120 --conserve mass --save-every 0.25';
const FIXTURE = new URL('fixtures/run-v1', import.meta.url);
const checkpointIn = (folder) => readCheckpoint(readFileSync(at(folder, 'checkpoint.npz')));

beforeAll(() => succeed(`${RUN} --out unbroken`));

describe('rail resume', () => {
  it('gives the bits of an unbroken run after SIGINT and SIGTERM', async () => {
    const first = await rail(`${RUN} --out signals`, {
      stopAt: { signal: 'SIGINT', pattern: 'snapshot-0001' },
    });
    expect(first.status).toBe(130);
    expect(first.stderr).toContain('rail resume signals');
    expect([checkpointIn('signals').time, snapshot('signals/last.npz').time]).toEqual([0.25, 0.25]);
    expect(JSON.parse(text('signals/summary.json')).status).toBe('interrupted');
    const second = await rail('resume signals', { stopAt: { signal: 'SIGTERM', pattern: '^77,' } });
    expect([second.status, checkpointIn('signals').step]).toEqual([130, 77]);
    await succeed('resume signals/checkpoint.npz');
    expect(results('signals')).toEqual(results('unbroken'));
  });

  it('gives them after kills in the middle of writes', async () => {
    const kill = async (command, stopAt) =>
      expect((await rail(command, { stopAt: { signal: 'SIGKILL', ...stopAt } })).signal).toBe('SIGKILL');
    await kill(`${RUN} --out kills`, { pattern: '^70,' });
    expect(checkpointIn('kills').step).toBe(0);
    for (const count of fc.sample(fc.noBias(fc.integer({ min: 1, max: 50 })), 6))
      await kill('resume kills --checkpoint-every 0', { count });
    expect(checkpointIn('kills').step).toBeGreaterThan(0);
    await kill('resume kills', { pattern: 'final' });
    await succeed('resume kills');
    expect(results('kills')).toEqual(results('unbroken'));
  });

  it('needs neither the problem file nor its data, and keeps warnings and adaptive steps', async () => {
    mkdirSync(at('input'));
    writeFileSync(at('input/u0.npy'), Buffer.concat([...exportNpy(snapshot('unbroken/final.npz')).chunks()]));
    const problem = WAVES.replace(/initial = .*/, 'initial = { file = "u0.npy" }');
    writeFileSync(at('input/p.toml'), problem);
    // The tolerance is too loose for rtol, which is said at the start only.
    const run = 'run input/p.toml --rtol 1e-7 --tol 1e-6 --set d=2*d --save-every 0.5 --out';
    const [{ warnings }] = await Promise.all([
      json(`${run} whole`),
      rail(`${run} gone`, { stopAt: { signal: 'SIGINT', pattern: 'snapshot-0001' } }),
    ]);
    expect(warnings.join()).toMatch(/The truncation drops too much/);
    expect(checkpointIn('gone').time).toBe(0.5);
    rmSync(at('input'), { recursive: true });
    await succeed('resume gone');
    expect(results('gone')).toEqual(results('whole'));
  });

  it('keeps the step size when it is given a later end', async () => {
    cpSync(at('unbroken'), at('longer'), { recursive: true });
    await refuse('resume longer --end 0.9', /before the checkpoint/);
    expect(results('longer')).toEqual(results('unbroken'));
    expect(await json('resume longer --end 3/2')).toMatchObject({ time: 1.5, steps: 180 });
    expect(await json('resume longer --end 1.604')).toMatchObject({ time: 1.604, steps: 193 });
    for (const { dt } of rowsOf(text('longer/diagnostics.csv')).slice(1, -1))
      expect(dt).toBeCloseTo(1 / 120, 12);
    expect(snapshot('longer/snapshot-0006.npz').time).toBe(1.5);
    expect(largestError(snapshot('longer/final.npz'), waves)).toBeLessThan(1e-4);
  });

  it.each(['--cfl 0.3', '--rtol 1e-3 --no-check'])(
    'is within its own error of an unbroken run after a new end, under %s',
    async (rule) => {
      const run = `run waves.toml ${rule} --force --out`;
      await succeed(`${run} direct`);
      await succeed(`${run} extended --end 0.37`);
      await succeed('resume extended --end 1');
      const [direct, extended] = ['direct', 'extended'].map((folder) => snapshot(folder, 'final.npz'));
      const indexOf = (mode, point) => direct.grid[mode].points.indexOf(point);
      const gap = largestError(extended, (x, y, z) =>
        direct.solution.get(indexOf(0, x), indexOf(1, y), indexOf(2, z)),
      );
      expect(gap).toBeLessThan(largestError(direct, waves));
    },
  );

  it('moves edited diagnostics aside', async () => {
    cpSync(at('unbroken'), at('edited'), { recursive: true });
    const edited = text('edited/diagnostics.csv').replaceAll(',', ';');
    writeFileSync(at('edited/diagnostics.csv'), edited);
    expect((await succeed('resume edited --end 1.1')).stderr).toMatch(/has been changed/);
    expect(text('edited/diagnostics.csv.old1')).toBe(edited);
    expect(rowsOf(text('edited/diagnostics.csv')).map(({ step }) => step)).toEqual(
      Array.from({ length: 13 }, (_, i) => 120 + i),
    );
  });

  it('refuses a missing, damaged or newer checkpoint', async () => {
    await refuse('resume nowhere', /no nowhere.checkpoint/);
    cpSync(at('unbroken'), at('bad'), { recursive: true });
    const checkpoint = checkpointIn('bad');
    writeFileSync(at('bad/checkpoint.npz'), readFileSync(at('bad/checkpoint.npz')).subarray(0, 3000));
    await refuse('resume bad', /bad.checkpoint\.npz/);
    writeFileSync(
      at('bad/checkpoint.npz'),
      writeCheckpoint({ ...checkpoint, run: { ...checkpoint.run, version: 2 } }),
    );
    await refuse('resume bad', /version 2.*Update rail/);
    expect(results('bad')).toEqual(results('unbroken'));
  });

  it('goes on from a folder of format version 1', async () => {
    cpSync(FIXTURE, at('v1'), { recursive: true });
    const rows = text('v1/diagnostics.csv').split('\n').slice(0, -2).join('\n');
    appendFileSync(at('v1/diagnostics.csv'), '21,0.52');
    const summary = await json('resume v1');
    expect(summary).toMatchObject({ status: 'done', scheme: 'sbdf2', n: [12, 10, 8], time: 1, steps: 40 });
    expect(summary.mass / (2 * (2 * Math.PI) ** 3)).toBeCloseTo(1, 12);
    expect(largestError(snapshot('v1/final.npz'), waves)).toBeLessThan(1e-3);
    expect(text('v1/diagnostics.csv').startsWith(rows)).toBe(true);
    expect(rowsOf(text('v1/diagnostics.csv'))).toHaveLength(41);
    expect([0, 1, 2].map((i) => snapshot(`v1/snapshot-000${i}.npz`).time)).toEqual([0, 0.5, 1]);
  });

  it('keeps the grid of its checkpoint, whether or not that was split at a jump', async () => {
    cpSync(new URL('fixtures/layers-v1', import.meta.url), at('unsplit'), { recursive: true });
    await succeed('run unsplit/layers.toml --out split');
    for (const [folder, breaks] of [
      ['unsplit', undefined],
      ['split', [0.3]],
    ]) {
      const [before] = snapshot(`${folder}/final.npz`).grid;
      expect(before.breaks).toEqual(breaks);
      for (const end of [0.2, 0.3])
        expect((await json(`resume ${folder} --end ${end}`)).mass).toBeCloseTo(1.5, 10);
      expect(snapshot(`${folder}/final.npz`).grid[0]).toEqual(before);
    }
  });
});

describe('a folder', () => {
  it('has one writer at a time', async () => {
    const { child, ended } = start(`${RUN} --out shared`, { stopAt: { signal: 'SIGSTOP', pattern: '^50,' } });
    try {
      await appears('shared/snapshot-0001.npz');
      await refuse('resume shared', new RegExp(`in use.*${child.pid}`));
      await refuse('run heat --n 8 --out shared --force', /in use/);
    } finally {
      child.kill('SIGCONT');
    }
    expect((await ended).status).toBe(0);
    expect(results('shared')).toEqual(results('unbroken'));
  });

  it('keeps its checkpoint whole, and its rows too, when a write finds no room', async () => {
    const limited = (kilobytes, command) => rail(command, { shell: `ulimit -f ${kilobytes}; exec "$@"` });
    // The diagnostics outgrow the first limit, and the checkpoint is over the second.
    const first = await limited(16, `${RUN} --out full`);
    expect(first.status).toBe(1);
    expect(first.stderr).toMatch(
      /^error: Cannot write full.diagnostics\.csv: .*file size.*\n.*rail resume full/m,
    );
    expect(text('full/diagnostics.csv').endsWith('\n')).toBe(true);
    const checkpoint = readFileSync(at('full/checkpoint.npz'));
    const second = await limited(2, 'resume full');
    expect([second.status, second.stderr]).toEqual([
      1,
      expect.stringMatching(/Cannot write full.checkpoint\.npz/),
    ]);
    expect(readFileSync(at('full/checkpoint.npz'))).toEqual(checkpoint);
    expect(names('full').filter((name) => name.startsWith('.'))).toEqual([]);
    expect(existsSync(at('full/final.npz'))).toBe(false);
    await succeed('resume full');
    expect(results('full')).toEqual(results('unbroken'));
  });
});
