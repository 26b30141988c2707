// Operators are built on all points. These restrict them to the unknowns, which leave out the Dirichlet walls.
import type { FlatMatrix } from '@rail/linalg';
import type { Mode } from '@rail/tensor';
import { perMode } from '@rail/tensor/internal';
import type { Grid } from '../space/grid.js';
import { composedTerms, type AxisFactor, type KroneckerOperator, type Product } from './kronecker.js';

/** The operator from the unknowns of one grid to those of another, as if the field were zero on its walls. */
export function onUnknowns(
  operator: KroneckerOperator,
  from: Grid,
  to: Grid,
  prefix = '',
): KroneckerOperator {
  if (from === to && !to.hasDirichletWalls) return operator;
  const between = (factor: AxisFactor | undefined, mode: Mode): AxisFactor | undefined => {
    const isIdentity = !factor && (from === to || (!from.hasFixedPoints(mode) && !to.hasFixedPoints(mode)));
    if (isIdentity) return undefined;
    return {
      name: `${prefix}${factor?.name ?? 'identity'}`,
      form: factor?.form,
      apply(columns) {
        const whole = from.embed(columns, mode);
        return to.restrict(factor ? factor.apply(whole) : whole, mode);
      },
    };
  };
  return operator.map(({ weight, factors }) => ({
    weight,
    factors: perMode((mode) => between(factors[mode], mode)),
  }));
}

/** The rows of a product on all points that belong to unknowns. */
export function restricted(grid: Grid, product: Product): Product {
  if (!grid.hasDirichletWalls) return product;
  const factors = perMode((mode) =>
    grid.hasFixedPoints(mode)
      ? { name: 'restriction', apply: (columns: FlatMatrix) => grid.restrict(columns, mode) }
      : undefined,
  );
  return { tensor: product.tensor, operator: composedTerms({ weight: 1, factors }, product.operator) };
}
