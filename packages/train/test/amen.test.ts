import { ComputationError, FlatMatrix, solveLinear } from '@rail/linalg';
import { BandMatrix } from '@rail/linalg/internal';
import { expect, test } from 'vitest';
import { amen, applyOperator, norm, normOfSum, outer, RankError, sum, TrainOperator } from '../src/index.js';
import { denseOf, expectEntries, forAll, indicesOf, randomFrom, randomTrain, range } from './dense.js';

const relativeDistance = (a, b) =>
  normOfSum([
    [1, a],
    [-1, b],
  ]) / norm(b);
const termOn = (weight, byMode) => ({ weight, factors: Object.assign([], byMode) });

/** Terms that draw from two factors for each mode, a full one and a diagonal one, so that many are shared. */
function randomTerms(shape, random) {
  const choices = shape.map((n) => [
    undefined,
    FlatMatrix.tabulate(n, n, () => random() / n),
    range(n).map((i) => range(n).map((j) => (i === j ? random() : 0))),
  ]);
  return range(Math.floor(5 * (1 + random()))).map(() => ({
    weight: random(),
    factors: choices.map((each) => each[Math.floor(1.5 * (1 + random()))]),
  }));
}

function denseOperator(shape, terms) {
  const indices = indicesOf(shape);
  const matrices = terms.map(({ factors }) => factors.map((factor) => factor && FlatMatrix.from(factor)));
  const entry = (row, column) =>
    terms.reduce(
      (total, { weight }, t) =>
        total +
        matrices[t].reduce(
          (product, matrix, k) =>
            product * (matrix ? matrix.get(row[k], column[k]) : Number(row[k] === column[k])),
          weight,
        ),
      0,
    );
  return indices.map((row) => indices.map((column) => entry(row, column)));
}

/** The second difference between zero walls, as a map and its shifted solve. */
function laplacian(n) {
  const scale = (n + 1) ** 2;
  const band = new BandMatrix(n, 1);
  for (const i of range(n))
    for (const j of [i - 1, i, i + 1]) if (j >= 0 && j < n) band.add(i, j, (i === j ? 2 : -1) * scale);
  const apply = (u) =>
    FlatMatrix.tabulate(
      n,
      u.columns,
      (i, j) => scale * (2 * u.get(i, j) - (i > 0 ? u.get(i - 1, j) : 0) - (i < n - 1 ? u.get(i + 1, j) : 0)),
    );
  return { name: 'laplacian', apply, solve: (columns, shift) => band.factor(shift).solve(columns) };
}
const poisson = (modes, map, n) =>
  new TrainOperator(
    range(modes).fill(n),
    range(modes).map((k) => termOn(1, { [k]: map })),
  );

test('an operator acts as its dense matrix does', () =>
  forAll((shape, random) => {
    const [terms, train] = [randomTerms(shape, random), randomTrain(shape, random)];
    const values = denseOf(train);
    const image = denseOperator(shape, terms).map((row) =>
      row.reduce((total, a, j) => total + a * values[j], 0),
    );
    expectEntries(applyOperator(new TrainOperator(shape, terms), train), image);
  }, 100));

test('factors are shared by name or by entries, which keeps the rank low', () => {
  const shape = range(20).fill(2);
  const [d, x] = [
    () => ({ name: 'd', apply: (u) => FlatMatrix.tabulate(2, u.columns, (i, j) => u.get(1 - i, j)) }),
    () => [
      [1, 0],
      [0, 2],
    ],
  ];
  const rankOf = (terms) => Math.max(...new TrainOperator(shape, terms).ranks);
  const chain = range(19).flatMap((k) => [
    termOn(k + 1, { [k]: d() }),
    termOn(0.3, { [k]: x(), [k + 1]: d() }),
    termOn(2, { [k]: d(), [k + 1]: x() }),
  ]);
  expect(rankOf(chain)).toBe(4);
  expect(rankOf(range(19).map((k) => termOn(k + 1, { [k]: x(), 19: d() })))).toBe(3);
  expect(rankOf(range(20).flatMap((k) => range(k).map((j) => termOn(0.7, { [j]: x(), [k]: d() }))))).toBe(3);
});

test.each([true, false])('amen agrees with a dense solve, with confirm = %s', (confirm) =>
  forAll((shape, random) => {
    const [terms, b] = [randomTerms(shape, random), randomTrain(shape, random)];
    const [shift, weight] = [4, random()];
    const guess = random() > 0 ? randomTrain(shape, random) : undefined;
    const matrix = denseOperator(shape, terms).map((row, i) =>
      row.map((a, j) => weight * a + (i === j ? shift : 0)),
    );
    const exact = solveLinear(
      matrix,
      denseOf(b).map((value) => [value]),
    );
    const { solution } = amen(new TrainOperator(shape, terms), b, {
      shift,
      weight,
      guess,
      confirm,
      tolerance: 1e-9,
    });
    expectEntries(solution, exact.data, 2e-9);
  }, 30),
);

test.each([
  [64, 6, 1],
  [8, 32, 1e250],
  [8, 32, 1e-250],
  [3, 2000, 1],
])('Poisson in %i modes of size %i has its known solution, of size %s', (modes, n, size) => {
  const map = laplacian(n);
  const operator = poisson(modes, map, n);
  const wave = (shape) =>
    outer(range(modes).map((k) => range(n).map((i) => shape((i + 1) / (n + 1), k) / Math.sqrt(n))));
  const exact = sum([
    [size, wave((x) => 5 * x * (1 - x))],
    [size, wave((x, k) => 1.4 * Math.sin(Math.PI * x * (1 + (k % 3))))],
  ]);
  const options = { tolerance: 1e-7, preconditioners: n > 64 ? range(modes).fill(map.solve) : undefined };
  const b = applyOperator(operator, exact);
  const { solution } = amen(operator, b, options);
  expect(relativeDistance(solution, exact)).toBeLessThan(2e-7);
  if (n === 32) expect(amen(operator, b, options).solution).toEqual(solution);
});

test('a faint part that the guess lacks is found', () => {
  const spike = (at) => outer(range(30).map(() => range(4).map((i) => Number(i === at))));
  const b = sum([
    [1, spike(0)],
    [1e-5, spike(3)],
  ]);
  const { solution } = amen(new TrainOperator(b.shape, []), b, { shift: 1, guess: spike(0) });
  expect(relativeDistance(solution, b)).toBeLessThan(1e-8);
});

test('a solve that cannot finish throws', () => {
  const operator = poisson(4, laplacian(12), 12);
  const b = outer(range(4).map(() => range(12).map(randomFrom(98765))));
  expect(() => amen(operator, b, { maxRank: 2 })).toThrow(RankError);
  expect(() => amen(operator, b, { maxSweeps: 2 })).toThrow(/raise maxSweeps/);
  expect(() => amen(operator, b, { maxWork: 1e3 })).toThrow(/in sweep 1; raise maxSweeps, maxWork/);
  const unpreconditioned = range(4).fill((columns) => columns);
  expect(() => amen(operator, b, { maxIterations: 1, preconditioners: unpreconditioned })).toThrow(
    /local solve/,
  );
  const singular = poisson(
    3,
    [
      [1, -1],
      [-1, 1],
    ],
    2,
  );
  expect(() => amen(singular, outer(range(3).fill([1, 2])))).toThrow(ComputationError);
});

test('a chain of diagonal factors multiplies by a train', () =>
  forAll((shape, random) => {
    const [coefficient, u] = [randomTrain(shape, random), randomTrain(shape, random)];
    const links = coefficient.cores.map(({ left, size, right, data }) =>
      range(left * right).map((pair) => {
        const [from, to] = [pair % left, Math.floor(pair / left)];
        const factor = FlatMatrix.tabulate(
          size,
          size,
          (i, j) => (i === j) * data[from + left * (i + size * to)],
        );
        return { from, to, weight: 1, factor };
      }),
    );
    const operator = new TrainOperator(shape, [{ weight: 2, links }, termOn(3, {})]);
    const values = denseOf(u);
    expectEntries(
      applyOperator(operator, u),
      denseOf(coefficient).map((value, at) => (2 * value + 3) * values[at]),
    );
  }, 30));
