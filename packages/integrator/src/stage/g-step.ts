import { symmetricEigen, type FlatMatrix, type SymmetricEigen } from '@rail/linalg';
import { identity, project } from '@rail/linalg/internal';
import type { AxisOperator } from '@rail/spectral';
import { outgrownStep } from '@rail/spectral/internal';
import type { Triple } from '@rail/tensor';
import {
  multilinear,
  multilinearTransposed,
  perMode,
  solveKroneckerSum,
  type Block,
} from '@rail/tensor/internal';

/** An axis's operator F on an orthonormal basis V. */
export interface ProjectedOperator {
  readonly operator: AxisOperator;
  readonly basis: FlatMatrix;
  /** Vᵀ·F·V */
  readonly matrix: FlatMatrix;
  /** Of `matrix`, if F is symmetric. */
  readonly eigen?: SymmetricEigen;
}

/** Rounding in F·V, which grows with n, must break neither the symmetry nor the stability. Changes `matrix`. */
function diagonalize({ isDissipative }: AxisOperator, matrix: FlatMatrix): SymmetricEigen {
  const { rows: size, data } = matrix;
  for (let j = 0; j < size; j++) {
    for (let i = 0; i < j; i++)
      data[i + j * size] = data[j + i * size] = (data[i + j * size] + data[j + i * size]) / 2;
  }
  const eigen = symmetricEigen(matrix);
  for (let i = 0; isDissipative && i < size; i++) eigen.values[i] = Math.min(eigen.values[i], 0);
  return eigen;
}

export function projectOperator(operator: AxisOperator, basis: FlatMatrix): ProjectedOperator {
  const matrix = project(basis, operator.apply(basis));
  return {
    operator,
    basis,
    matrix,
    eigen: operator.isSymmetric ? diagonalize(operator, matrix) : undefined,
  };
}

/** Solves (I − γ·(A ⊕ B ⊕ C))·G = rhs for any three matrices, by Simoncini's method. */
export function solveGeneral(matrices: Triple<FlatMatrix>, gamma: number, rhs: Block): Block {
  const shifted = perMode((mode) => {
    const { rows, data } = matrices[mode];
    const result = identity(rows).mul(mode === 0 ? 1 : 0);
    for (let i = 0; i < data.length; i++) result.data[i] -= gamma * data[i];
    return result;
  });
  return solveKroneckerSum(shifted, rhs);
}

/** The G step: the Galerkin solution of (I − γL)·U = B on three bases, given B's core in them. */
export function gStep(projections: Triple<ProjectedOperator>, gamma: number, rhs: Block): Block {
  const [x, y, z] = perMode((mode) => projections[mode].eigen);
  if (!x || !y || !z)
    return solveGeneral(
      perMode((mode) => projections[mode].matrix),
      gamma,
      rhs,
    );
  const highest = [x, y, z].reduce((sum, { values }) => sum + values[values.length - 1], 0);
  if (gamma * highest >= 1) throw outgrownStep();
  const modes = multilinearTransposed(rhs, [x.vectors, y.vectors, z.vectors]);
  const { data, shape } = modes;
  const rates = x.values;
  for (let k = 0, at = 0; k < shape[2]; k++) {
    for (let j = 0; j < shape[1]; j++) {
      const shift = 1 - gamma * (y.values[j] + z.values[k]);
      for (let i = 0; i < rates.length; i++) data[at++] /= shift - gamma * rates[i];
    }
  }
  return multilinear(modes, [x.vectors, y.vectors, z.vectors]);
}
