import { leverages } from '@rail/tensor/internal';
import { slice, toDense, type Train } from '@rail/train';
import { weightedFibres } from '@rail/train/internal';

const SWEEPS = 2;

const placeOfLargest = (values: Float64Array): number =>
  values.reduce((best, value, i) => (value > values[best] ? i : best), 0);

/** About the largest entry of sign·train, by a search along one mode at a time. It may stop at a local peak. */
export function peakOf(train: Train, sign: number): number {
  const index: (number | undefined)[] = weightedFibres(train).map((fibres) =>
    placeOfLargest(leverages(fibres)),
  );
  let peak = -Infinity;
  for (let sweep = 0; sweep < SWEEPS; sweep++) {
    train.shape.forEach((size, mode) => {
      if (size === 1 && peak > -Infinity) return;
      const values = toDense(slice(train, index.with(mode, undefined))).map((value) => sign * value);
      index[mode] = placeOfLargest(values);
      peak = values[placeOfLargest(values)];
    });
  }
  return peak;
}

/** About the largest magnitude of an entry. */
export const largestEntry = (train: Train): number => Math.max(peakOf(train, 1), peakOf(train, -1));
