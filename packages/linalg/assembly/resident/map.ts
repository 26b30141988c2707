// Linear maps along one axis. The kernels apply those that are products of diagonal and circulant matrices.
import { filterColumns, usePlan } from '../circulant';
import { copy, fill, timesDiagonal } from '../vector';
import { mark, record, release, scratch } from './heap';
import { applyMap, solveMap } from './host';

/** A diagonal matrix or, with tables, a circulant one. */
@unmanaged
class Step {
  values: usize;
  tables: usize;
  padded: i32;
  next: Step;
}

@unmanaged
export class ColumnMap {
  /** JavaScript's number for it. */
  id: i32;
  /** On one axis, maps of one name are equal. */
  name: i32;
  /** Missing where JavaScript applies the map. */
  steps: Step;
  /** Whether its one step is a symmetric circulant, which the kernels may solve with. */
  isSolvable: bool;
  isSymmetric: bool;
  isDissipative: bool;
}

export function newMap(
  id: i32,
  name: i32,
  isSolvable: bool,
  isSymmetric: bool,
  isDissipative: bool,
): ColumnMap {
  const map = record<ColumnMap>(false);
  map.id = id;
  map.name = name;
  map.isSolvable = isSolvable;
  map.isSymmetric = isSymmetric;
  map.isDissipative = isDissipative;
  return map;
}

/** Adds a step that acts before the others. */
export function prependStep(map: ColumnMap, values: usize, tables: usize, padded: i32): void {
  const step = record<Step>(false);
  step.values = values;
  step.tables = tables;
  step.padded = padded;
  step.next = map.steps;
  map.steps = step;
}

function filter(step: Step, x: usize, result: usize, n: i32, count: i32, slope: f64, shifts: usize): void {
  const start = mark();
  usePlan(n, step.padded, step.tables, scratch(8 * step.padded + 16));
  filterColumns(x, result, count, step.values, slope, shifts);
  release(start);
}

/** result = map·x. A missing map is the identity. */
export function apply(
  map: ColumnMap | null,
  x: usize,
  rows: i32,
  count: i32,
  result: usize,
  resultRows: i32,
): void {
  if (!map) return copy(result, x, rows * count);
  if (!map.steps) return applyMap(map.id, x, rows, count, result, resultRows);
  for (let step = map.steps; step; step = step.next, x = result) {
    if (step.tables) filter(step, x, result, rows, count, 0, 0);
    else timesDiagonal(step.values, x, result, rows, count);
  }
}

/** result = (shift·I − gamma·map)⁻¹·x */
export function solve(
  map: ColumnMap,
  gamma: f64,
  shift: f64,
  x: usize,
  rows: i32,
  count: i32,
  result: usize,
): void {
  if (!map.isSolvable) {
    copy(result, x, rows * count);
    return solveMap(map.id, gamma, shift, result, rows, count);
  }
  const start = mark();
  const shifts = scratch(count + 3);
  fill(shifts, shift, count + 3);
  filter(changetype<Step>(map.steps), x, result, rows, count, -gamma, shifts);
  release(start);
}
