import { expect, test } from 'vitest';
import { FlatMatrix } from '../src/index.js';
import { Fft } from '../src/internal.js';
import { distance, random } from './arbitraries.js';

const sizes = [...Array.from({ length: 40 }, (_, i) => i + 1), 97, 100, 150, 256, 257];

test.each(sizes)('transforms and circulants of size %i agree with their definitions', (n) => {
  const x = FlatMatrix.from(random(n, 5, n));
  const wave = (f) => FlatMatrix.tabulate(n, n, (k, j) => f((-2 * Math.PI * ((j * k) % n)) / n));
  const fft = new Fft(n);
  const { re, im } = fft.forward(x);
  expect(distance(re, wave(Math.cos).mmul(x)) + distance(im, wave(Math.sin).mmul(x))).toBeLessThan(2e-14 * n);

  const circulant = (entry) => {
    const spectrum = fft.forward(FlatMatrix.tabulate(n, 1, entry));
    const symbol = Float64Array.from(
      { length: 2 * n },
      (_, i) => (i % 2 ? spectrum.im : spectrum.re).data[i >> 1],
    );
    return [symbol, FlatMatrix.tabulate(n, n, (i, j) => entry((i - j + n) % n))];
  };
  const [symbol, dense] = circulant((i) => 1 / (1 + i));
  expect(distance(fft.multiply(symbol, x), dense.mmul(x))).toBeLessThan(2e-14 * n);

  const [even, symmetric] = circulant((i) => 4 ** -Math.min(i, n - i));
  const shifts = [1, 2, 3, 4, 5];
  const y = fft.solve(even, 0.5, shifts, x);
  expect(distance(symmetric.mmul(y).mul(0.5).add(y.clone().mulRowVector(shifts)), x)).toBeLessThan(2e-14 * n);
});

test('a small column keeps its digits beside a large one', () => {
  const x = FlatMatrix.from(random(12, 4, 1).mulRowVector([1, 1e-20, 1e20, 1]));
  const y = new Fft(12).multiply(
    Float64Array.from({ length: 24 }, (_, i) => 1 - (i % 2)),
    x,
  );
  expect(y.div(x).sub(1).norm()).toBeLessThan(1e-12);
});
