import { imex222, imex443 } from './ascher-ruuth-spiteri.js';
import type { MultistepScheme } from './scheme.js';

/** Second-order backward differences with extrapolated convection, started by {@link imex222}. */
export const sbdf2: MultistepScheme = Object.freeze({
  kind: 'multistep',
  name: 'sbdf2',
  order: 2,
  starter: imex222,
});

/** Third-order backward differences with extrapolated convection, started by {@link imex443}. */
export const sbdf3: MultistepScheme = Object.freeze({
  kind: 'multistep',
  name: 'sbdf3',
  order: 3,
  starter: imex443,
});

/** One step: u = Σⱼ solutions[j]·uⱼ + Σⱼ explicit[j]·E(uⱼ) + implicit·I(u). */
export interface MultistepWeights {
  readonly solutions: readonly number[];
  readonly explicit: readonly number[];
  readonly implicit: number;
}

/** The SBDF weights, for even or uneven steps, from how long before the new time each past solution lies. */
export function sbdfWeights(ages: readonly number[]): MultistepWeights {
  const implicit = 1 / ages.reduce((sum, age) => sum + 1 / age, 0);
  // The Lagrange weights that extrapolate the past to the new time also give the backward difference.
  const explicit = ages.map((age, j) =>
    ages.reduce((product, other, k) => (k === j ? product : (product * other) / (other - age)), implicit),
  );
  return { solutions: explicit.map((weight, j) => weight / ages[j]), explicit, implicit };
}
