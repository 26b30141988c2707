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
  // The ratio of the errors rises with p, so bisection finds p. A ratio too small for any p > 0 means no convergence.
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

/** A result of a level, and the level's step or spacing. */
export interface Value {
  readonly size: number;
  readonly value: number;
}

/** Differences below this part of a value are rounding errors, which have no order. */
const ROUNDING = 1e-14;

/**
 * The p for which three values fit limit + c·size^p. This needs no exact value. Null where they do not move
 * in one direction.
 */
export function orderOfValues(coarse: Value, middle: Value, fine: Value): number | null {
  const [first, second] = [middle.value - coarse.value, fine.value - middle.value];
  if (Math.sign(first) !== Math.sign(second) || Math.abs(second) <= ROUNDING * Math.abs(fine.value))
    return null;
  const againstFine = ({ size, value }: Value): Sample => ({ size, error: Math.abs(value - fine.value) });
  return observedOrder(againstFine(coarse), againstFine(middle), fine.size);
}
