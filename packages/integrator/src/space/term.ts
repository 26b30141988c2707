import type { FlatMatrix } from '@rail/linalg';
import { euclideanNorm } from '@rail/linalg/internal';
import type { Mode } from '@rail/tensor';
import { perMode, sumParts, type TuckerParts } from '@rail/tensor/internal';

/** weight·tensor, as one term of a sum. Its factors need not be orthonormal. */
export interface Term extends TuckerParts {
  readonly weight: number;
}

export function asTerm({ core, factors }: TuckerParts, weight = 1): Term {
  return { core, factors, weight };
}

export function mapFactors(
  { core, factors }: TuckerParts,
  change: (factor: FlatMatrix, mode: Mode) => FlatMatrix,
): TuckerParts {
  return { core, factors: perMode((mode) => change(factors[mode], mode)) };
}

export function mapTerm(term: Term, change: (factor: FlatMatrix, mode: Mode) => FlatMatrix): Term {
  return asTerm(mapFactors(term, change), term.weight);
}

/** The exact sum of one or more terms, with orthonormal factors. */
export function total(terms: readonly Term[]): TuckerParts {
  return sumParts(
    terms,
    terms.map((term) => term.weight),
  );
}

/** For orthonormal factors. */
export function normOf({ core }: TuckerParts): number {
  return euclideanNorm(core.data);
}
