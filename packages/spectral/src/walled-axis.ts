import { FlatMatrix } from '@rail/linalg';
import { scaleRows } from '@rail/linalg/internal';
import type { Axis, AxisOperator, WalledAxisOptions } from './axis.js';
import type { Banded } from './banded.js';
import { checkedColumns, checkedWalls, sampleCoefficient } from './checks.js';
import type { Mesh } from './mesh.js';
import { unknownPoints } from './unknown-points.js';

/** How a kind of walled axis computes with its matrices. */
export interface Discretization {
  multiplier(matrix: Banded): (columns: FlatMatrix) => FlatMatrix;
  symmetricOperator(matrix: Banded, isDissipative: boolean): AxisOperator;
  roughPart(columns: FlatMatrix): FlatMatrix;
}

/** The outward direction at the lower and at the upper wall. */
const OUTWARD = [-1, 1];

/** Dirichlet walls are imposed on their points, and the others through the flux in the weak form. */
export function walledAxis(options: WalledAxisOptions, mesh: Mesh, discretization: Discretization): Axis {
  const { from, to, n } = options;
  const walls = checkedWalls(options);
  const { points, weights } = mesh;
  const ends = [0, n - 1];
  const roots = weights.map(Math.sqrt);
  const inverseRoots = roots.map((root) => 1 / root);
  const differentiate = discretization.multiplier(mesh.derivative());
  const { first, count } = unknownPoints({ n, walls });

  function diffusion(coefficient: number | ((x: number) => number)): AxisOperator {
    const d = sampleCoefficient(coefficient, points);
    const matrix = mesh.diffusion(d);
    let isDissipative = true;
    const [lower, upper] = walls.map((wall, side) => {
      const end = ends[side];
      if (wall === 'dirichlet')
        return Float64Array.from({ length: count }, (_, i) => matrix.get(first + i, end) * roots[end]);
      if (wall === 'open') return new Float64Array(count);
      const [a, b] = typeof wall === 'object' ? wall.robin : [0, 1];
      const inflow = OUTWARD[side] * (wall === 'no-flux' ? -1 : d[end] / b);
      matrix.add(end, end, (-a * inflow) / weights[end]);
      if (a * inflow < 0) isDissipative = false;
      return new Float64Array(count).fill(inflow / roots[end], end - first, end - first + 1);
    });
    return {
      ...discretization.symmetricOperator(matrix.block(first, count), isDissipative),
      loads: [lower, upper],
    };
  }

  return {
    from,
    to,
    n,
    points,
    weights,
    walls,
    bandwidth: mesh.reach,
    withWalls: (others) => walledAxis({ ...options, walls: others }, mesh, discretization),
    spacing: points.reduce((least, x, j) => (j ? Math.min(least, x - points[j - 1]) : least), Infinity),
    interpolate(values, at) {
      const columns = checkedColumns(values, n);
      const result = new FlatMatrix(at.length, columns.columns);
      for (let i = 0; i < at.length; i++) result.setRow(i, mesh.interpolate(columns, at[i]).data);
      return result;
    },
    derivative: (values) =>
      scaleRows(differentiate(scaleRows(checkedColumns(values, n), roots)), inverseRoots),
    divergence(flux) {
      const result = differentiate(flux);
      ends.forEach((end, side) => {
        if (walls[side] !== 'no-flux') return;
        for (let at = end; at < flux.data.length; at += n)
          result.data[at] -= (OUTWARD[side] * flux.data[at]) / weights[end];
      });
      return result;
    },
    diffusion,
    roughPart: discretization.roughPart,
  };
}
