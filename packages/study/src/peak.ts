import { extremes, type Triple, type Tucker } from '@rail/tensor';

/** The entry of largest magnitude and its indices, as far as `extremes` of @rail/tensor finds it. */
export function peakOf(tensor: Tucker): { value: number; at: Triple<number> } {
  const { least, greatest, leastAt, greatestAt } = extremes(tensor);
  return -least > greatest ? { value: least, at: leastAt } : { value: greatest, at: greatestAt };
}
