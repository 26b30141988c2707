// Linear maps on columns. The kernels apply those whose steps they know, and call back for any other.
import type { FlatMatrix } from '../matrix.js';

/** A diagonal matrix or, with the plan of an FFT, the circulant matrix with this symbol. It must never change. */
export interface MapStep {
  readonly values: Float64Array;
  readonly plan?: { readonly padded: number; readonly tables: Float64Array };
}

export interface ColumnMap {
  /** On one axis, maps of one name are equal. */
  readonly name: string;
  apply(columns: FlatMatrix): FlatMatrix;
}

/** A square map F with a shifted solve. */
export interface SolvableMap extends ColumnMap {
  readonly isSymmetric: boolean;
  readonly isDissipative: boolean;
  /** (shifts[j]·I − gamma·F)⁻¹ times each column j. */
  solve(gamma: number, shifts: ArrayLike<number>, columns: FlatMatrix): FlatMatrix;
}

type Described = object & { steps?: readonly MapStep[] };

/**
 * Notes the steps of the map that a function applies, or solves with, in the order in which they act. The note is on
 * the function and not on its owner, so that a copy of the owner with another function does not inherit it.
 */
export function withSteps<Action extends object>(
  action: Action,
  steps: readonly MapStep[] | undefined,
): Action {
  (action as Described).steps = steps;
  return action;
}

export function stepsOf(action: object | undefined): readonly MapStep[] | undefined {
  return (action as Described | undefined)?.steps;
}
