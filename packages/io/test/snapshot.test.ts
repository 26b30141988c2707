import fc from 'fast-check';
import { unzipSync, zipSync } from 'fflate';
import { createHash } from 'node:crypto';
import { expect, test, vi } from 'vitest';
import { gap } from '../../tensor/test/arbitraries.js';
import { readNpy, readSnapshot, writeSnapshot } from '../src/index.js';
import { floatsNpy, scalarNpy } from '../src/npy-write.js';
import { attempt, fixture, mutations, repacked, sampleSnapshot, snapshots } from './samples.js';

const saved = fixture('savez.npz');
const digest = (snapshot) => createHash('sha256').update(writeSnapshot(snapshot)).digest('hex');

test('a round trip keeps every bit', () => {
  fc.assert(
    fc.property(snapshots, (snapshot) => {
      const read = readSnapshot(writeSnapshot(snapshot));
      expect([read.time, read.grid, read.solution.core]).toEqual([
        snapshot.time,
        snapshot.grid,
        snapshot.solution.core,
      ]);
      read.solution.factors.forEach((factor, mode) =>
        expect(factor.to2DArray()).toEqual(snapshot.solution.factors[mode].to2DArray()),
      );
    }),
  );
});

test("an axis's breaks and geometry are kept", () => {
  const plain = sampleSnapshot([5, 4, 3]);
  const [x, y, z] = plain.grid;
  const grid = [{ ...x, breaks: [0.25, 0.5] }, { ...y, geometry: 'spherical' }, z];
  expect(readSnapshot(writeSnapshot({ ...plain, grid })).grid).toEqual(grid);
  expect(() => writeSnapshot({ ...plain, grid: [{ ...x, breaks: [1, 0] }, y, z] })).toThrow(/x breaks/);
});

test.each(['savez.npz', 'savez-compressed.npz'])("%s gives the values of NumPy's einsum", (name) => {
  const { time, solution } = readSnapshot(fixture(name));
  expect([time, solution.shape]).toEqual([0.25, [5, 4, 3]]);
  expect(gap(solution.toDense().data, readNpy(fixture('dense.npy')).data)).toBeLessThan(1e-14);
});

test('format version 1 opens, and is written the same at any time and place', () => {
  const stored = fixture('snapshot-v1.npz');
  expect(digest(readSnapshot(stored))).toBe(digest(readSnapshot(saved)));
  try {
    for (const zone of ['Pacific/Kiritimati', 'America/Adak']) {
      vi.stubEnv('TZ', zone);
      expect(writeSnapshot(readSnapshot(saved))).toEqual(stored);
    }
  } finally {
    vi.unstubAllEnvs();
  }
});

test('inflates arrays that span many steps', () => {
  const snapshot = sampleSnapshot([9000, 2, 2]);
  expect(digest(readSnapshot(repacked(writeSnapshot(snapshot), {})))).toBe(digest(snapshot));
});

test('without weights, takes the spacing', () => {
  const bytes = repacked(saved, { 'wz.npy': undefined, 'z.npy': floatsNpy(Float64Array.of(0, 2, 6)) });
  expect([...readSnapshot(bytes).grid[2].weights]).toEqual([2, 3, 4]);
});

test.each([
  [{ 'version.npy': scalarNpy(3), 'core.npy': undefined }, /version 3.*Upgrade rail/],
  [{ 'version.npy': scalarNpy(0.5) }, /version is 0.5/],
  [{ 'fy.npy': undefined }, /no array "fy"/],
  [{ 'fy.npy': floatsNpy(new Float64Array(8), [4, 2]) }, /"fy" has 2 columns.*needs 3/],
  [{ 'core.npy': floatsNpy(new Float64Array(4)) }, /"core" has the shape \(4\)/],
  [{ 'z.npy': floatsNpy(Float64Array.of(0, 1)) }, /2 z points for 3/],
  [{ 'z.npy': floatsNpy(Float64Array.of(0, 1, 1)) }, /do not increase/],
  [{ 'wz.npy': floatsNpy(Float64Array.of(0, NaN, 1)) }, /"wz" has NaN at \[1\]/],
  [{ 't.npy': scalarNpy(NaN) }, /"t" is not one finite number/],
])('names what is wrong with the arrays, case %#', (changes, message) => {
  expect(() => readSnapshot(repacked(saved, changes))).toThrow(message);
});

test('tells other files from snapshots', () => {
  expect(() => readSnapshot(fixture('dense.npy'), 'u.npy')).toThrow(/^u\.npy is a single \.npy array/);
  expect(() => readSnapshot(fixture('checkpoint-v1.npz'))).toThrow(/is a checkpoint/);
  expect(() => readSnapshot(saved.subarray(0, 900))).toThrow(/cut off/);
});

test.each([
  [2 ** 31, /limit of 2 GiB/],
  [2 ** 30, /damaged/],
  [100, /damaged/],
])('refuses a member that wrongly claims %i bytes', (size, message) => {
  const bytes = Buffer.from(zipSync({ 'version.npy': new Uint8Array(1e5) }));
  bytes.writeUInt32LE(size, bytes.indexOf('PK\x01\x02') + 24);
  expect(() => readSnapshot(bytes)).toThrow(message);
});

test('refuses to write what it could not read', () => {
  const snapshot = sampleSnapshot([2, 3, 4]);
  expect(() => writeSnapshot({ ...snapshot, time: NaN })).toThrow(/time is NaN/);
  expect(() => writeSnapshot({ ...snapshot, grid: snapshot.grid.toReversed() })).toThrow(/4 x points for 2/);
});

test.each(['snapshot-v1.npz', 'savez.npz', 'savez-compressed.npz'])(
  'damage to %s gives the same snapshot or an InputError',
  (name) => {
    const bytes = fixture(name);
    const original = digest(readSnapshot(bytes));
    const isSafe = (changed) => {
      const read = attempt(() => readSnapshot(changed));
      return !read || digest(read) === original;
    };
    fc.assert(fc.property(mutations(bytes), isSafe), { numRuns: 600 });
    expect(
      bytes.findIndex((byte, at) => at % 5 === 0 && !isSafe(bytes.with(at, byte ^ (1 << (at % 8))))),
    ).toBe(-1);
  },
);

test('damage inside an array with a sound checksum gives a snapshot or an InputError', () => {
  const changes = Object.entries(unzipSync(saved)).map(([path, npy]) =>
    fc.record({ [path]: mutations(npy) }),
  );
  fc.assert(
    fc.property(fc.oneof(...changes), (change) => {
      const read = attempt(() => readSnapshot(repacked(saved, change)));
      if (read) expect(read.grid.map(({ points }) => points.length)).toEqual(read.solution.shape);
    }),
    { numRuns: 200 },
  );
});
