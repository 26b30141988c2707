import { randomMatrix, seededRandom } from '@rail/linalg/internal';
import fc from 'fast-check';
import { Matrix } from 'ml-matrix';
import { DenseTensor, Tucker } from '../src/index.js';

export const random = (rows, columns, seed) => new Matrix(randomMatrix(rows, columns, seededRandom(seed)));
export const triples = (max) => fc.tuple(...[0, 1, 2].map(() => fc.integer({ min: 1, max })));
export const modes = fc.constantFrom(0, 1, 2);

/** With `decay` below 1, entries fall off geometrically, as the cores of smooth functions do. */
export function randomDense(shape, seed, decay = 1) {
  const next = seededRandom(seed);
  return DenseTensor.tabulate(shape, (i, j, k) => (next() - 0.5) * decay ** (i + j + k));
}

export const randomTucker = (shape, rank, seed, decay = 1) =>
  new Tucker(
    randomDense(rank, seed, decay),
    shape.map((n, mode) => random(n, rank[mode], seed + mode + 1)),
  );

export const tuckersOf = (shape, maxRank = 4) =>
  fc
    .tuple(triples(maxRank), fc.nat(), fc.constantFrom(1, 0.1))
    .map((choice) => randomTucker(shape, ...choice));
export const tuckers = triples(8).chain((shape) => tuckersOf(shape));
export const pairs = triples(8).chain((shape) => fc.tuple(tuckersOf(shape), tuckersOf(shape)));

/** The definition of a Tucker tensor, by plain loops. */
export function expand({ core, factors: [x, y, z], shape }) {
  const [p, q] = core.shape;
  return DenseTensor.tabulate(shape, (i, j, k) =>
    core.data.reduce(
      (total, g, at) =>
        total + g * x.get(i, at % p) * y.get(j, Math.floor(at / p) % q) * z.get(k, Math.floor(at / (p * q))),
      0,
    ),
  );
}

export const size = (values) => Math.sqrt(values.reduce((total, value) => total + value * value, 0));
export const gap = (a, b) => (a.length === b.length ? size(a.map((value, i) => value - b[i])) : Infinity);
export const distance = (a, b) => Matrix.sub(a, b).norm();
export const skewness = ({ factors }) =>
  Math.max(...factors.map((q) => distance(q.transpose().mmul(q), Matrix.eye(q.columns))));
