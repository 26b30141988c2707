/** The eigenvalues of a circulant as (real, imaginary) pairs. Modes run from −(n − 1)/2 to n/2. */
export function symbolOf(n: number, eigenvalue: (mode: number) => readonly [number, number]): Float64Array {
  const symbol = new Float64Array(2 * n);
  for (let k = 0; k < n; k++) {
    const value = eigenvalue(2 * k <= n ? k : k - n);
    symbol[2 * k] = value[0];
    symbol[2 * k + 1] = value[1];
  }
  return symbol;
}
