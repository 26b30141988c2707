import fc from 'fast-check';
import { Matrix } from 'ml-matrix';
import { randomMatrix, seededRandom } from '../src/random.js';

export const random = (rows, columns, seed) => new Matrix(randomMatrix(rows, columns, seededRandom(seed)));

const size = fc.oneof(fc.integer({ min: 1, max: 9 }), fc.integer({ min: 1, max: 40 }));

const SHAPES = {
  full: (m, n, seed) => random(m, n, seed),
  zero: (m, n) => Matrix.zeros(m, n),
  deficient: (m, n, seed) => random(m, 2, seed).mmul(random(2, n, seed + 1)),
  graded: (m, n, seed) => random(m, n, seed).mulRowVector(Array.from({ length: n }, (_, j) => 30 ** -j)),
  sparse: (m, n, seed) => random(m, n, seed).mul(0.35).round(),
  constant: (m, n) => Matrix.ones(m, n),
};

/** Tall, wide and square matrices: full, zero, rank-deficient, graded, sparse and constant. */
export const matrices = fc
  .tuple(fc.constantFrom(...Object.keys(SHAPES)), size, size, fc.nat())
  .map(([shape, m, n, seed]) => SHAPES[shape](m, n, seed));

export const distance = (a, b) => Matrix.sub(a, b).norm();
export const skewness = (q) => (q.columns ? distance(q.transpose().mmul(q), Matrix.eye(q.columns)) : 0);
