import type { Pointer } from '../kernels.js';
import type { Workspace } from '../workspace.js';
import { applyAlong } from './apply-terms.js';
import { sizeOf } from './system.js';
import type { TriangularForm } from './triangular-form.js';

/** shift·I + A ⊕ B ⊕ C, with the three matrices in triangular form. */
export interface KroneckerSum {
  readonly shift: number;
  readonly forms: readonly TriangularForm[];
}

/** Copies a Kronecker sum into the kernels' memory. The result solves with it, by the Bartels-Stewart method. */
export function stageSumSolver(
  space: Workspace,
  { shift, forms }: KroneckerSum,
): (from: Pointer, to: Pointer) => void {
  const { kernels } = space;
  const shape = forms.map((form) => form.q.rows);
  const length = sizeOf(shape);
  const modes = forms.map(({ q, mixers, triangle, isDiagonal }, index) => ({
    matrix: space.push(q.data),
    rows: q.rows,
    columns: q.rows,
    before: sizeOf(shape.slice(0, index)),
    after: sizeOf(shape.slice(index + 1)),
    mixers: space.push(mixers),
    triangle: space.push(triangle),
    isDiagonal,
  }));
  const full = modes.reduce((bits, { isDiagonal }, index) => (isDiagonal ? bits : bits | (1 << index)), 0);
  const [scratch, complex] = [space.reserve(length), space.reserve(2 * length)];
  const [x, y, z] = modes;
  const mixPairs = (sign: number): void => {
    for (const { isDiagonal, before, rows, after, mixers } of modes)
      if (!isDiagonal) kernels.mixPairs(complex, before, rows, after, mixers, sign);
  };
  return (from, to) => {
    applyAlong(space, x, 1, from, scratch, false, true);
    applyAlong(space, y, 1, scratch, to, false, true);
    applyAlong(space, z, 1, to, scratch, false, true);
    kernels.toComplex(scratch, complex, length);
    mixPairs(-1);
    kernels.solveTriangularSum(
      complex,
      x.rows,
      y.rows,
      z.rows,
      x.triangle,
      y.triangle,
      z.triangle,
      shift,
      full,
    );
    mixPairs(1);
    kernels.realPart(complex, scratch, length);
    applyAlong(space, x, 1, scratch, to, false);
    applyAlong(space, y, 1, to, scratch, false);
    applyAlong(space, z, 1, scratch, to, false);
  };
}
