import { FlatMatrix, InputError, multiply, schur, symmetricEigen, type MatrixLike } from '@rail/linalg';
import {
  euclideanNorm,
  identity,
  project,
  requireFiniteEntries,
  solveSylvesterSchur,
  transposed,
} from '@rail/linalg/internal';
import type { Axis, AxisOperator } from './axis.js';
import { outgrownStep } from './banded.js';
import { requireDenseSize } from './dense-matrices.js';
import { unknownPoints } from './unknown-points.js';

export function symmetricOperator(matrix: FlatMatrix, isDissipative: boolean): AxisOperator {
  const { values, vectors } = symmetricEigen(matrix);
  // Rounding must not make a mode grow.
  const rates = isDissipative ? values.map((value) => Math.min(value, 0)) : values;
  return {
    isSymmetric: true,
    isDissipative,
    apply: (columns) => multiply(matrix, columns),
    solve(gamma, shifts, columns) {
      const modes = project(vectors, columns);
      for (let j = 0, at = 0; j < modes.columns; j++) {
        if (shifts[j] <= gamma * rates[rates.length - 1]) throw outgrownStep();
        for (let i = 0; i < modes.rows; i++) modes.data[at++] /= shifts[j] - gamma * rates[i];
      }
      return multiply(vectors, modes);
    },
  };
}

function generalOperator(matrix: FlatMatrix): AxisOperator {
  const form = schur(matrix);
  return {
    isSymmetric: false,
    isDissipative: false,
    apply: (columns) => multiply(matrix, columns),
    solve(gamma, shifts, { rows, columns, data }) {
      const diagonal = FlatMatrix.tabulate(columns, columns, (i, j) => (i === j ? -shifts[j] / gamma : 0));
      return solveSylvesterSchur(
        form,
        schur(diagonal),
        new FlatMatrix(
          rows,
          columns,
          data.map((value) => -value / gamma),
        ),
      );
    },
  };
}

/** The sum of one of the axis's operators and an n×n matrix that acts on point values. It need not be symmetric. */
export function addMatrix(axis: Axis, operator: AxisOperator, matrix: MatrixLike): AxisOperator {
  requireDenseSize(axis);
  const { n, walls } = axis;
  const extra = FlatMatrix.from(matrix);
  if (extra.rows !== n || extra.columns !== n)
    throw new InputError(`The matrix is ${extra.rows}×${extra.columns}; the axis needs ${n}×${n}.`);
  requireFiniteEntries(extra, 'The matrix');
  const { first, count } = unknownPoints(axis);
  const roots = axis.weights.map(Math.sqrt);
  const own = operator.apply(identity(count));
  const total = FlatMatrix.tabulate(
    count,
    count,
    (i, j) => own.get(i, j) + (extra.get(first + i, first + j) * roots[first + i]) / roots[first + j],
  );
  const loadAt = (load: Float64Array, side: number): Float64Array =>
    walls?.[side] === 'dirichlet'
      ? load.map((value, i) => value + roots[first + i] * extra.get(first + i, side * (n - 1)))
      : load;
  const isSymmetric = euclideanNorm(transposed(total).sub(total).data) <= 1e-15 * euclideanNorm(total.data);
  return {
    ...(isSymmetric ? symmetricOperator(total, false) : generalOperator(total)),
    loads: operator.loads && [loadAt(operator.loads[0], 0), loadAt(operator.loads[1], 1)],
  };
}
