import { FlatMatrix } from '@rail/linalg';
import { scaleRows } from '@rail/linalg/internal';
import type { Axis, AxisOperator, WalledAxisOptions } from './axis.js';
import type { Banded } from './banded.js';
import { withBasis } from './basis.js';
import { checkedBreaks, withInnerLimits } from './breaks.js';
import { checkedColumns, checkedDiffusion, checkedWalls } from './checks.js';
import { areaAt } from './geometry.js';
import { meshBasis, stiffness, type Multiplier } from './mesh-basis.js';
import type { Mesh } from './mesh.js';
import { unknownPoints } from './unknown-points.js';

/** How a kind of walled axis computes with its matrices. */
export interface Discretization {
  readonly multiplier: Multiplier;
  symmetricOperator(matrix: Banded, isDissipative: boolean): AxisOperator;
  roughPart(columns: FlatMatrix): FlatMatrix;
}

/** The outward direction at the lower and at the upper wall. */
const OUTWARD = [-1, 1];

/** Dirichlet walls are imposed on their points, and the others through the flux in the weak form. */
export function walledAxis(options: WalledAxisOptions, mesh: Mesh, discretization: Discretization): Axis {
  const { from, to, n, geometry } = options;
  const walls = checkedWalls(options, mesh.hasCentre);
  const breaks = checkedBreaks(options.breaks, options, false);
  const { points, weights } = mesh;
  const ends = [0, n - 1];
  const areas = [areaAt(geometry, from), areaAt(geometry, to)];
  const roots = weights.map(Math.sqrt);
  const inverseRoots = roots.map((root) => 1 / root);
  const derivative = mesh.derivative();
  const differentiate = discretization.multiplier(derivative);
  // A radius takes the weak form, which lets nothing through the walls. The plain derivative lets all through.
  const diverge = geometry ? discretization.multiplier(derivative.negatedTranspose()) : differentiate;
  const wallTerms = walls.map(
    (wall, side) => OUTWARD[side] * areas[side] * (Number(wall !== 'no-flux') - Number(!geometry)),
  );
  const { first, count } = unknownPoints({ n, walls });

  function diffusion(
    coefficient: number | ((x: number) => number),
    ownBreaks: readonly number[] = [],
  ): AxisOperator {
    const d = withInnerLimits(checkedDiffusion(coefficient), options);
    const matrix = stiffness(mesh, d, checkedBreaks([...breaks, ...ownBreaks], options, false));
    let isDissipative = true;
    const [lower, upper] = walls.map((wall, side) => {
      const end = ends[side];
      if (wall === 'dirichlet')
        return Float64Array.from({ length: count }, (_, i) => matrix.get(first + i, end) * roots[end]);
      if (wall === 'open') return new Float64Array(count);
      const [a, b] = typeof wall === 'object' ? wall.robin : [0, 1];
      const inflow = OUTWARD[side] * areas[side] * (wall === 'no-flux' ? -1 : d(points[end]) / b);
      matrix.add(end, end, (-a * inflow) / weights[end]);
      if (a * inflow < 0) isDissipative = false;
      return new Float64Array(count).fill(inflow / roots[end], end - first, end - first + 1);
    });
    return {
      ...discretization.symmetricOperator(matrix.block(first, count), isDissipative),
      loads: [lower, upper],
    };
  }

  const axis: Axis = {
    from,
    to,
    n,
    points,
    weights,
    walls,
    geometry,
    breaks,
    bandwidth: mesh.reach,
    withWalls: (others) => walledAxis({ ...options, walls: others }, mesh, discretization),
    spacing: mesh.spacing(),
    interpolate(values, at) {
      const columns = checkedColumns(values, n);
      const result = new FlatMatrix(at.length, columns.columns);
      for (let i = 0; i < at.length; i++) result.setRow(i, mesh.interpolate(columns, at[i]).data);
      return result;
    },
    derivative: (values) =>
      scaleRows(differentiate(scaleRows(checkedColumns(values, n), roots)), inverseRoots),
    divergence(flux) {
      const result = diverge(flux);
      ends.forEach((end, side) => {
        if (wallTerms[side] === 0) return;
        for (let at = end; at < flux.data.length; at += n)
          result.data[at] += (wallTerms[side] * flux.data[at]) / weights[end];
      });
      return result;
    },
    diffusion,
    roughPart: discretization.roughPart,
  };
  return withBasis(axis, meshBasis(mesh, discretization.multiplier));
}
