import { cpSync, mkdirSync, writeFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { rowsOf, scratch, WAVES } from './rail.js';

const { at, text, start, rail, succeed, json, refuse, names, results, appears } = scratch();
const tableOf = (folder) => rowsOf(text(folder, 'sweep.csv'));
const runsMade = ({ stderr }) => stderr.match(/^\[.*: done/gm)?.length ?? 0;

describe('rail sweep', () => {
  it('runs each combination once, past refused and failed ones', async () => {
    const command = 'sweep waves.toml --set d=min(0.1,1),1/10,=A1,0.2 --n 8,12x10x8 --max-rank 1,9 --jobs 2';
    const [{ status, stdout }, single] = await Promise.all([
      rail(`${command} --json`),
      json('run waves.toml --set d=0.2'),
    ]);
    expect([status, JSON.parse(stdout)]).toEqual([
      1,
      { table: 'waves-sweep/sweep.csv', runs: 12, done: 4, failed: 8, pending: 0 },
    ]);
    const rows = tableOf('waves-sweep');
    const done = rows.filter((row) => row.status === 'done');
    expect(done.map(({ d, nx, nz }) => [d, nx, nz])).toEqual([
      [0.1, 8, 8],
      [0.1, 12, 8],
      [0.2, 8, 8],
      [0.2, 12, 8],
    ]);
    expect(done[3]).toMatchObject({ error_l1: single.error.l1, mass: single.mass, steps: 40 });
    expect(names(`waves-sweep/${done[3].run}`)).toContain('final.npz');
    expect(rows[0].message).toMatch(/passed the cap of 1/);
    expect(rows[4]).toMatchObject({ status: 'failed', d: "'=A1" });
  });

  it('skips a finished run only if its problem and settings are the same', async () => {
    const sweep = (settings) => succeed(`sweep ${settings} --out again --jobs 1`);
    expect(runsMade(await sweep('waves.toml --set d=0.1,0.2'))).toBe(2);
    writeFileSync(at('copy.toml'), WAVES);
    expect(runsMade(await sweep('copy.toml --set d=1/5,0.3,0.1 --steps 40'))).toBe(1);
    expect(tableOf('again').map(({ d }) => d)).toEqual([0.2, 0.3, 0.1]);
    writeFileSync(at('copy.toml'), WAVES.replace('[1, 0, 0]', '[2, 0, 0]'));
    expect(runsMade(await sweep('copy.toml'))).toBe(1);
    expect(runsMade(await sweep('copy.toml --tol 1e-9'))).toBe(1);
    expect(names('again/runs')).toHaveLength(5);
  });

  it('neither trusts nor replaces a run that was taken further', async () => {
    const command = 'sweep waves.toml --out further';
    await succeed(command);
    await succeed(`resume further/${tableOf('further')[0].run} --end 2`);
    expect((await rail(command)).status).toBe(1);
    expect(tableOf('further')[0]).toMatchObject({
      status: 'failed',
      message: expect.stringContaining('--force'),
    });
    await succeed(`${command} --force`);
    expect(tableOf('further')[0]).toMatchObject({ status: 'done', steps: 40 });
  });

  it('survives a worker that is killed, and finishes its run later with the same bits', async () => {
    const command = 'sweep waves.toml --set d=0.1,0.2,0.3 --jobs 1 --out';
    const stopAt = { signal: 'SIGKILL', pattern: '^20,', once: at('killed') };
    const [{ status }] = await Promise.all([
      rail(`${command} crash`, { stopAt }),
      succeed(`${command} calm`),
    ]);
    const rows = tableOf('crash');
    expect([status, ...rows.map((row) => row.status)]).toEqual([1, 'failed', 'done', 'done']);
    expect(rows[0].message).toContain('SIGKILL');
    expect(runsMade(await succeed(`${command} crash`))).toBe(1);
    expect(results(`crash/${rows[0].run}`)).toEqual(results(`calm/${rows[0].run}`));
  });

  it('takes up a sweep of format version 1: one run is done, and one has a checkpoint', async () => {
    cpSync(new URL('fixtures/sweep-v1', import.meta.url), at('v1'), { recursive: true });
    const [done, stopped] = tableOf('v1/study');
    const rows = text('v1/study', stopped.run, 'diagnostics.csv').split('\n').slice(0, -2).join('\n');
    expect(
      runsMade(await succeed('sweep v1/waves.toml --set d=0.1,0.2 --save-every 0.5 --out v1/study')),
    ).toBe(1);
    const table = tableOf('v1/study');
    expect(table[0]).toMatchObject(done);
    expect(table[1]).toMatchObject({ run: stopped.run, status: 'done', steps: 40 });
    expect(table[1].error_linf).toBeLessThan(2e-4);
    expect(text('v1/study', stopped.run, 'diagnostics.csv').startsWith(rows)).toBe(true);
  });

  it('finds runs under rtol from before there was a check, also where the grid would now be split', async () => {
    cpSync(new URL('fixtures/sweep-rtol-v1', import.meta.url), at('rtol'), { recursive: true });
    const [stored] = tableOf('rtol/study');
    const folders = names('rtol/study/runs');
    expect((await json('run rtol/layers.toml --no-check')).settings.breaks).toEqual([[0.3], [], []]);
    const gathered = (flags) => rail(`sweep ${flags} --gather --out rtol/study`);
    for (const flags of ['heat --n 8 --rtol 1e-3 --end 0.1', `rtol/layers.toml --scheme ${stored.scheme}`])
      expect((await gathered(flags)).stdout).toContain('1 done');
    // They took only the diffusion implicitly, so they do not stand for this.
    expect((await gathered('rtol/layers.toml --implicit auto')).stdout).toContain('1 pending');
    expect(runsMade(await succeed('sweep rtol/layers.toml --out rtol/study'))).toBe(0);
    expect(tableOf('rtol/study')[0]).toMatchObject(stored);
    expect(names('rtol/study/runs')).toEqual(folders);
  });

  it('keeps a named scheme apart from the automatic choice of implicit terms', async () => {
    const auto = 'sweep waves.toml --rtol 1e-2 --no-check --jobs 1 --out apart';
    const named = `${auto} --scheme ark436`;
    for (const command of [named, auto]) expect(runsMade(await succeed(command))).toBe(1);
    for (const [implicit, command] of Object.entries({ diffusion: named, auto })) {
      await succeed(`${command} --gather`);
      expect(tableOf('apart')).toMatchObject([{ scheme: 'ark436', implicit }]);
    }
  });

  it('loses only one run to a worker that is told to end', async () => {
    const stopAt = { signal: 'SIGTERM', pattern: '^20,', once: at('ended') };
    await rail('sweep waves.toml --set d=0.1,0.2 --jobs 1 --out term', { stopAt });
    expect(tableOf('term').map(({ status }) => status)).toEqual(['failed', 'done']);
  });

  it('gathers shards that run at once into one folder', async () => {
    const command = 'sweep waves.toml --set d=1,2,3,4,5 --jobs 1 --out shards';
    expect(runsMade(await succeed(`${command} --shard 1/3`))).toBe(1);
    const early = await rail(`${command} --gather`);
    expect([early.status, early.stdout]).toEqual([1, expect.stringContaining('1 done, 0 failed, 4 pending')]);
    const others = await Promise.all([2, 3].map((i) => succeed(`${command} --shard ${i}/3`)));
    expect(others.map(runsMade)).toEqual([2, 2]);
    expect(tableOf('shards').map(({ d, status }) => [d, status])).toEqual(
      [1, 2, 3, 4, 5].map((d) => [d, 'done']),
    );
  });

  it('stops its workers at a checkpoint when it is interrupted', async () => {
    const { child, ended } = start('sweep waves.toml --steps 1e7,2e7 --jobs 1 --out long');
    let folder;
    try {
      await appears('long/runs');
      await expect.poll(() => names('long/runs').length, { timeout: 60_000 }).toBe(1);
      await appears((folder = `long/runs/${names('long/runs')[0]}`), 'diagnostics.csv');
    } finally {
      child.kill('SIGINT');
    }
    expect((await ended).status).toBe(130);
    expect(names(folder)).toEqual(['checkpoint.npz', 'diagnostics.csv', 'last.npz', 'summary.json']);
    expect(tableOf('long').map(({ status }) => status)).toEqual(['pending', 'pending']);
  });

  it("refuses a sweep of which nothing can run, a bad shard, and another's table", async () => {
    await refuse('sweep waves.toml --set e=1,2 --out none', /no parameter "e"/);
    await refuse('sweep waves.toml --shard 0/4 --out none', /from 1 to n/);
    expect(names('.')).not.toContain('none');
    mkdirSync(at('theirs'));
    writeFileSync(at('theirs/sweep.csv'), 'theirs');
    await refuse('sweep waves.toml --out theirs', /exists.*--force/);
  });
});
