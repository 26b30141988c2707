import { ComputationError } from '@rail/linalg';
import { expect, test } from 'vitest';
import { cross, crossMap, hadamard, norm, normOfSum, outer, RankError, sum } from '../src/index.js';
import { denseOf, expectEntries, forAll, indicesOf, randomTrain, range } from './dense.js';

const total = (index) => index.reduce((a, b) => a + b);
const relativeDistance = (a, b) =>
  normOfSum([
    [1, a],
    [-1, b],
  ]) / norm(b);
const bump = (modes, center) =>
  outer(range(modes).map(() => range(16).map((i) => Math.exp(-((i - center) ** 2) / 4))));

test('a small tensor is recovered', () =>
  forAll((shape, random) => {
    const train = randomTrain(shape, random);
    expectEntries(
      crossMap([train], ([u], index) => u * u + index[0]),
      denseOf(train).map((u, at) => u * u + (at % shape[0])),
      1e-8,
    );
  }, 15));

test.each([
  ['a smooth function', (index) => 1 / (1 + total(index)), 1e-9],
  ['a kink', (index) => Math.abs(total(index) - 20.5), 1e-6],
  ['a jump', (index) => Number(index[0] + index[3] > 12), 1e-6],
  ['a tiny function', (index) => 1e-250 * Math.sqrt(1 + index[0] * index[2] + index[1] * index[3]), 1e-4],
])('cross meets its tolerance for %s', (_, entry, tolerance) => {
  const shape = [12, 9, 11, 10];
  const size = Math.abs(entry([11, 8, 10, 9]));
  const train = cross(shape, entry, { tolerance });
  expectEntries(
    sum([[1 / size, train]]),
    indicesOf(shape).map((index) => entry(index) / size),
    tolerance,
  );
  expect(cross(shape, entry, { tolerance })).toEqual(train);
});

test('the sine of a sum of 64 indices has rank 2', () =>
  expect(new Set(cross(range(64).fill(4), (index) => Math.sin(total(index))).ranks)).toEqual(new Set([2])));

test('a function of trains with two far peaks keeps both', () => {
  const peaks = sum([
    [1, bump(12, 2)],
    [0.3, bump(12, 13)],
  ]);
  expect(
    relativeDistance(
      crossMap([peaks], ([u]) => u * u),
      hadamard(peaks, peaks),
    ),
  ).toBeLessThan(1e-8);
});

test('a pivot shows a spike that sampling would miss', () => {
  const spike = [1, 7, 2, 9, 0, 3];
  const entry = (index) => Number(index.join() === spike.join());
  const shape = spike.map(() => 10);
  expect(() => cross(shape, entry)).toThrow(/give pivots/);
  const exact = outer(spike.map((at) => range(10).map((i) => Number(i === at))));
  expect(relativeDistance(cross(shape, entry, { pivots: [spike] }), exact)).toBeLessThan(1e-12);
  const withOnes = sum([
    [1, exact],
    [1, outer(spike.map(() => range(10).fill(1)))],
  ]);
  expect(
    relativeDistance(
      cross(shape, (index) => 1 + entry(index), { pivots: [spike] }),
      withOnes,
    ),
  ).toBeLessThan(1e-8);
});

test('what cannot be approximated throws', () => {
  const noise = (index) => Math.sin(1e4 * Math.sin(index.reduce((hash, i) => 1.7 * hash + i)));
  expect(() => cross(range(5).fill(8), noise, { maxRank: 10 })).toThrow(RankError);
  expect(() => cross(range(5).fill(8), noise, { maxSweeps: 2 })).toThrow(ComputationError);
  expect(() => cross([2, 2], ([i]) => 1 / i)).toThrow(/Infinity at the index \[0, 0\]/);
});
