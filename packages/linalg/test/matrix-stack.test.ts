import fc from 'fast-check';
import { Matrix, SingularValueDecomposition } from 'ml-matrix';
import { expect, test } from 'vitest';
import { ComputationError, FlatMatrix, qr } from '../src/index.js';
import { withStack } from '../src/internal.js';
import { distance, matrices, random, skewness } from './arbitraries.js';

const units = fc.constantFrom(1, 1e-200, 1e200);
const parts = fc.constantFrom(1e-12, 1e-5, 0.3, 2);
const staged = (stack, matrix, unit = 1) => stack.stage(FlatMatrix.from(Matrix.mul(matrix, unit)));

test.each(['pivotedBasis', 'leadingBasis'])('%s leaves out no more than it may, at any scale', (name) => {
  fc.assert(
    fc.property(matrices, units, parts, (matrix, unit, part) =>
      withStack((stack) => {
        const allowed = part * matrix.norm();
        const found = stack[name](staged(stack, matrix, unit), allowed * unit);
        const basis = stack.take(found.basis);
        expect(basis.columns).toBeGreaterThan(0);
        expect(skewness(basis)).toBeLessThan(1e-13);
        const kept = basis.mmul(Matrix.div(stack.take(found.coordinates), unit));
        expect(distance(kept, matrix)).toBeLessThanOrEqual(allowed);
      }),
    ),
  );
});

test('leadingBasis keeps as few columns as the SVD of ml-matrix needs', () => {
  fc.assert(
    fc.property(matrices, parts, (matrix, part) => {
      const allowed = part * matrix.norm();
      const { columns } = withStack((stack) => stack.leadingBasis(staged(stack, matrix), allowed).basis);
      const { diagonal } = new SingularValueDecomposition(matrix, { autoTranspose: true });
      if (columns > 1) expect(Math.hypot(...diagonal.slice(columns - 1))).toBeGreaterThan(0.99 * allowed);
    }),
  );
});

test('a complement is orthogonal to its basis and spans the rest, also for columns within the basis', () => {
  fc.assert(
    fc.property(matrices, fc.integer({ min: 1, max: 12 }), fc.nat(2), (matrix, size, kind) => {
      const { rows, columns } = matrix;
      const basis = qr([random(rows, size, 1), Matrix.eye(rows, size), matrix][kind]).q;
      const added = withStack((stack) =>
        stack.take(stack.complement(stack.stage(basis), staged(stack, matrix))),
      );
      expect(added.columns).toBe(Math.min(columns, rows - basis.columns));
      const data = Float64Array.from([...basis.data, ...added.data]);
      const whole = new FlatMatrix(rows, basis.columns + added.columns, data);
      expect(skewness(whole)).toBeLessThan(1e-13);
      expect(distance(whole.mmul(whole.transpose().mmul(matrix)), matrix)).toBeLessThanOrEqual(
        1e-13 * matrix.norm(),
      );
    }),
  );
});

test('a product that overflows stops the next factorization', () => {
  withStack((stack) => {
    const huge = staged(stack, Matrix.ones(3, 3), 1e200);
    expect(() => stack.qr(stack.times(huge, huge))).toThrow(ComputationError);
  });
});
