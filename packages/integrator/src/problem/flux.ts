import { requireFinite } from '@rail/linalg/internal';

/** What {@link quadraticFlux} returns. */
export interface QuadraticFlux {
  readonly kind: 'quadratic';
  readonly coefficient: number;
}

/** A smooth function of u, or 0 for none. Axes that share one function share its evaluation. */
export type Flux = 0 | QuadraticFlux | ((u: number) => number);

/** coefficient·u², which is cheaper than the same flux as a function. Burgers' equation has 1/2. */
export function quadraticFlux(coefficient: number): QuadraticFlux {
  requireFinite(coefficient, 'The coefficient of the flux');
  return { kind: 'quadratic', coefficient };
}
