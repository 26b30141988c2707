const SERIES_END = 1.5;

/** The series of exp(x²)·erf(x), whose terms have one sign. */
function series(x: number): number {
  let [term, sum] = [x, x];
  for (let k = 1; k < 30; k++) sum += term *= (2 * x * x) / (2 * k + 1);
  return (2 / Math.sqrt(Math.PI)) * Math.exp(-x * x) * sum;
}

/** Laplace's continued fraction for erfc, from its tail. */
function fraction(x: number): number {
  let tail = x;
  for (let k = Math.ceil(12 + 240 / (x * x)); k > 0; k--) tail = x + k / 2 / tail;
  return Math.exp(-x * x) / (Math.sqrt(Math.PI) * tail);
}

export function erf(x: number): number {
  return Math.abs(x) < SERIES_END ? series(x) : Math.sign(x) * (1 - fraction(Math.abs(x)));
}

export function erfc(x: number): number {
  return x >= SERIES_END ? fraction(x) : 1 - erf(x);
}
