import { FlatMatrix, multiply } from '@rail/linalg';
import { euclideanNorm, project, requireKnownKeys } from '@rail/linalg/internal';
import type { Axis, WalledAxisOptions } from './axis.js';
import { MOST_DENSE_POINTS, requireExtent } from './checks.js';
import { symmetricOperator } from './dense-operators.js';
import { legendreValues } from './lobatto.js';
import { Mesh } from './mesh.js';
import { walledAxis } from './walled-axis.js';

/** The top tenth of the Legendre polynomials, and at least an odd and an even one, as orthonormal weighted columns. */
function highestModes({ points, weights }: Mesh): FlatMatrix {
  const n = points.length;
  const values = Array.from(points, (x) =>
    legendreValues(n - 1, (2 * (x - points[0])) / (points[n - 1] - points[0]) - 1),
  );
  const modes = FlatMatrix.tabulate(
    n,
    Math.max(2, Math.floor(n / 10)),
    (i, j) => Math.sqrt(weights[i]) * values[i][n - 1 - j],
  );
  for (let j = 0; j < modes.columns; j++)
    modes.mulColumn(j, 1 / euclideanNorm(modes.data.subarray(j * n, (j + 1) * n)));
  return modes;
}

/** A walled axis of spectral accuracy, on 3 to 2048 Legendre-Gauss-Lobatto points. Its operators cost O(n²). */
export function legendreAxis(options: WalledAxisOptions): Axis {
  requireKnownKeys(options, ['from', 'to', 'n', 'walls'], 'the options of legendreAxis');
  requireExtent(options, 3, MOST_DENSE_POINTS);
  const mesh = new Mesh(options, [options.n - 1]);
  const roughModes = highestModes(mesh);
  return walledAxis(options, mesh, {
    multiplier(matrix) {
      const dense = matrix.toDense();
      return (columns) => multiply(dense, columns);
    },
    symmetricOperator: (matrix, isDissipative) => symmetricOperator(matrix.toDense(), isDissipative),
    roughPart: (columns) => project(roughModes, columns),
  });
}
