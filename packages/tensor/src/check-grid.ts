import type { FlatMatrix } from '@rail/linalg';
import type { Random } from '@rail/linalg/internal';
import { leverages } from './sampling.js';

/** Some indices of one mode. Each weight is the root of the number of indices that its row stands for. */
export interface SampledRows {
  readonly rows: number[];
  readonly weights: number[];
}

/** Evenly spaced indices, with both ends, where walls put their data. */
export function evenRows(n: number, count: number): SampledRows {
  const size = Math.min(n, count);
  const rows = Array.from({ length: size }, (_, i) => Math.round((i * (n - 1)) / Math.max(1, size - 1)));
  return { rows, weights: rows.map(() => Math.sqrt(n / size)) };
}

/** Fresh indices by stratified importance sampling: half spread evenly, half where the basis lives. */
export function freshRows(basis: FlatMatrix, count: number, random: Random): SampledRows {
  const { rows: n, columns } = basis;
  if (count >= n) return evenRows(n, n);
  const sampled: SampledRows = { rows: [], weights: [] };
  let passed = random();
  leverages(basis).forEach((leverage, i) => {
    const chance = Math.min(1, count * (columns ? (1 / n + leverage / columns) / 2 : 1 / n));
    if ((passed += chance) < 1) return;
    passed -= 1;
    sampled.rows.push(i);
    sampled.weights.push(1 / Math.sqrt(chance));
  });
  return sampled;
}
