/** Coefficients by rising power, for a variable from −1 to 1. */
export type Polynomial = readonly number[];

const BISECTIONS = 54;

export function valueAt(polynomial: Polynomial, s: number): number {
  return polynomial.reduceRight((sum, coefficient) => sum * s + coefficient, 0);
}

/** The integral from −1 to s. */
export function integralUpTo(polynomial: Polynomial, s: number): number {
  const antiderivative = [0, ...polynomial.map((coefficient, power) => coefficient / (power + 1))];
  return valueAt(antiderivative, s) - valueAt(antiderivative, -1);
}

/** Where the slope changes its sign, ascending. */
export function turningPoints(polynomial: Polynomial): number[] {
  return rootsOf(polynomial.slice(1).map((coefficient, k) => (k + 1) * coefficient));
}

/** Where it changes its sign, ascending. Between two turning points there is at most one such place. */
export function rootsOf(polynomial: Polynomial): number[] {
  const variation = polynomial.slice(1).reduce((sum, coefficient) => sum + Math.abs(coefficient), 0);
  if (!(variation > 0 && variation >= Math.abs(polynomial[0]))) return [];
  const edges = [-1, ...turningPoints(polynomial), 1];
  const roots: number[] = [];
  for (let k = 1; k < edges.length; k++) {
    let [low, high] = [edges[k - 1], edges[k]];
    const isNegative = valueAt(polynomial, low) < 0;
    if (isNegative === valueAt(polynomial, high) < 0) continue;
    for (let step = 0; step < BISECTIONS; step++) {
      const middle = (low + high) / 2;
      if (valueAt(polynomial, middle) < 0 === isNegative) low = middle;
      else high = middle;
    }
    roots.push(high);
  }
  return roots;
}

/** For each node, the polynomial that is 1 there and 0 at the others. */
export function lagrangeBasis(nodes: readonly number[]): Polynomial[] {
  return nodes.map((node) => {
    let product = [1];
    for (const other of nodes.filter((each) => each !== node)) {
      const factor = product;
      product = [...factor, 0].map(
        (coefficient, k) => ((factor[k - 1] ?? 0) - other * coefficient) / (node - other),
      );
    }
    return product;
  });
}
