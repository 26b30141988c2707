import fc from 'fast-check';
import { strToU8 } from 'fflate';
import { expect, test } from 'vitest';
import { tuckers } from '../../tensor/test/arbitraries.js';
import { readCheckpoint, readSnapshot, writeCheckpoint } from '../src/index.js';
import { bytesNpy, floatsNpy, scalarNpy } from '../src/npy-write.js';
import { seal } from '../src/seal.js';
import { attempt, fixture, mutations, repacked } from './samples.js';

const stored = fixture('checkpoint-v1.npz');
const empty = { time: 0, step: 0, tensors: {}, numbers: {}, run: null, files: {} };
const keys = fc.oneof(
  fc.string({ unit: 'binary' }),
  fc.constantFrom('__proto__', '../u0.npy', '', '\ud800', '7'),
);
const named = (values) => fc.dictionary(keys, values, { maxKeys: 3 });
const comparable = ({ tensors, numbers, files, ...rest }) => ({
  ...rest,
  tensors: Object.entries(tensors).map(([key, { core, factors }]) => [
    key,
    core,
    factors.map((f) => f.to2DArray()),
  ]),
  numbers: Object.entries(numbers),
  files: Object.entries(files),
});

test('a round trip keeps every bit, under any keys', () => {
  const checkpoints = fc.record({
    time: fc.double({ noNaN: true, noDefaultInfinity: true }),
    step: fc.maxSafeNat(),
    tensors: named(tuckers),
    numbers: named(fc.double()),
    run: fc.oneof(fc.jsonValue(), fc.constant({ limits: [Infinity, -Infinity, -0, 5e-324] })),
    files: named(fc.uint8Array()),
  });
  fc.assert(
    fc.property(checkpoints, (checkpoint) => {
      expect(comparable(readCheckpoint(writeCheckpoint(checkpoint)))).toEqual(comparable(checkpoint));
    }),
  );
});

test('format version 1 opens', () => {
  expect(comparable(readCheckpoint(stored))).toEqual(
    comparable({
      time: 0.25,
      step: 12,
      tensors: { solution: readSnapshot(fixture('savez.npz')).solution },
      numbers: { stepSize: 0.1, limit: Infinity },
      run: { problem: 'π' },
      files: { 'u0.npy': Uint8Array.of(1, 2, 3) },
    }),
  );
});

test('every changed byte and every cut is an InputError', () => {
  const opens = (bytes) => attempt(() => readCheckpoint(bytes)) !== undefined;
  expect(stored.findIndex((byte, at) => opens(stored.with(at, byte ^ (1 << (at % 8)))))).toBe(-1);
  expect(stored.findIndex((_, at) => opens(stored.subarray(0, at)))).toBe(-1);
  fc.assert(
    fc.property(mutations(stored), (bytes) => opens(bytes) === Buffer.from(stored).equals(bytes)),
    { numRuns: 600 },
  );
});

test.each([
  [{ 'version.npy': scalarNpy(2) }, /version 2.*Upgrade rail/],
  [{ 'checkpoint.npy': bytesNpy(strToU8('{')) }, /not JSON/],
  [{ 'checkpoint.npy': bytesNpy(strToU8('null')) }, /incomplete/],
  [{ 'numbers.npy': floatsNpy(new Float64Array(1)) }, /do not match/],
  [{ 'file0.npy': scalarNpy(1) }, /does not hold bytes/],
  [{ 'core.npy': scalarNpy(1) }, /is a snapshot/],
])('names what is wrong with the arrays, case %#', (changes, message) => {
  expect(() => readCheckpoint(seal(repacked(stored, changes)))).toThrow(message);
});

test('refuses to write what would come back different', () => {
  const loop = [];
  loop.push(loop);
  for (const value of [NaN, new Map(), new Float64Array(1), 1n, [undefined], () => 0]) {
    expect(() => writeCheckpoint({ ...empty, run: { value } })).toThrow(/run\.value.* cannot be stored/);
  }
  expect(() => writeCheckpoint({ ...empty, run: loop })).toThrow(/holds itself/);
  expect(() => writeCheckpoint({ ...empty, numbers: { h: '1' } })).toThrow(/give a number/);
  expect(() => writeCheckpoint({ ...empty, files: new Map() })).toThrow(/plain object/);
  expect(() => writeCheckpoint({ ...empty, step: 0.5 })).toThrow(/whole number/);
});
