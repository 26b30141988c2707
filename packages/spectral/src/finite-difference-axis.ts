import { FlatMatrix, InputError } from '@rail/linalg';
import { describe, requireKnownKeys, scaleRows } from '@rail/linalg/internal';
import type { Axis, AxisOperator, WalledAxisOptions } from './axis.js';
import type { Banded } from './banded.js';
import { MOST_POINTS, requireExtent, requireGeometry, WALLED_KEYS } from './checks.js';
import { evenLayout } from './element-layout.js';
import { areaAt } from './geometry.js';
import { Mesh } from './mesh.js';
import { walledAxis } from './walled-axis.js';

/** What {@link finiteDifferenceAxis} takes. */
export interface FiniteDifferenceOptions extends WalledAxisOptions {
  /** Default: 2. */
  readonly order?: 2 | 4;
}

/** Linear elements give the usual second-order differences, and quadratic ones fourth order at their points. */
function degreesFor(n: number, order: number): number[] {
  if (order === 2) return new Array<number>(n - 1).fill(1);
  const degrees = new Array<number>(Math.floor((n - 1) / 2)).fill(2);
  if (n % 2 === 0) degrees[degrees.length - 1] = 3;
  return degrees;
}

function bandedOperator(matrix: Banded, isDissipative: boolean): AxisOperator {
  return {
    isSymmetric: true,
    isDissipative,
    apply: (columns) => matrix.times(columns),
    solve(gamma, shifts, { rows, columns, data }) {
      const result = data.slice();
      for (let j = 0; j < columns;) {
        const solveInPlace = matrix.shiftedSolver(gamma, shifts[j]);
        do solveInPlace(result.subarray(j * rows, (j + 1) * rows));
        while (++j < columns && shifts[j] === shifts[j - 1]);
      }
      return new FlatMatrix(rows, columns, result);
    },
  };
}

/** Fourth differences, scaled to keep a zigzag whole. The last points and those by r = 0 are left out, as they may be uneven. */
function roughPart(mesh: Mesh, columns: FlatMatrix): FlatMatrix {
  const { points, weights, geometry } = mesh;
  const n = weights.length;
  const cell = (geometry ? mesh.to - mesh.from : weights.reduce((sum, weight) => sum + weight)) / (n - 1);
  const skipped = mesh.hasCentre ? mesh.elements[0].degree : 0;
  const { data } = scaleRows(
    columns,
    weights.map((weight) => Math.sqrt(cell / weight)),
  );
  return FlatMatrix.tabulate(Math.max(0, n - 7 - skipped), columns.columns, (i, j) => {
    const at = skipped + i + j * n;
    const difference =
      (data[at] - 4 * data[at + 1] + 6 * data[at + 2] - 4 * data[at + 3] + data[at + 4]) / 16;
    return difference * Math.sqrt(areaAt(geometry, points[skipped + i + 2]));
  });
}

/**
 * A walled axis with 3 to 2²⁰ even points and banded operators that cost O(n). At order 4 with an even n,
 * the two points before the last are moved a little. So are the first one or two of a radius that starts at 0.
 */
export function finiteDifferenceAxis(options: FiniteDifferenceOptions): Axis {
  requireKnownKeys(options, [...WALLED_KEYS, 'order'], 'the options of finiteDifferenceAxis');
  requireExtent(options, 3, MOST_POINTS);
  requireGeometry(options);
  const { n, order = 2 } = options;
  if (order !== 2 && order !== 4) throw new InputError(`The order is ${describe(order)}; give 2 or 4.`);
  const mesh = new Mesh(options, evenLayout(options, degreesFor(n, order)));
  return walledAxis(options, mesh, {
    multiplier: (matrix) => (columns) => matrix.times(columns),
    symmetricOperator: bandedOperator,
    roughPart: (columns) => roughPart(mesh, columns),
  });
}
