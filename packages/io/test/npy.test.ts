import { DenseTensor } from '@rail/tensor';
import fc from 'fast-check';
import { unzipSync } from 'fflate';
import { expect, test } from 'vitest';
import { readNpy } from '../src/index.js';
import { attempt, fixture, mutations, npyWith } from './samples.js';

const arrays = unzipSync(fixture('arrays.npz'));
const entry = (i, j, k) => 100 * i + 10 * j + k - 7;
const tabulated = (change) => DenseTensor.tabulate([2, 3, 4], (i, j, k) => change(entry(i, j, k)));
const layouts = ['f8le', 'f8be', 'f4le', 'f4be'].flatMap((type) => [`${type}-C`, `${type}-F`]);

test.each([...layouts, 'version2', 'version3'])("reads NumPy's %s", (name) => {
  expect(readNpy(fixture(`${name}.npy`))).toEqual(tabulated((value) => value + 0.5));
});

test.each(['i8', 'u8', 'i4', 'u4', 'i2', 'u2', 'i1', 'u1'])('reads integers of type %s', (type) => {
  expect(readNpy(arrays[`${type}.npy`])).toEqual(tabulated((value) => value + (type[0] === 'u' ? 7 : 0)));
});

test('reads booleans, lines and planes', () => {
  expect(readNpy(arrays['b1.npy'])).toEqual(tabulated((value) => +(value > 0)));
  expect(readNpy(arrays['line.npy'])).toEqual(DenseTensor.tabulate([4, 1, 1], (i) => entry(1, 2, i) + 0.5));
  expect(readNpy(arrays['plane.npy'])).toEqual(
    DenseTensor.tabulate([3, 4, 1], (i, j) => entry(1, i, j) + 0.5),
  );
});

test("reads other writers' headers, at any offset in a buffer", () => {
  const npy = npyWith('{"shape":(2L,1L),"fortran_order":False,"descr":"<f8"}', [3, 4]);
  expect([...readNpy(Uint8Array.of(0, ...npy).subarray(1)).data]).toEqual([3, 4]);
});

const shaped = (shape) => npyWith(`{'descr': '<f8', 'fortran_order': False, 'shape': (${shape})}`, [1]);

test.each([
  [arrays['scalar.npy'], /single number/],
  [arrays['four.npy'], /4 dimensions/],
  [arrays['empty.npy'], /no entries/],
  [arrays['complex.npy'], /type <c16/],
  [arrays['text.npy'], /type <U1/],
  [arrays['records.npy'], /named fields/],
  [arrays['nan.npy'], /NaN at \[1, 1, 2\]/],
  [fixture('savez.npz'), /\.npz archive/],
  [new Uint8Array(), /empty/],
  [fixture('f8le-C.npy').subarray(0, -1), /cut off/],
  [Uint8Array.of(...fixture('f8le-C.npy'), 0), /too long/],
  [fixture('f8le-C.npy').with(6, 4), /version 4\.0/],
  [shaped('513, 512, 512'), /limit/],
  [shaped(`0, ${'9'.repeat(400)}`), /limit/],
  [shaped('-1,'), /header/],
  ['u0.npy', /Uint8Array/],
])('names the file and the fault, case %#', (bytes, message) => {
  expect(() => readNpy(bytes, 'u0.npy')).toThrow(message);
  expect(() => readNpy(bytes, 'u0.npy')).toThrow(/^u0\.npy /);
});

test('refuses a file cut at any length', () => {
  const bytes = fixture('version2.npy');
  for (let n = 0; n < bytes.length; n++) expect(attempt(() => readNpy(bytes.subarray(0, n)))).toBeUndefined();
});

test('any damage gives a finite tensor or an InputError', () => {
  const damaged = fc.oneof(
    ...['f4be-F', 'f8le-C', 'version3'].map((name) => mutations(fixture(`${name}.npy`))),
  );
  fc.assert(
    fc.property(damaged, (bytes) => attempt(() => readNpy(bytes))?.data.every(Number.isFinite) ?? true),
    { numRuns: 3000 },
  );
});
