import { ComputationError, InputError } from '@rail/linalg';
import { expect, test } from 'vitest';
import * as tt from '../src/index.js';
import {
  denseOf,
  distance,
  expectEntries,
  forAll,
  indicesOf,
  length,
  randomFrom,
  randomTrain,
  range,
} from './dense.js';

test('entries, sums, products and norms are those of the dense tensors', () =>
  forAll((shape, random) => {
    const [a, b] = [randomTrain(shape, random), randomTrain(shape, random)];
    const [p, q] = [denseOf(a), denseOf(b)];
    const products = p.map((value, i) => value * q[i]);
    expectEntries(a, p);
    expect(
      distance(
        indicesOf(shape).map((index) => tt.entry(a, index)),
        p,
      ),
    ).toBeLessThan(1e-12);
    expectEntries(
      tt.sum([
        [2, a],
        [-3, b],
        [1, a],
      ]),
      p.map((value, i) => 3 * value - 3 * q[i]),
    );
    expectEntries(tt.hadamard(a, b), products);
    expectEntries(tt.hadamard(a, b, { tolerance: 0.1 }), products, 0.1);
    expect(tt.dot(a, b)).toBeCloseTo(
      products.reduce((x, y) => x + y),
      11,
    );
    expect(tt.norm(a)).toBeCloseTo(length(p), 11);
  }));

test('a contraction or slice keeps the other modes', () =>
  forAll((shape, random) => {
    const train = randomTrain(shape, random);
    const vectors = shape.map((size) => (random() > 0 ? range(size).map(random) : undefined));
    const dense = denseOf(train);
    const reduced = (weightOf) => {
      const sums = new Map();
      indicesOf(shape).forEach((index, at) => {
        const key = index.filter((_, k) => !vectors[k]).join();
        const weight = index.reduce((product, i, k) => product * (vectors[k] ? weightOf(k, i) : 1), 1);
        sums.set(key, (sums.get(key) ?? 0) + weight * dense[at]);
      });
      return [...sums.values()];
    };
    expectEntries(
      tt.contract(train, vectors),
      reduced((k, i) => vectors[k][i]),
    );
    const fixed = vectors.map((vector) => vector && vector.length - 1);
    expectEntries(
      tt.slice(train, fixed),
      reduced((k, i) => Number(i === fixed[k])),
    );
  }));

test('orthogonalize keeps the tensor, with orthonormal cores on both sides of the center', () =>
  forAll((shape, random) => {
    const train = randomTrain(shape, random);
    for (const center of range(shape.length)) {
      const result = tt.orthogonalize(train, center);
      expectEntries(result, denseOf(train));
      result.cores.forEach(({ left, size, data }, k) => {
        if (k === center) return;
        const vectorOf = (at) => (k < center ? Math.floor(at / (left * size)) : at % left);
        const vectors = range(vectorOf(data.length - 1) + 1).map((j) =>
          data.filter((_, at) => vectorOf(at) === j),
        );
        for (const u of vectors)
          for (const v of vectors)
            expect(u.reduce((s, x, i) => s + x * v[i], 0)).toBeCloseTo(Number(u === v), 12);
      });
    }
  }));

test.each([0.3, 1e-2, 1e-5])('every rounding stays within the tolerance %s', (tolerance) =>
  forAll((shape, random) => {
    const trains = range(4).map(() => randomTrain(shape, random, 0.05));
    const summands = [
      ...trains.map((train, j) => [random() * 0.1 ** j, train]),
      [50, trains[1]],
      [-50, tt.orthogonalize(trains[1])],
    ];
    const exact = tt.sum(summands);
    const dense = denseOf(tt.sum(summands.slice(0, 4)));
    expectEntries(tt.truncate(exact, { tolerance }), dense, tolerance);
    expectEntries(tt.truncateSum(summands, { tolerance }), dense, tolerance);
    expectEntries(tt.fromDense(shape, dense, { tolerance }), dense, tolerance);
    expect(
      distance(tt.toDense(tt.truncateSum(summands, { absoluteTolerance: tolerance })), dense),
    ).toBeLessThan(tolerance);
    expect(Math.abs(tt.normOfSum(summands, tolerance) - length(dense))).toBeLessThan(tolerance);
  }, 30),
);

test('rounding finds the rank 2 of a sum of functions of one index each', () => {
  const products = range(64).map((k) => ({
    weight: 1,
    vectors: range(64).map((j) => (j === k ? [0, 1, k] : [1, 1, 1])),
  }));
  expect(new Set(tt.fromProducts(products, { tolerance: 1e-12 }).ranks)).toEqual(new Set([2]));
  expect(tt.entry(tt.fromProducts(products, {}), range(64).fill(2))).toBeCloseTo(2016, 8);
});

test('a rank above the cap names its bond', () => {
  const train = tt.fromDense([2, 3, 3, 1], range(18).map(randomFrom(12345)));
  for (const round of [
    () => tt.truncate(train, { maxRank: 2 }),
    () => tt.truncateSum([[1, train]], { maxRank: 2 }),
  ])
    expect(round).toThrow(expect.objectContaining({ name: 'RankError', bond: 1, rank: 3 }));
});

test('cores of extreme sizes neither overflow nor underflow', () => {
  const lopsided = (first) =>
    tt.outer(range(64).map((k) => (k < 32 ? [0.6 * first, 0.8 * first] : [0.6 / first, 0.8 / first])));
  const [a, b] = [lopsided(1e200), lopsided(1e-200)];
  const both = tt.sum([
    [1, a],
    [2, b],
  ]);
  expect(tt.norm(both)).toBeCloseTo(3, 11);
  expect(tt.dot(a, b)).toBeCloseTo(1, 11);
  expect(tt.entry(tt.hadamard(a, a), range(64).fill(1)) / 0.8 ** 128).toBeCloseTo(1, 11);
  expect(tt.entry(tt.contract(both, range(64).fill([0.6, 0.8])), [0])).toBeCloseTo(3, 11);
  for (const size of [1e300, 1e-300])
    expect(tt.norm(tt.truncateSum([[size, both]])) / size).toBeCloseTo(3, 11);
  expect(() => tt.norm(tt.outer([[1e200], [1e200]]))).toThrow(ComputationError);
});

test('a small difference keeps its digits, and a zero stays zero', () => {
  const vectors = range(20).map(() => [0.6, 0.8]);
  const [a, b] = [tt.outer(vectors), tt.outer(vectors.with(7, [0.6 + 1e-11, 0.8]))];
  const difference = tt.sum([
    [1, a],
    [-1, b],
  ]);
  expect(tt.norm(difference) / 1e-11).toBeCloseTo(1, 3);
  expect(tt.dot(difference, difference) / 1e-22).toBeCloseTo(1, 3);
  expect(
    tt.normOfSum([
      [1, a],
      [-1, b],
    ]) / 1e-11,
  ).toBeCloseTo(1, 3);
  expect(
    tt.norm(
      tt.truncateSum([
        [1, a],
        [-1, a],
      ]),
    ),
  ).toBe(0);
  expect(
    tt.norm(
      tt.truncate(
        tt.sum([
          [0, a],
          [0, b],
        ]),
      ),
    ),
  ).toBe(0);
});

const small = tt.outer([[1, 2], [3]]);
test.each([
  [() => tt.outer(range(65).fill([1])), /number of modes/],
  [() => tt.outer([[1, NaN]]), /NaN/],
  [() => new tt.Train([{ left: 1, size: 1, right: 2, data: new Float64Array(2) }]), /right rank/],
  [() => tt.dot(small, tt.outer([[1, 2]])), /shape/],
  [() => tt.entry(small, [2, 0]), /index of mode 0/],
  [() => tt.contract(small, [[1], undefined]), /2 finite numbers/],
  [() => tt.truncate(small, { tol: 1 }), /Unknown key/],
  [() => tt.fromDense([2, 2], [1]), /needs 4 values/],
  [() => tt.toDense(tt.outer(range(40).fill([1, 1]))), /slice/],
])('bad input %# is refused', (call, message) => {
  expect(call).toThrow(InputError);
  expect(call).toThrow(message);
});

test.each([1e-3, 1e-9])('a product of high rank is rounded to %d without being formed', (tolerance) => {
  const shape = [12, 12, 12, 12];
  const bumps = (seed) => {
    const random = randomFrom(seed);
    const bump = (centre) => range(12).map((i) => Math.exp(-(((i - centre) / 5) ** 2)));
    return tt.fromProducts(
      range(9).map((k) => ({ weight: 1e100 * 0.3 ** k, vectors: shape.map(() => bump(6 + 5 * random())) })),
    );
  };
  const [a, b] = [bumps(1), bumps(2)];
  const other = tt.toDense(b);
  const exact = tt.toDense(a).map((value, at) => (value / 1e200) * other[at]);
  const product = tt.hadamard(a, b, { tolerance });
  const error = distance(
    tt.toDense(product).map((value) => value / 1e200),
    exact,
  );
  expect(error).toBeLessThan(tolerance * length(exact));
  expect(Math.max(...product.ranks)).toBeLessThan(tolerance > 1e-6 ? 20 : 81);
});
