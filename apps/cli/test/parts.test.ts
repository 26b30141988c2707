import { execFileSync } from 'node:child_process';
import { mkdirSync, readdirSync, rmSync, utimesSync, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { Tucker } from '@rail/tensor';
import fc from 'fast-check';
import { describe, expect, it, vi } from 'vitest';
import { assignmentsOf, gridOf, splitList } from '../src/arguments/lists.js';
import { withLock } from '../src/disk/lock.js';
import { readBytes } from '../src/disk/read-file.js';
import { DIAGNOSTICS_COLUMNS } from '../src/folder/diagnostics.js';
import { readHistories } from '../src/folder/histories.js';
import { peakOf } from '../src/folder/peak.js';
import { combinationsOf } from '../src/sweep/combinations.js';
import { planRuns, shareOf } from '../src/sweep/plan.js';
import { sweepTable } from '../src/sweep/table.js';
import { inert } from '../src/terminal/output.js';
import { barLine } from '../src/terminal/progress-bar.js';
import { shellPath } from '../src/terminal/text.js';
import { rowsOf, scratch, WAVES } from './rail.js';

const { at } = scratch();

describe('lists', () => {
  it('split at no comma inside a formula', () => {
    const { formula } = fc.letrec((tie) => ({
      formula: fc.oneof(
        { maxDepth: 3 },
        fc.constantFrom('1', 'pi/4', 'a==b'),
        fc.tuple(tie('formula'), tie('formula')).map(([a, b]) => `max(${a}, ${b})`),
      ),
    }));
    fc.assert(
      fc.property(
        fc.array(formula, { minLength: 1 }),
        (items) => void expect(splitList(items.join(','))).toEqual(items),
      ),
    );
  });

  it('give parameters and grids', () => {
    expect(assignmentsOf(['a=1,2,b = if(a>=1,2,3),a==1', 'c=0,5'])).toEqual([
      ['a', '1,2'],
      ['b', 'if(a>=1,2,3),a==1'],
      ['c', '0,5'],
    ]);
    expect(['96x48x64', '96, 48, 64', '96×48×64'].map(gridOf)).toEqual(Array(3).fill(['96', '48', '64']));
    expect(gridOf('max(8,nx)')).toBe('max(8,nx)');
  });

  it('add up when a flag is repeated, within a limit', () => {
    expect(combinationsOf({ n: ['8', '16,32'], set: ['d=1', 'd=2'] }).combinations).toHaveLength(6);
    const many = [Array.from({ length: 100 }, (_, i) => i).join()];
    expect(() => combinationsOf({ n: many, end: many, tol: many })).toThrow(/1000000 runs/);
    expect(() => combinationsOf({ n: ['8,'] })).toThrow(/empty value/);
  });
});

describe('sweeps', () => {
  it('give each run to one shard, evenly', () => {
    fc.assert(
      fc.property(fc.nat(60), fc.integer({ min: 1, max: 12 }), (length, count) => {
        const runs = Array.from({ length }, (_, i) => i);
        const shares = Array.from({ length: count }, (_, i) => shareOf(runs, { index: i + 1, count }));
        expect(shares.flat().sort((a, b) => a - b)).toEqual(runs);
        for (const share of shares) expect(Math.abs(share.length - length / count)).toBeLessThan(1);
      }),
    );
  });

  it('tell runs apart by every setting and by the bytes of their data', () => {
    const content = new TextEncoder().encode(WAVES);
    const idOf = (overrides, bytes = 0, measuresError = true) =>
      planRuns(
        { name: 'a', content, data: new Map([['u.npy', Uint8Array.of(bytes)]]) },
        [{ overrides, label: '' }],
        measuresError,
      )[0].id;
    const changes = {
      n: 9,
      end: 2,
      scheme: 'imex111',
      steps: 3,
      dt: 0.1,
      cfl: 0.5,
      rtol: 0.1,
      tolerance: 0.1,
      maxRank: 5,
      method: 'paper',
      conserve: 'mass',
      saveEvery: 0.5,
      parameters: { d: 1 },
    };
    const ids = [
      idOf({}),
      idOf({}, 1),
      idOf({}, 0, false),
      idOf({ conserve: 'mass', weight: 0.1 }),
      ...Object.entries(changes).map(([key, value]) => idOf({ [key]: value })),
    ];
    expect(new Set(ids).size).toBe(ids.length);
  });

  it("keep a parameter's column apart from a result of its name", () => {
    const run = { overrides: { parameters: { mass: '3' } }, label: '', refusal: 'No.' };
    expect(rowsOf(sweepTable([{ run, status: 'failed' }], ['mass', 'constructor']))[0]).toMatchObject({
      'parameter.mass': 3,
      mass: null,
    });
  });
});

describe('text', () => {
  it('holds no control character, and JSON keeps its value', () => {
    fc.assert(
      fc.property(fc.string({ unit: fc.nat(0xff).map((code) => String.fromCharCode(code)) }), (text) => {
        expect(inert(text).replaceAll('\n', '')).not.toMatch(/\p{Cc}/u);
        expect(JSON.parse(inert(JSON.stringify(text)))).toBe(text);
      }),
    );
  });

  it('gives a shell the path itself', () => {
    const paths = fc.sample(fc.string({ minLength: 1 }), 200).filter((path) => !path.startsWith('-'));
    const printed = execFileSync('bash', ['-c', `printf '%s\\n' ${paths.map(shellPath).join(' ')}`], {
      cwd: at('.'),
      encoding: 'utf8',
    });
    expect(printed.split('\n').slice(0, -1)).toEqual(paths);
  });

  it('leaves room on the progress line for an echoed ^C', () => {
    for (let columns = 20; columns < 120; columns++)
      expect(barLine(1, 't'.repeat(200), columns).length + 2).toBeLessThan(columns);
    expect(barLine(0.5, 'rank 3', 80)).toBe('█████░░░░░  50%  rank 3');
  });
});

describe('a lock', () => {
  const folderWith = (name, lock, age = 0) => {
    mkdirSync(at(name));
    writeFileSync(at(name, lock), '');
    utimesSync(at(name, lock), new Date(), new Date(Date.now() - age));
    return at(name);
  };

  it('of another machine holds until it is old', async () => {
    await expect(withLock(folderWith('new', '.rail-lock-7-1-node17'), async () => 1)).rejects.toThrow(
      /7 on node17.*delete/,
    );
    expect(await withLock(folderWith('old', '.rail-lock-7-1-node17', 3_600_000), async () => 1)).toBe(1);
    expect(readdirSync(at('old'))).toEqual([]);
  });

  it.runIf(process.platform === 'linux')('does not pass to a later process with the same id', async () => {
    const lock = `.rail-lock-${process.ppid}-99999999999-${encodeURIComponent(hostname())}`;
    expect(await withLock(folderWith('reused', lock), async () => 1)).toBe(1);
  });

  it('stops its holder once it has been taken away', async () => {
    mkdirSync(at('taken'));
    await withLock(at('taken'), async (lock) => {
      rmSync(at('taken', readdirSync(at('taken'))[0]));
      const clock = vi.spyOn(Date, 'now').mockReturnValue(Date.now() + 5000);
      try {
        expect(() => lock.renew()).toThrow(/taken it over/);
      } finally {
        clock.mockRestore();
      }
    });
  });
});

describe('a report', () => {
  it('thins a long history, and keeps its spikes and ends', async () => {
    const row = (step) =>
      DIAGNOSTICS_COLUMNS.map((name) => ({ t: step, mass: step === 12_345 ? 9 : Math.sin(step) })[name]);
    writeFileSync(
      at('long.csv'),
      [DIAGNOSTICS_COLUMNS, ...Array.from({ length: 20_001 }, (_, step) => row(step))].join('\n'),
    );
    const { mass, error_l2 } = await readHistories(at('long.csv'), 20_000);
    expect(mass.x.length).toBeLessThan(4100);
    expect([mass.x[0], mass.x[mass.y.indexOf(9)], mass.x.at(-1), error_l2.x.length]).toEqual([
      0, 12_345, 20_000, 0,
    ]);
  });

  it('slices through a blob that is off centre', () => {
    const blob = (n, centre) => Array.from({ length: n }, (_, i) => Math.exp(-((i - centre) ** 2) / 20));
    expect(peakOf(Tucker.outer([blob(500, 431), blob(30, 2), blob(200, 77)], -1))).toEqual([431, 2, 77]);
  });
});

it.runIf(process.platform === 'linux')('refuses a file without end', () => {
  expect(() => readBytes('/dev/zero', 1e6)).toThrow(/over the limit of 1 MB/);
});
