import { FlatMatrix, multiply, svd } from '@rail/linalg';
import { modeProduct, orthonormalize, Tucker, unfold, type Quadrature, type Triple } from '@rail/tensor';
import { MODES, perMode } from '../space.js';

/** A tensor in its higher-order singular value decomposition. */
export interface Principal {
  /** The factors are point values of functions that are orthogonal in L², with a mean square of 1, leading first. */
  readonly tensor: Tucker;
  /** Each axis's singular values over the largest. All are 0 for a tensor that is zero. */
  readonly strengths: Triple<Float64Array>;
}

/** A file may hold any weights. Those that are no quadrature count as even. */
function rootShares(weights: Float64Array): Float64Array {
  const usable = weights.every((weight) => weight > 0) ? weights : weights.map(() => 1);
  const total = usable.reduce((sum, weight) => sum + weight);
  return usable.map((weight) => Math.sqrt(weight / total));
}

function scaledRows({ rows, columns, data }: FlatMatrix, scales: Float64Array): FlatMatrix {
  const scaled = new FlatMatrix(rows, columns);
  for (let j = 0, at = 0; j < columns; j++)
    for (let i = 0; i < rows; i++, at++) scaled.data[at] = data[at] * scales[i];
  return scaled;
}

/** Singular vectors have any sign. With the first large lobe upward, they do not flicker from step to step. */
function upwardSigns({ rows, columns, data }: FlatMatrix): number[] {
  return Array.from({ length: columns }, (_, j) => {
    const column = data.subarray(j * rows, (j + 1) * rows);
    const peak = column.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
    return Math.sign(column.find((value) => Math.abs(value) > peak / 2) ?? 1);
  });
}

export function principalOf({ core, factors }: Tucker, grid: Triple<Quadrature>): Principal {
  const roots = perMode((mode) => rootShares(grid[mode].weights));
  const weighted = orthonormalize(
    new Tucker(
      core,
      perMode((mode) => scaledRows(factors[mode], roots[mode])),
    ),
  );
  const axes = perMode((mode) => {
    const { u, values } = svd(unfold(weighted.core, mode));
    const plain = scaledRows(
      weighted.factors[mode],
      roots[mode].map((root) => 1 / root),
    );
    const signs = upwardSigns(multiply(plain, u));
    const turn = FlatMatrix.tabulate(u.rows, u.columns, (i, j) => signs[j] * u.get(i, j));
    return {
      factor: multiply(plain, turn),
      back: FlatMatrix.tabulate(u.columns, u.rows, (i, j) => turn.get(j, i)),
      strengths: values.map((value) => (value > 0 ? value / values[0] : 0)),
    };
  });
  const turned = MODES.reduce((block, mode) => modeProduct(block, mode, axes[mode].back), weighted.core);
  return {
    tensor: new Tucker(
      turned,
      perMode((mode) => axes[mode].factor),
    ),
    strengths: perMode((mode) => axes[mode].strengths),
  };
}
