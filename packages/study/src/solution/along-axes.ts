// Linear maps along the axes of a field, and what its lines along each axis hold.
import type { TrainSolution } from '@rail/integrator';
import { mapFibres } from '@rail/integrator/internal';
import type { FlatMatrix } from '@rail/linalg';
import { euclideanNorm, scaleRows } from '@rail/linalg/internal';
import type { Axis } from '@rail/spectral';
import { MODES, orthonormalParts, perMode, weightedFactor } from '@rail/tensor/internal';
import type { Train } from '@rail/train';
import { weightedFibres } from '@rail/train/internal';
import { isOnTrain, type AnySolution } from './any-solution.js';

/** Maps columns along an axis, whose index is that of the user's order. */
export type AxisMap = (columns: FlatMatrix, axis: Axis, index: number) => FlatMatrix;

export function mappedTrain({ train, axes, order }: TrainSolution, map: AxisMap): Train {
  return mapFibres(train, (mode) => (columns) => map(columns, axes[order[mode]], order[mode]));
}

/** For each axis, columns with the same inner products between their rows as the mapped field has between its planes, up to one factor. */
export function linesAlongAxes(field: AnySolution, map: AxisMap = (columns) => columns): FlatMatrix[] {
  if (isOnTrain(field)) {
    const fibres = weightedFibres(mappedTrain(field, map));
    return field.axes.map((_, index) => fibres[field.order.indexOf(index)]);
  }
  const { core, factors } = orthonormalParts({
    core: field.core,
    factors: perMode((mode) => map(field.factors[mode], field.axes[mode], mode)),
  });
  return MODES.map((mode) => weightedFactor(core, mode, factors[mode]));
}

/** The L² norm of the part of a field that lies in each axis's barely resolved modes. */
export function roughNorms(field: AnySolution): number[] {
  const weighted = linesAlongAxes(field, (columns, { weights }) =>
    scaleRows(columns, weights.map(Math.sqrt)),
  );
  const scale = isOnTrain(field) ? field.l2Norm() / (euclideanNorm(weighted[0].data) || 1) : 1;
  return weighted.map((columns, index) => scale * euclideanNorm(field.axes[index].roughPart(columns).data));
}
