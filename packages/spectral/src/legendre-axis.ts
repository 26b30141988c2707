import { multiply } from '@rail/linalg';
import { project, requireKnownKeys } from '@rail/linalg/internal';
import type { Axis, WalledAxisOptions } from './axis.js';
import { checkedBreaks } from './breaks.js';
import { MOST_DENSE_POINTS, requireExtent, requireGeometry, WALLED_KEYS } from './checks.js';
import { symmetricOperator } from './dense-operators.js';
import { splitLayout } from './element-layout.js';
import { Mesh } from './mesh.js';
import { roughModes } from './rough-modes.js';
import { walledAxis } from './walled-axis.js';

/**
 * A walled axis of spectral accuracy, on 3 to 2048 Legendre-Gauss-Lobatto points. Its operators cost O(n²).
 * Breaks split it into elements, which share the n points.
 */
export function legendreAxis(options: WalledAxisOptions): Axis {
  requireKnownKeys(options, WALLED_KEYS, 'the options of legendreAxis');
  requireExtent(options, 3, MOST_DENSE_POINTS);
  requireGeometry(options);
  const mesh = new Mesh(options, splitLayout(options, checkedBreaks(options.breaks, options, false)));
  const modes = roughModes(mesh);
  return walledAxis(options, mesh, {
    multiplier(matrix) {
      const dense = matrix.toDense();
      return (columns) => multiply(dense, columns);
    },
    symmetricOperator: (matrix, isDissipative) => symmetricOperator(matrix.toDense(), isDissipative),
    roughPart: (columns) => project(modes, columns),
  });
}
