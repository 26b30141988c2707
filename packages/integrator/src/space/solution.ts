import { FlatMatrix } from '@rail/linalg';
import { euclideanNorm, scaleRows } from '@rail/linalg/internal';
import type { Axis } from '@rail/spectral';
import { Tucker, type DenseTensor, type Triple } from '@rail/tensor';
import {
  asDense,
  orthonormalParts,
  perMode,
  requireSameShape,
  requireTriple,
  type TuckerParts,
} from '@rail/tensor/internal';

/** Point values in Tucker form, with the axes that they lie on. */
export class Solution extends Tucker {
  readonly axes: Triple<Axis>;

  /** Throws if the tensor does not have the axes' sizes. */
  constructor(values: Pick<Tucker, 'core' | 'factors'>, axes: Triple<Axis>) {
    super(values.core, values.factors);
    requireTriple(axes, 'The axes');
    requireSameShape(
      this.shape,
      perMode((mode) => axes[mode].n),
    );
    this.axes = axes;
  }

  /** The value at any point of the box, by the axes' interpolation. */
  at(x: number, y: number, z: number): number {
    return this.sample([[x], [y], [z]]).data[0];
  }

  /** The values on the grid of these coordinates. */
  sample(coordinates: Triple<ArrayLike<number>>): DenseTensor {
    requireTriple(coordinates, 'The coordinates');
    return new Tucker(
      this.core,
      perMode((mode) => this.axes[mode].interpolate(this.factors[mode], coordinates[mode])),
    ).toDense();
  }

  /** The L² norm over the box. `norm` is that of the point values, without the quadrature weights. */
  l2Norm(): number {
    const factors = perMode((mode) => scaleRows(this.factors[mode], this.axes[mode].weights.map(Math.sqrt)));
    return euclideanNorm(orthonormalParts({ core: this.core, factors }).core.data);
  }
}

/** A solution with arrays of its own, so that keeping it keeps no shared buffer alive. */
export function detachedSolution({ core, factors }: TuckerParts, axes: Triple<Axis>): Solution {
  const copies = perMode(
    (mode) => new FlatMatrix(factors[mode].rows, factors[mode].columns, factors[mode].data.slice()),
  );
  return new Solution(
    { core: asDense({ shape: core.shape, data: core.data.slice() }), factors: copies },
    axes,
  );
}
