// Loops over the values of a grid. JavaScript's are about eight times slower.
import { at, get, mulAdd, put } from './vector';

/** to = a∘b, or to += a∘b. The arrays have room for an even length. */
export function multiplyEntries(to: usize, a: usize, b: usize, n: i32, add: bool): void {
  for (let p: usize = 0, end = at(0, n); p < end; p += 16) {
    const sum = add ? v128.load(to + p) : f64x2.splat(0);
    v128.store(to + p, mulAdd(sum, v128.load(a + p), v128.load(b + p)));
  }
}

/** x[i + n·j] /= along[i] + across[j] */
export function divideBySums(x: usize, along: usize, n: i32, across: usize, count: i32): void {
  const pairs = at(0, n & ~1);
  for (let j = 0; j < count; j++, x = at(x, n)) {
    const shift = v128.load64_splat(at(across, j));
    for (let p: usize = 0; p < pairs; p += 16)
      v128.store(x + p, f64x2.div(v128.load(x + p), f64x2.add(shift, v128.load(along + p))));
    if (n & 1) put(x, n - 1, get(x, n - 1) / (get(across, j) + get(along, n - 1)));
  }
}

/** x[i] −= entries[i]·x[i + offset] for i from `first` up to `end`, where these do not depend on each other. */
function eliminate(x: usize, entries: usize, offset: i32, first: i32, end: i32): void {
  const other = at(x, offset);
  let i = first;
  for (; i + 1 < end; i += 2) {
    const product = f64x2.mul(v128.load(at(entries, i)), v128.load(at(other, i)));
    v128.store(at(x, i), f64x2.sub(v128.load(at(x, i)), product));
  }
  if (i < end) put(x, i, get(x, i) - get(entries, i) * get(other, i));
}

/**
 * In place, solves with a triangular matrix of unit diagonal on a grid: the lower one for `direction` 1, and the upper
 * one for −1. `entries` holds those for the neighbour along each axis in turn. An axis whose stride is n is missing.
 */
export function sweepGrid(x: usize, n: i32, entries: usize, line: i32, plane: i32, direction: i32): void {
  const step = at(0, direction);
  for (let done = 0; done < n; done += line) {
    const first = direction > 0 ? done : n - done - line;
    if (done >= line) eliminate(x, at(entries, n), -direction * line, first, first + line);
    if (done >= plane) eliminate(x, at(entries, 2 * n), -direction * plane, first, first + line);
    let p = at(0, direction > 0 ? first : first + line - 1);
    let last = load<f64>(x + p);
    for (let i = 1; i < line; i++) {
      p += step;
      last = load<f64>(x + p) - load<f64>(entries + p) * last;
      store<f64>(x + p, last);
    }
  }
}

/** to[i + n·j] = factors[i]·x[i + n·j], or += that. */
export function multiplyRows(to: usize, factors: usize, x: usize, n: i32, count: i32, add: bool): void {
  const pairs = at(0, n & ~1);
  for (let j = 0; j < count; j++, x = at(x, n), to = at(to, n)) {
    multiplyEntries(to, factors, x, n & ~1, add);
    if (n & 1)
      store<f64>(
        to + pairs,
        (add ? load<f64>(to + pairs) : 0) + load<f64>(factors + pairs) * load<f64>(x + pairs),
      );
  }
}
