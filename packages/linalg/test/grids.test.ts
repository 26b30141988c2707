import fc from 'fast-check';
import { expect, test } from 'vitest';
import { FlatMatrix, multiply, solveLinear } from '../src/index.js';
import {
  arrayGmres,
  asColumn,
  LineFft,
  multiplyEntries,
  multiplyLines,
  randomMatrix,
  seededRandom,
  setCombination,
  solveGridFactors,
} from '../src/internal.js';

const random = seededRandom(1);
const numbers = (length) => randomMatrix(length, 1, random).data.slice();
const upTo = (max) => fc.integer({ min: 1, max });
const expectClose = (a, b) =>
  expect(Math.max(...a.map((value, i) => Math.abs(value - b[i])))).toBeLessThan(1e-11);

function byDefinition(x, { faster, n }, entry) {
  return x.map((_, at) => {
    const i = Math.floor(at / faster) % n;
    return Array.from({ length: n }, (_, j) => entry(i, j) * x[at + (j - i) * faster]).reduce(
      (a, b) => a + b,
    );
  });
}

test('transforms of lines agree with their definitions', () => {
  fc.assert(
    fc.property(fc.record({ faster: upTo(5), n: upTo(21), slower: upTo(3) }), (lines) => {
      const { faster, n, slower } = lines;
      const [x, result] = [numbers(faster * n * slower), numbers(faster * n * slower)];
      const angle = (i, j) => (2 * Math.PI * i * j) / n;
      const fft = new LineFft(n);
      fft.transform(x, result, lines);
      expectClose(
        result,
        byDefinition(x, lines, (i, j) => (Math.cos(angle(i, j)) + Math.sin(angle(i, j))) / n ** 0.5),
      );
      const shift = new Float64Array(2 * n).map((_, k) => (k % 2 ? Math.sin : Math.cos)(angle(k >> 1, 1)));
      fft.transform(x, result, lines, shift);
      expectClose(
        result,
        byDefinition(x, lines, (i, j) => Number(j === (i + 1) % n)),
      );
      const matrix = randomMatrix(n, n, random);
      multiplyLines(x, result, lines, matrix, true);
      expectClose(
        result,
        byDefinition(x, lines, (i, j) => matrix.get(j, i)),
      );
    }),
    { numRuns: 40 },
  );
});

test.each([1, 7, 4096, 9001])('entrywise operations on %i numbers may write over an operand', (length) => {
  const [a, b] = [numbers(length), numbers(length)];
  const result = a.slice();
  setCombination(result, [
    [2, b],
    [-1, result],
  ]);
  multiplyEntries(result, result, b, true);
  expectClose(
    result,
    a.map((value, i) => (2 * b[i] - value) * (1 + b[i])),
  );
});

test('a solve with triangular factors on a grid undoes their product', () => {
  const [nx, ny, nz] = [3, 4, 2];
  const n = nx * ny * nz;
  const axes = [
    [1, nx],
    [nx, ny],
    [nx * ny, nz],
  ];
  const [lower, upper] = [-1, 1].map((side) => {
    const [entries, matrix] = [new Float64Array(3 * n), FlatMatrix.tabulate(n, n, (i, j) => Number(i === j))];
    axes.forEach(([stride, size], axis) => {
      for (let i = 0; i < n; i++) {
        const next = (Math.floor(i / stride) % size) + side;
        if (next >= 0 && next < size)
          matrix.set(i, i + side * stride, (entries[axis * n + i] = numbers(1)[0] / 3));
      }
    });
    return { entries, matrix };
  });
  const x = numbers(n);
  const { data } = multiply(lower.matrix, multiply(upper.matrix, asColumn(x)));
  solveGridFactors(data, { lower: lower.entries, upper: upper.entries, line: nx, plane: nx * ny });
  expectClose(data, x);
});

test('GMRES on arrays agrees with a direct solve, and says when it falls short', () => {
  const matrix = FlatMatrix.tabulate(30, 30, (i, j) => Math.sin(i * j + i) + 8 * Number(i === j));
  const rhs = numbers(30);
  const solveIn = (iterations) =>
    arrayGmres(
      (from, to) => to.set(multiply(matrix, asColumn(from)).data),
      (from, to) => to.set(from),
      rhs,
      1e-12,
      iterations,
    );
  expectClose(solveIn(100), solveLinear(matrix, asColumn(rhs)).data);
  expect(solveIn(2)).toBeUndefined();
});
