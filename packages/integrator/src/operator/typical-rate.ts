import { randomMatrix, seededRandom } from '@rail/linalg/internal';
import { orthonormalParts, perMode } from '@rail/tensor/internal';
import { normOf, total } from '../space/term.js';
import type { EquationSystem } from './equation-system.js';
import { termsOf, type Coupling } from './kronecker.js';

/**
 * How fast one field's linear terms act on noise: the root mean square of their eigenvalues, over the capacity.
 * A `jacobian` of the nonlinear terms counts among them.
 */
export function typicalRate(
  system: EquationSystem,
  row: number,
  time: number,
  jacobian: readonly Coupling[] = [],
): number {
  const { ones } = system.equations[row].grid;
  const random = seededRandom(1);
  const factors = perMode((mode) => randomMatrix(ones[mode].rows, 1, random));
  const noise = orthonormalParts({ core: { shape: [1, 1, 1], data: Float64Array.of(1) }, factors });
  const linear = [...system.linear(row, time).couplings, ...jacobian].flatMap(({ from, operator }) =>
    from === row ? operator : [],
  );
  return (
    normOf(total(termsOf({ linear, others: [] }, noise))) /
    normOf(noise) /
    (system.capacity(row, time).least || 1)
  );
}
