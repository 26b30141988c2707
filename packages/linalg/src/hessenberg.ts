// Orthogonal similarities on square column-major arrays, in place. These trust their input.

/** Turns x into the unit vector v for which (I − 2vvᵀ)x is a multiple of e₁. False if x already is one. */
export function makeReflector(x: Float64Array, length: number): boolean {
  let tail = 0;
  for (let i = 1; i < length; i++) tail += x[i] * x[i];
  // Squares near underflow have lost their digits, and the matrix is scaled so that such entries are nothing.
  if (tail < 1e-280) return false;
  x[0] += (x[0] < 0 ? -1 : 1) * Math.sqrt(x[0] * x[0] + tail);
  const scale = 1 / Math.sqrt(x[0] * x[0] + tail);
  for (let i = 0; i < length; i++) x[i] *= scale;
  return true;
}

/** Applies I − 2vvᵀ to the rows from `first` on, in the columns from `first` on. */
function reflectRows(a: Float64Array, n: number, v: Float64Array, first: number): void {
  const length = n - first;
  for (let top = first + first * n; top < n * n; top += n) {
    let along = 0;
    for (let i = 0; i < length; i++) along += v[i] * a[top + i];
    along *= 2;
    for (let i = 0; i < length; i++) a[top + i] -= along * v[i];
  }
}

/** Applies I − 2vvᵀ to the columns from `first` on. */
function reflectColumns(
  a: Float64Array,
  n: number,
  v: Float64Array,
  first: number,
  along: Float64Array,
): void {
  along.fill(0);
  for (let j = first; j < n; j++) {
    const weight = 2 * v[j - first];
    for (let i = 0, at = j * n; i < n; i++) along[i] += weight * a[at++];
  }
  for (let j = first; j < n; j++) {
    const weight = v[j - first];
    for (let i = 0, at = j * n; i < n; i++) a[at++] -= weight * along[i];
  }
}

/** Clears `t` below its subdiagonal, and multiplies `q` by the reflections. Entries must be of order one. */
export function reduceToHessenberg(t: Float64Array, q: Float64Array, n: number): void {
  const v = new Float64Array(n);
  const work = new Float64Array(n);
  for (let j = 0; j < n - 2; j++) {
    const top = j + 1 + j * n;
    const length = n - j - 1;
    for (let i = 0; i < length; i++) v[i] = t[top + i];
    if (makeReflector(v, length)) {
      let along = 0;
      for (let i = 0; i < length; i++) along += v[i] * t[top + i];
      t[top] -= 2 * along * v[0];
      reflectRows(t, n, v, j + 1);
      reflectColumns(t, n, v, j + 1, work);
      reflectColumns(q, n, v, j + 1, work);
    }
    t.fill(0, top + 1, top + length);
  }
}
