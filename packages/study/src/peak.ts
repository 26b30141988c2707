import { extremes, type Triple, type Tucker } from '@rail/tensor';
import { entry } from '@rail/train';
import { bestEntry } from '@rail/train/internal';
import { isOnTrain, type AnySolution } from './solution/any-solution.js';

/** The entry of largest magnitude and its indices, as far as `extremes` of @rail/tensor finds it. */
export function peakOf(tensor: Tucker): { value: number; at: Triple<number> } {
  const { least, greatest, leastAt, greatestAt } = extremes(tensor);
  return -least > greatest ? { value: least, at: leastAt } : { value: greatest, at: greatestAt };
}

/** The same for a field of any run, with an index for each axis in the file's order. */
export function fieldPeak(field: AnySolution): { value: number; at: readonly number[] } {
  if (!isOnTrain(field)) return peakOf(field);
  const { index } = bestEntry([field.train], ([entries]) => entries.map(Math.abs), 1);
  return { value: entry(field.train, index), at: index.map((_, axis) => index[field.order.indexOf(axis)]) };
}
