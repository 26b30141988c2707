import fc from 'fast-check';
import { unzipSync } from 'fflate';
import { expect, it } from 'vitest';
import {
  exportNpy,
  readNpy,
  readSnapshot,
  readSnapshotFields,
  writeSnapshot,
  writeSnapshotFields,
} from '../src/index.js';
import { floatsNpy, textsNpy } from '../src/npy-write.js';
import { attempt, mutations, repacked } from './samples.js';

const NO_AXIS = { points: Float64Array.of(0), weights: Float64Array.of(1) };
const axisOf = (n) =>
  n === 1
    ? NO_AXIS
    : { points: Float64Array.from({ length: n }, (_, i) => i * i), weights: new Float64Array(n).fill(0.5) };

function sampleTrain(sizes, order, field = 'p') {
  const rankAt = (bond) => (bond < 0 || bond === order.length - 1 ? 1 : 2 + (bond % 2));
  const cores = order.map((axis, mode) => {
    const [left, size, right] = [rankAt(mode - 1), sizes[axis], rankAt(mode)];
    return {
      left,
      size,
      right,
      data: Float64Array.from({ length: left * size * right }, (_, at) => Math.sin(at * at + mode)),
    };
  });
  return {
    time: 0.25,
    cores,
    grid: sizes.map(axisOf),
    axisNames: sizes.map((_, k) => `x${k + 1}`),
    order,
    field,
  };
}

/** The product of the cores' slices, at an index for each name. */
function valueOf({ cores, axisNames, order }, indexOf) {
  const timesSlice = (row, { left, size, right, data }, mode) =>
    Array.from({ length: right }, (_, b) =>
      row.reduce(
        (sum, value, a) =>
          sum + value * data[a + left * ((indexOf(axisNames[order[mode]]) % size) + size * b)],
        0,
      ),
    );
  return cores.reduce(timesSlice, [1])[0];
}

const SIZES = [3, 4, 2, 5];
const ORDER = [2, 0, 3, 1];

it('gives a train back bit for bit', () => {
  const train = sampleTrain(SIZES, ORDER);
  expect(readSnapshotFields(writeSnapshot(train))).toEqual([train]);
});

it('stores each core as left × size × right, under the name of its axis', () => {
  const train = sampleTrain(SIZES, ORDER);
  const core = readNpy(unzipSync(writeSnapshot(train))['field.p.core.x1.npy']);
  expect(core.shape).toEqual([2, 3, 3]);
  expect(core.get(1, 2, 1)).toBe(train.cores[1].data[1 + 2 * (2 + 3 * 1)]);
});

it('keeps the values of a field that lacks any of the axes', () => {
  const orders = fc.shuffledSubarray([0, 1, 2, 3], { minLength: 4 });
  fc.assert(
    fc.property(fc.subarray([0, 1, 2, 3]), orders, fc.nat(59), (own, order, index) => {
      const fields = [
        sampleTrain(
          SIZES.map((n, axis) => (own.includes(axis) ? n : 1)),
          order,
          'phi',
        ),
        sampleTrain(SIZES, order),
      ];
      const bytes = writeSnapshotFields(fields);
      const read = readSnapshotFields(bytes);
      const value = own.length > 0 ? valueOf(read[0], () => index) : read[0].solution.get(0, 0, 0);
      expect(value).toBeCloseTo(
        valueOf(fields[0], () => index),
        12,
      );
      if (own.length > 0) expect(read[0].axisNames).toEqual(own.map((axis) => `x${axis + 1}`));
      expect(Buffer.compare(writeSnapshotFields(read), bytes)).toBe(0);
    }),
    { numRuns: 20 },
  );
});

it('names what is wrong with a train', () => {
  const train = sampleTrain(SIZES, ORDER);
  const bytes = writeSnapshot(train);
  expect(() => writeSnapshot({ ...train, order: [0, 0, 1, 2] })).toThrow(/each axis once/);
  expect(() => writeSnapshot({ ...train, order: [0, 1, 2, 3] })).toThrow(/3 x1 points for 2 values/);
  expect(() => readSnapshot(bytes)).toThrow(/a tensor train; read it with readSnapshotFields/);
  expect(() => exportNpy(train)).toThrow(/marginal or a slice/);
  const read = (changes) => () => readSnapshotFields(repacked(bytes, changes));
  expect(read({ 'field.p.order.npy': textsNpy(['x1', 'x2', 'x3']) })).toThrow(/does not have the names/);
  expect(read({ 'field.p.core.x1.npy': floatsNpy(new Float64Array(3), [1, 3, 1]) })).toThrow(
    /ranks of the core of x1/,
  );
  expect(read({ 'field.p.core.x4.npy': undefined })).toThrow(/no array "field.p.core.x4"/);
  fc.assert(
    fc.property(mutations(bytes), (damaged) => void attempt(() => readSnapshotFields(damaged))),
    { numRuns: 50 },
  );
});
