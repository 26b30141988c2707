import fc from 'fast-check';
import { unzipSync } from 'fflate';
import { expect, test } from 'vitest';
import {
  axisNamesOf,
  exportVtr,
  readSnapshot,
  readSnapshotFields,
  writeSnapshot,
  writeSnapshotFields,
} from '../src/index.js';
import { textsNpy } from '../src/npy-write.js';
import { triples } from '../../tensor/test/arbitraries.js';
import { attempt, fixture, joined, mutations, repacked, sampleSnapshot } from './samples.js';

const NO_AXIS = { points: Float64Array.of(0), weights: Float64Array.of(1) };
const AXES = ['r', 'θ', 'x'];

/** A field on those axes of a 4 × 5 × 6 grid for which `lies` is true. */
function fieldOn(field, lies, rank = [2, 3, 2]) {
  const snapshot = sampleSnapshot(
    lies.map((isOn, mode) => (isOn ? 4 + mode : 1)),
    rank,
  );
  return {
    ...snapshot,
    grid: snapshot.grid.map((axis, mode) => (lies[mode] ? axis : NO_AXIS)),
    field,
    axisNames: AXES,
  };
}

const WHOLE = [true, true, true];
const SYSTEM = writeSnapshotFields([fieldOn('T', WHOLE), fieldOn('c', [false, true, false])]);

test('fields on any of the axes come back with their names, grids and values', () => {
  const lies = fc.tuple(fc.boolean(), fc.boolean(), fc.boolean());
  fc.assert(
    fc.property(lies, triples(3), (some, rank) => {
      const fields = [fieldOn('φ', some, rank), fieldOn('points', WHOLE)];
      const read = readSnapshotFields(writeSnapshotFields(fields));
      expect(read.map((each) => ({ ...each, solution: 0 }))).toEqual(
        fields.map((each) => ({ ...each, solution: 0 })),
      );
      read.forEach(({ solution }, k) => {
        const expected = [...fields[k].solution.toDense().data].map((value) => expect.closeTo(value, 12));
        expect([...solution.toDense().data]).toEqual(expected);
      });
    }),
  );
});

test('format version 2 opens', () => {
  const [T, c, m] = readSnapshotFields(fixture('snapshot-v2.npz'));
  expect([T.field, c.field, m.field, T.time, T.grid[0].geometry]).toEqual(['T', 'c', 'm', 1, 'cylindrical']);
  expect(T.solution.get(3, 0, 0)).toBeCloseTo(
    T.grid[0].points[3] ** 2 + 0.4 + Math.exp(-0.1) * Math.cos(Math.PI / 8),
    4,
  );
  expect([c.solution.shape, m.solution.get(0, 0, 0)]).toEqual([[1, 8, 1], expect.closeTo(1.41469, 5)]);
});

test('one field on x, y and z keeps the arrays of version 1, whatever its name', () => {
  const plain = sampleSnapshot([4, 5, 6]);
  expect(writeSnapshot({ ...plain, field: 'u', axisNames: ['x', 'y', 'z'] })).toEqual(writeSnapshot(plain));
  const named = writeSnapshot({ ...plain, field: 'T' });
  expect(unzipSync(named)).toMatchObject(unzipSync(writeSnapshot(plain)));
  expect(readSnapshot(named).field).toBe('T');
});

test.each([
  [['r', 'z', undefined], 'r z x'],
  [['z', undefined, undefined], 'z y x'],
  [['y', undefined, undefined], 'y x z'],
  [[undefined, 'y', undefined], 'x y z'],
])('axes without a name get free ones: %s', (axisNames, expected) => {
  expect(axisNamesOf({ axisNames }).join(' ')).toBe(expected);
});

test('a VTK file names the field and the axes', () => {
  const header = joined(exportVtr(fieldOn('T', WHOLE))).toString();
  expect([...header.matchAll(/Name="(.*?)"/g)].map(([, name]) => name)).toEqual(['TimeValue', 'T', ...AXES]);
});

test('fields that do not belong together, and names that are none, are refused', () => {
  const first = fieldOn('T', WHOLE);
  const write = (changes) => () => writeSnapshotFields([first, { ...first, field: 'c', ...changes }]);
  expect(write({ field: 'T' })).toThrow(/same name/);
  expect(write({ field: 'a"/>' })).toThrow(/not a name/);
  expect(write({ time: 9 })).toThrow(/different times/);
  expect(write({ ...sampleSnapshot([3, 5, 6]) })).toThrow(/points along r/);
  expect(() => readSnapshot(SYSTEM)).toThrow(/fields T, c; read it with readSnapshotFields/);
});

test.each([
  [{ 'field.c.format.npy': textsNpy(['tree'], []) }, /Upgrade rail/],
  [{ 'axes.npy': textsNpy([...AXES, 'w']) }, /4 axes.*Upgrade rail/],
  [{ 'field.T.axes.npy': textsNpy(['x', 'θ', 'r']) }, /does not follow/],
  [{ 'fields.npy': textsNpy(['T', 'T']) }, /different names/],
  [{ 'field.c.factor.θ.npy': undefined }, /no array/],
])('a file that this rail would misread is refused: %#', (changes, message) => {
  expect(() => readSnapshotFields(repacked(SYSTEM, changes))).toThrow(message);
});

test('damaged lists of names give an InputError and nothing else', () => {
  const names = unzipSync(SYSTEM)['fields.npy'];
  fc.assert(
    fc.property(mutations(names), (npy) => {
      const fields = attempt(() => readSnapshotFields(repacked(SYSTEM, { 'fields.npy': npy })));
      for (const { field } of fields ?? []) expect(['T', 'c']).toContain(field);
    }),
  );
});
