import { at, get, swap } from './vector';

/** Sorts values (ascending for direction 1, descending for −1) and the columns of u and v with them. A null matrix is skipped. */
export function sortColumns(values: usize, n: i32, direction: f64, u: usize, v: usize): void {
  for (let i = 0; i < n - 1; i++) {
    let first = i;
    for (let j = i + 1; j < n; j++)
      if (direction * get(values, j) < direction * get(values, first)) first = j;
    if (first === i) continue;
    swap(at(values, i), at(values, first), 1);
    if (u) swap(at(u, i * n), at(u, first * n), n);
    if (v) swap(at(v, i * n), at(v, first * n), n);
  }
}
