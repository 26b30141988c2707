// Clusters, terminals that close, and files that other programs hold.
import fs, { cpSync, existsSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { writeAtomically } from '../src/disk/write-file.js';
import { rowsOf, scratch } from './rail.js';

const { at, text, start, rail, succeed, refuse, names, appears } = scratch();
const tableOf = (folder) => rowsOf(text(folder, 'sweep.csv'));
const onLinux = process.platform === 'linux';
const SWEEP = 'sweep waves.toml --jobs 1 --out';

afterEach(() => {
  vi.restoreAllMocks();
  vi.unstubAllGlobals();
  syncBuiltinESMExports();
});

describe.runIf(onLinux)('under ulimit -v', () => {
  const shell = 'ulimit -v 4000000; exec "$@"';

  it('a sweep and its workers run', async () => {
    const { status, stderr } = await rail(`${SWEEP} limited`, { shell });
    expect(status, stderr).toBe(0);
    expect(tableOf('limited')[0].error_linf).toBeLessThan(1e-3);
  });

  it('a signal to the command stops its run at a checkpoint', async () => {
    const { child, ended } = start('run waves.toml --steps 1e7 --out stopped', { shell });
    await appears('stopped/diagnostics.csv').finally(() => child.kill('SIGHUP'));
    const { status, stderr } = await ended;
    expect([status, stderr]).toEqual([130, expect.stringContaining('rail resume stopped')]);
  });
});

describe.runIf(onLinux)('a hang-up of the whole process group', () => {
  const stopAt = { signal: 'SIGHUP', pattern: '^20,', toGroup: true };

  it("keeps the checkpoints of a sweep's runs", async () => {
    expect((await rail(`${SWEEP} hung --steps 1e7`, { stopAt })).status).toBe(130);
    const summary = JSON.parse(text('hung', tableOf('hung')[0].run, 'summary.json'));
    expect(summary.status).toBe('interrupted');
    expect(summary.steps).toBeGreaterThanOrEqual(20);
  });

  it.each([
    ['a sweep under nohup', `${SWEEP} on`, 'nohup "$@"'],
    ['a run that writes to files', 'run waves.toml --out filed', 'exec nohup "$@" > log 2>&1'],
    ['a run in a script under nohup', 'run waves.toml --out scripted', 'trap "" HUP; "$@"; exit $?'],
  ])('does not stop %s', async (_, command, shell) =>
    expect(await rail(command, { stopAt, shell })).toMatchObject({ status: 0 }),
  );
});

describe('a sweep', () => {
  it('fails while a run is pending behind a lock, and names the lock', async () => {
    mkdirSync(at('locked/runs'), { recursive: true });
    await rail(`${SWEEP} locked --gather`);
    const folder = `locked/${tableOf('locked')[0].run}`;
    const lock = `${folder}/.rail-lock-77-1-node17`;
    mkdirSync(at(folder));
    writeFileSync(at(lock), '');
    const { status, stdout, stderr } = await rail(`${SWEEP} locked --shard 1/2`);
    expect([status, stdout]).toEqual([1, expect.stringContaining('1 pending')]);
    expect(stderr).toContain(`delete ${lock}`);
    rmSync(at(lock));
    await succeed(`${SWEEP} locked --shard 1/2`);

    // Another version of rail does not take this result for its own.
    expect((await rail(`${SWEEP} locked --gather`)).stdout).toContain('1 done');
    vi.stubGlobal('BUNDLED_VERSION', '99.0.0');
    expect((await rail(`${SWEEP} locked --gather`)).stdout).toContain('1 pending');
  });

  it('of the first release is taken up by any version, until --force replaces its runs', async () => {
    cpSync(new URL('fixtures/sweep-v1', import.meta.url), at('v1'), { recursive: true });
    const command = 'sweep v1/waves.toml --set d=0.1 --save-every 0.5 --out v1/study';
    const [stored] = tableOf('v1/study');
    vi.stubGlobal('BUNDLED_VERSION', '99.0.0');
    expect((await succeed(`${command} --gather`)).stderr).toContain('1 run from an earlier release');
    vi.unstubAllGlobals();
    await succeed(`${command} --force`);
    expect((await succeed(`${command} --gather`)).stderr).not.toContain('earlier release');
    expect(tableOf('v1/study')[0].run).not.toBe(stored.run);
    expect(existsSync(at('v1/study', stored.run, 'final.npz'))).toBe(true);
  });
});

describe('a file that another program has open', () => {
  function holdFor(tries, code) {
    const { renameSync } = fs;
    vi.spyOn(Atomics, 'wait').mockReturnValue('timed-out');
    vi.spyOn(fs, 'renameSync').mockImplementation((from, to) => {
      if (tries-- > 0) throw Object.assign(new Error(code), { code, syscall: 'rename' });
      renameSync(from, to);
    });
    syncBuiltinESMExports();
  }

  it.each(['EPERM', 'EBUSY', 'EACCES'])('is replaced once %s has passed', (code) => {
    holdFor(5, code);
    writeAtomically(at('held.csv'), code);
    expect(text('held.csv')).toBe(code);
  });

  it('stays whole if it is never closed, and the error says what to do', () => {
    writeFileSync(at('open.csv'), 'old');
    holdFor(Infinity, 'EPERM');
    expect(() => writeAtomically(at('open.csv'), 'new')).toThrow(/open\.csv: another program has it open/);
    expect(text('open.csv')).toBe('old');
    expect(names('.').filter((name) => name.endsWith('.tmp'))).toEqual([]);
  });
});

it.each([
  ['run heat --max-rank 0', /^error: --max-rank: This is 0/],
  ['run heat --tol 0', /^error: --tol: This is 0/],
  ['run heat --save-every 0', /^error: --save-every: This is 0/],
  ['converge heat --set d=1/0', /^error: --set d: /],
  ['sweep heat --max-rank 0 --gather', /^error: --max-rank: This is 0/],
  ['run heat --steps 1,000', /^error: --steps: .*write "1000"/],
  ['run heat --n 1,024', /write "1024"/],
  ['converge heat --steps 500,1,000', /write "1000"/],
  ['sweep heat --set d=10,000 --gather', /write "10000"/],
  ['run waves.toml --cfl 1e-300 --out never', /cfl = 1e-300 makes over/],
])('%s is refused in the words of its flags', async (command, message) => {
  await refuse(command, message);
  expect(existsSync(at('never'))).toBe(false);
});
