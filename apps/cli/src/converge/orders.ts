const LARGEST_ORDER = 100;
const BISECTIONS = 60;

/** An error, and the step or the spacing that it comes from. */
export interface Sample {
  readonly size: number;
  readonly error: number | null | undefined;
}

/**
 * The p for which error ∝ size^p − referenceSize^p. Without the second term, a reference that has an error of
 * its own would make the finest levels look of too high an order. Null where the samples fix no order.
 */
export function observedOrder(coarse: Sample, fine: Sample, referenceSize = 0): number | null {
  if (!coarse.error || !fine.error || !(coarse.size > fine.size && fine.size > referenceSize)) return null;
  const ratio = coarse.error / fine.error;
  if (referenceSize === 0) return Math.log(ratio) / Math.log(coarse.size / fine.size);
  // The ratio rises with p. One too small for any p > 0 means that the error does not fall.
  const [a, b] = [coarse, fine].map(({ size }) => Math.log(size / referenceSize));
  const ratioAt = (p: number): number => Math.exp(p * (a - b)) * (Math.expm1(-p * a) / Math.expm1(-p * b));
  let [low, high] = [1e-6, LARGEST_ORDER];
  if (ratio < ratioAt(low)) return Math.min(0, Math.log(ratio) / (a - b));
  for (let i = 0; i < BISECTIONS; i++) {
    const middle = (low + high) / 2;
    if (ratioAt(middle) < ratio) low = middle;
    else high = middle;
  }
  return low;
}
