import { execFileSync } from 'node:child_process';
import { mkdirSync, readdirSync, rmSync, utimesSync, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { combinationsOf } from '@rail/study/internal';
import fc from 'fast-check';
import { describe, expect, it, vi } from 'vitest';
import { assignmentsOf, gridOf, splitList } from '../src/arguments/lists.js';
import { withLock } from '../src/disk/lock.js';
import { readBytes } from '../src/disk/read-file.js';
import { profileFiles } from '../src/folder/files.js';
import { dimensionsOf } from '../src/sweep/dimensions.js';
import { planRuns } from '../src/sweep/plan.js';
import { inert } from '../src/terminal/output.js';
import { barLine } from '../src/terminal/progress-bar.js';
import { shellPath } from '../src/terminal/text.js';
import { scratch, WAVES } from './rail.js';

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
    expect(combinationsOf(dimensionsOf({ n: ['8', '16,32'], set: ['d=1', 'd=2'] }))).toHaveLength(6);
    const many = [Array.from({ length: 100 }, (_, i) => i).join()];
    expect(() => combinationsOf(dimensionsOf({ n: many, end: many, tol: many }))).toThrow(/1000000 runs/);
    expect(() => dimensionsOf({ n: ['8,'] })).toThrow(/empty value/);
  });
});

describe('sweeps', () => {
  it('tell runs apart by every setting and by the bytes of their data', () => {
    const content = new TextEncoder().encode(WAVES);
    const idOf = (overrides, bytes = 0, measuresError = true) =>
      planRuns(
        at('no-sweep'),
        { name: 'a', content, data: new Map([['u.npy', Uint8Array.of(bytes)]]) },
        [{ overrides, label: '' }],
        { measuresError },
      ).runs[0].id;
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

it('gives each profile a file of its own in the folder, whatever its name', () => {
  const name = fc.oneof(
    fc.string({ unit: 'binary' }),
    fc.constantFrom('T', 't', 't-2', '../t', 'θ'.repeat(300)),
  );
  fc.assert(
    fc.property(fc.uniqueArray(name), (names) => {
      const files = profileFiles(names);
      expect(new Set(files.map((file) => file.toLowerCase())).size).toBe(names.length);
      for (const file of files) {
        expect(file).toMatch(/^profile-[^/\\.:\p{Cc}]*\.csv$/u);
        expect(Buffer.byteLength(file)).toBeLessThan(255);
      }
    }),
  );
});

it.runIf(process.platform === 'linux')('refuses a file without end', () => {
  expect(() => readBytes('/dev/zero', 1e6)).toThrow(/over the limit of 1 MB/);
});
