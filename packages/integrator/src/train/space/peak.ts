import { leverages } from '@rail/tensor/internal';
import type { Train } from '@rail/train';
import { climb, weightedFibres } from '@rail/train/internal';

const placeOfLargest = (values: Float64Array): number =>
  values.reduce((best, value, i) => (value > values[best] ? i : best), 0);

/** About the largest entry of sign·train, by one climb from where each mode has most of the norm. It may stop at a local peak. */
export function peakOf(train: Train, sign: number): number {
  const start = weightedFibres(train).map((fibres) => placeOfLargest(leverages(fibres)));
  return sign * climb([train], ([entries]) => entries, sign, start).value;
}

/** About the largest magnitude of an entry. */
export const largestEntry = (train: Train): number => Math.max(peakOf(train, 1), peakOf(train, -1));
