import type { FlatMatrix } from '@rail/linalg';
import { euclideanNorm } from '@rail/linalg/internal';
import type { Mode } from '@rail/tensor';
import { perMode, replaceMode, sumParts, type TuckerParts } from '@rail/tensor/internal';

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

/** weight·term, with a linear map applied along one mode. */
export function along(term: Term, mode: Mode, map: (factor: FlatMatrix) => FlatMatrix, weight = 1): Term {
  return {
    core: term.core,
    factors: replaceMode(term.factors, mode, map(term.factors[mode])),
    weight: weight * term.weight,
  };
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
