// Operators are built on all points. These restrict them to the unknowns, which leave out the Dirichlet walls.
import type { FlatMatrix } from '@rail/linalg';
import { perMode } from '@rail/tensor/internal';
import type { Grid } from '../space/grid.js';
import { composedTerms, type KroneckerOperator, type Product } from './kronecker.js';

/** The operator from unknowns to unknowns, as if u were zero on the walls. */
export function onUnknowns(grid: Grid, operator: KroneckerOperator): KroneckerOperator {
  if (!grid.hasDirichletWalls) return operator;
  return operator.map(({ weight, factors }) => ({
    weight,
    factors: perMode((mode) => {
      const factor = factors[mode];
      return (
        factor && {
          ...factor,
          apply: (columns) => grid.restrict(factor.apply(grid.embed(columns, mode)), mode),
        }
      );
    }),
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
