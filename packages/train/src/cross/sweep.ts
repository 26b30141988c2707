import { multiply, solveLinear } from '@rail/linalg';
import { euclideanNorm, identity, leadingColumns, takeRows, transposed } from '@rail/linalg/internal';
import { coreOf, type Core } from '../core.js';
import { leadingBasis } from '../truncate.js';
import type { Index, Sampler } from './sampler.js';

function distinct(indices: readonly Index[]): Index[] {
  return [...new Map(indices.map((index) => [index.join(), index])).values()];
}

/**
 * One sweep of TT-cross from left to right. Each bond is sampled at its suffixes and at those of the `extra` points,
 * and gets the prefixes at which the train then interpolates.
 */
export function crossSweep(
  sampler: Sampler,
  suffixes: readonly (readonly Index[])[],
  extra: readonly Index[],
  tolerance: number,
): { cores: Core[]; prefixes: Index[][] } {
  const prefixes: Index[][] = [];
  const cores = sampler.shape.map((size, mode) => {
    const before = prefixes[mode - 1] ?? [[]];
    if (mode === sampler.shape.length - 1)
      return coreOf(before.length, size, sampler.fibres(before, [[]]).data);
    const after = distinct([...suffixes[mode], ...extra.map((index) => index.slice(mode + 1))]);
    const values = sampler.fibres(before, after);
    const basis = leadingBasis(values, tolerance * euclideanNorm(values.data));
    // Pivoted QR picks rows of nearly maximal volume, which keeps the interpolation stable.
    const rows = leadingColumns(transposed(basis), 0, basis.columns);
    prefixes.push(rows.map((row) => [...before[row % before.length], Math.floor(row / before.length)]));
    return coreOf(
      before.length,
      size,
      multiply(basis, solveLinear(takeRows(basis, rows), identity(rows.length))).data,
    );
  });
  return { cores, prefixes };
}
