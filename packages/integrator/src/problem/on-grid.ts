import type { Axis } from '@rail/spectral';
import type { DenseTensor, Triple, Tucker } from '@rail/tensor';
import type { PointFunction } from './field.js';
import type { Role } from './role.js';

/** The points at which a field is needed. Along an axis that is given, it may be projected instead of sampled. */
export interface GridRequest {
  readonly points: Triple<Float64Array>;
  readonly axes?: Triple<Axis | undefined>;
  readonly role?: Role;
}

/** A function that can give all its values on a grid at once, as resampled data can. Without a result, it is sampled. */
export interface GridShape extends PointFunction {
  readonly onGrid?: (request: GridRequest, time: number) => Tucker | DenseTensor | undefined;
}
