import { zeros } from './blocks.js';
import type { FlatMatrix } from './matrix.js';

/** Uniform numbers in [0, 1). */
export type Random = () => number;

/** A counter passed through an integer hash: the same seed gives the same bits on every platform. */
export function seededRandom(seed: number): Random {
  let counter = Math.imul(seed, 0x2c1b3c6d);
  return () => {
    let bits = (counter = (counter + 0x9e3779b9) | 0);
    bits = Math.imul(bits ^ (bits >>> 16), 0x85ebca6b);
    bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
    return ((bits ^ (bits >>> 16)) >>> 0) / 2 ** 32;
  };
}

/** Independent entries with mean 0 and variance 1. */
export function randomMatrix(rows: number, columns: number, random: Random): FlatMatrix {
  const matrix = zeros(rows, columns);
  for (let i = 0; i < matrix.data.length; i++) matrix.data[i] = Math.sqrt(12) * (random() - 0.5);
  return matrix;
}
